import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { fileError } from './files';

/** Gives `work` a way to write temporary files, and removes them when it ends. No folder is made unless it writes one. */
export async function withScratchFiles<Result>(
  work: (write: (extension: string, content: string | Uint8Array) => Promise<string>) => Promise<Result>,
): Promise<Result> {
  let folder: Promise<string> | undefined;
  let count = 0;
  try {
    return await work(async (extension, content) => {
      try {
        folder ??= mkdtemp(join(tmpdir(), 'tristim-'));
        const path = join(await folder, `${count++}${extension}`);
        await writeFile(path, content);
        return path;
      } catch (error) {
        throw fileError(tmpdir(), error);
      }
    });
  } finally {
    await folder?.then((path) => rm(path, { recursive: true, force: true })).catch(() => undefined);
  }
}
