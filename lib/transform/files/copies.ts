import { basename } from 'node:path';

import type { Handle } from '../../../typings/core';
import { callNative, runJob } from '../../core/job';
import { withScratchFiles } from '../../core/scratch';

/** Stores the content of a file where OpenColorIO can open it, and returns the path. */
export type WriteCopy = (name: string, content: Uint8Array) => Promise<string>;

const LONGEST_NAME = 100;

/**
 * Gives `work` a way to make copies, and removes them when it ends. A copy is a temporary file that keeps the name: the
 * extension tells OpenColorIO the format, and a Discreet LUT takes its output depth from a name such as `10to12.lut`. Where no
 * temporary file can be written, Linux holds the copy in memory, and OpenColorIO goes by the content.
 */
export async function withCopies<Result>(work: (write: WriteCopy) => Promise<Result>): Promise<Result> {
  const inMemory: Handle<'memoryFile'>[] = [];
  try {
    return await withScratchFiles((writeScratch) =>
      work(async (name, content) => {
        const plainName = basename(name)
          .replace(/[^\w.]/g, '_')
          .slice(-LONGEST_NAME);
        try {
          return await writeScratch(`-${plainName}`, content);
        } catch (error) {
          const file = await runJob('createMemoryFile', { bytes: content }, {});
          if (!file) throw error;
          inMemory.push(file.handle);
          return file.path;
        }
      }),
    );
  } finally {
    for (const memoryFile of inMemory) callNative('release', { memoryFile });
  }
}
