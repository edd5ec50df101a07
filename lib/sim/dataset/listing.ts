// Finds files in a folder. That is slow for a large folder, so only the metadata thread loads this file.
import { dirname, extname } from 'node:path';

import { describe } from '../../core/check';
import { createError } from '../../core/errors';
import { compareNaturally } from '../../core/files';
import { isFramePath, isMetadataPath } from './paths';

/** Lists the files that match, relative to the folder and in natural order. */
export async function listFiles(folder: string, pattern: string, dot = false): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  return (await glob(pattern, { cwd: folder, dot, expandDirectories: false })).sort(compareNaturally);
}

export async function matchingFrames(folder: string, pattern: string): Promise<string[]> {
  const names = (await listFiles(folder, pattern)).filter((name) => !isMetadataPath(name) && !/\.db-\w+$/.test(name));
  if (names.length === 0) throw createError('ERR_FILE_NOT_FOUND', `no frame in ${folder} matches ${describe(pattern)}`);
  return names;
}

async function framesInSubfolders(folder: string): Promise<string[]> {
  const all = await listFiles(folder, '**/*');
  const inner = new Set(all.filter((name) => /\/transforms\.(db|json)$/.test(name)).map((name) => dirname(name)));
  if (inner.size > 0)
    throw createError(
      'ERR_DATASET',
      `${folder} holds datasets (${[...inner].slice(0, 5).join(', ')}); name one of them`,
    );
  return all.filter(isFramePath);
}

/**
 * Lists a folder's own frames, or else those of its subfolders, so that results saved in a subfolder are never mixed
 * in.
 */
export async function looseFrames(folder: string): Promise<string[]> {
  const own = (await listFiles(folder, '*')).filter(isFramePath);
  const names = own.length > 0 ? own : await framesInSubfolders(folder);
  if (names.length === 0) throw createError('ERR_DATASET', `${folder} has no transforms.json, transforms.db or frames`);
  const types = new Set(names.map((name) => extname(name).toLowerCase()));
  if (types.size > 1)
    throw createError(
      'ERR_DATASET',
      `${folder} has ${[...types].join(' and ')} files; choose some with pattern (--pattern)`,
    );
  return names;
}
