import { rm } from 'node:fs/promises';

import { isDatabasePath } from './paths';

/** SQLite keeps changes that have not yet reached a database in files beside it, with these suffixes. */
export const JOURNAL_SUFFIXES: readonly string[] = ['-wal', '-journal'];

export function sideFilesOf(database: string): string[] {
  return [...JOURNAL_SUFFIXES, '-shm'].map((suffix) => database + suffix);
}

/** Call this when replacing a file. The old database's journal would otherwise be replayed into the new one. */
export async function dropStaleJournals(path: string): Promise<void> {
  if (isDatabasePath(path)) await Promise.all(sideFilesOf(path).map((file) => rm(file, { force: true })));
}
