import { sideThread } from '../core/side-thread';

/** Parses configs, long LUTs and long CDL collections on a worker thread. */
export const onTextThread = sideThread('transform/text-jobs', () => import('./text-jobs.js'));
