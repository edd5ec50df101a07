import { join } from 'node:path';

import { createError } from '../core/errors';
import { compareNaturally, statIfPresent } from '../core/files';

/**
 * The files that the arguments name. A folder stands for those in it that match the glob `pattern`, in any letter case,
 * and pass `accepts`, in natural order.
 */
export async function expandFolders(
  paths: string[],
  pattern: string,
  accepts: (name: string) => boolean,
): Promise<string[]> {
  const lists: string[][] = [];
  for (const path of paths) {
    if (!(await statIfPresent(path))?.isDirectory()) {
      lists.push([path]);
      continue;
    }
    // eslint-disable-next-line @typescript-eslint/no-require-imports, @typescript-eslint/consistent-type-imports -- loaded on use
    const { glob } = require('tinyglobby') as typeof import('tinyglobby');
    const names = (await glob(pattern, { cwd: path, expandDirectories: false, caseSensitiveMatch: false })).filter(
      accepts,
    );
    if (names.length === 0)
      throw createError('ERR_FILE_NOT_FOUND', `${path}: nothing usable in it matches "${pattern}"`);
    lists.push(names.sort(compareNaturally).map((name) => join(path, name)));
  }
  return lists.flat();
}
