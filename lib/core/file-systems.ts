// The ways in which the file systems of Windows and macOS differ from those of Linux.
import { rename, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';

import { codeOf, createError } from './errors';

/** The pauses between tries, in milliseconds. They add up to about three seconds. */
const PAUSES = [10, 20, 40, 80, 160, 320, 640, 640, 640, 640];
const IN_USE = ['EPERM', 'EBUSY', 'EACCES'];

/**
 * Renames a file, replacing `to` if it exists. Windows refuses while any program has either file open, as virus
 * scanners and previews do for a moment, so there it tries again.
 */
export async function moveFile(from: string, to: string): Promise<void> {
  for (let tries = 0; ; tries++) {
    try {
      await rename(from, to);
      return;
    } catch (error) {
      if (process.platform !== 'win32' || !IN_USE.includes(codeOf(error) ?? '')) throw error;
      if (tries === PAUSES.length)
        throw createError('ERR_FILE_ACCESS', `${to} is open in another program or is read-only; close it`, error);
      await setTimeout(PAUSES[tries]);
    }
  }
}

/** Returns a text that is the same for every name of one file or folder, or undefined if there is nothing at `path`. */
export async function identityOf(path: string): Promise<string | undefined> {
  // A number would round the 64-bit file IDs of NTFS and of network drives, so that neighbours seemed the same.
  const stats = await stat(path, { bigint: true }).catch(() => undefined);
  return stats && `${stats.dev}:${stats.ino}`;
}

/** Returns a text that is the same for two paths that would be one file, though neither need exist yet. */
export function pathKey(path: string): string {
  if (process.platform === 'darwin') return resolve(path).normalize().toLowerCase();
  return process.platform === 'win32' ? resolve(path).toLowerCase() : resolve(path);
}
