import { sideThread } from '../../core/side-thread';

/** SQLite, a long JSON file and a large folder would each block the event loop. */
export const onMetadataThread = sideThread('sim/dataset/metadata-jobs', () => import('./metadata-jobs.js'));
