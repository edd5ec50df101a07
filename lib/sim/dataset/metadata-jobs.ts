// The entry point of the metadata thread.
import { compareNaturally } from '../../core/files';
import { serve } from '../../core/side-thread';
import { checkDocument, readDocument } from './document';
import { listFiles, looseFrames, matchingFrames } from './listing';
import { type PackedMetadata, packMetadata, unpackMetadata } from './packed';
import { isDatabasePath } from './paths';

export const JOBS = {
  async readMetadata(path: string): Promise<PackedMetadata> {
    if (!isDatabasePath(path)) return packMetadata(await readDocument(path));
    const { frames, ids } = await (await import('./database.js')).readDatabase(path);
    return packMetadata(await checkDocument(path, { frames }, ids));
  },

  async writeDatabase(path: string, packed: PackedMetadata): Promise<void> {
    await (await import('./database.js')).writeDatabase(path, unpackMetadata(packed));
  },

  /** Returns the indices of the paths in natural order. Equal paths keep their order. */
  naturalOrder: (paths: string[]): Promise<Uint32Array> =>
    Promise.resolve(Uint32Array.from(paths.keys()).sort((a, b) => compareNaturally(paths[a]!, paths[b]!) || a - b)),

  allFiles: (folder: string): Promise<string[]> => listFiles(folder, '**/*', true),

  findFrames: (folder: string, pattern: string | undefined): Promise<string[]> =>
    pattern === undefined ? looseFrames(folder) : matchingFrames(folder, pattern),
};

serve(JOBS);
