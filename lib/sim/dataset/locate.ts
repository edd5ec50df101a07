import { readdir } from 'node:fs/promises';
import { basename, dirname, extname, join, parse } from 'node:path';
import { isDeepStrictEqual } from 'node:util';

import { describe } from '../../core/check';
import { createError } from '../../core/errors';
import { compareNaturally, fileError, statIfPresent } from '../../core/files';
import { createPacer, type TaskOptions, throwIfAborted } from '../../core/task';
import { DATABASE_KEYS, type Metadata } from './fields';
import { isDatabasePath } from './journals';
import { readMetadata } from './metadata';

export interface LocatedMetadata extends Metadata {
  path: string;
}

export function isMetadataPath(path: string): boolean {
  return /\.(json|db)$/i.test(path);
}

export function isFramePath(path: string): boolean {
  return /\.(png|jpe?g|webp|tiff?|exr|npy)$/i.test(path);
}

export async function isFolder(path: string): Promise<boolean> {
  const stats = await statIfPresent(path);
  if (!stats) throw createError('ERR_FILE_NOT_FOUND', `${path}: no such file or folder`);
  return stats.isDirectory();
}

async function metadataFilesIn(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch((error: unknown) => {
    throw fileError(folder, error);
  });
  // The first is the event camera's record of its settings, and the second is what Windows keeps beside pictures.
  const found = names.filter((name) => isMetadataPath(name) && !/^(params\.json$|thumbs\.db$|\.)/i.test(name));
  const usual = found.filter((name) => parse(name).name === 'transforms');
  return (usual.length > 0 ? usual : found).sort().map((name) => join(folder, name));
}

/** A conversion in place leaves a .db and a .json. The JSON can say more, and is used while the two agree. */
async function readTwins(database: string, json: string, options: TaskOptions): Promise<LocatedMetadata> {
  const [fewer, fuller] = [await readMetadata(database, options), await readMetadata(json, options)];
  const pace = createPacer(options.signal);
  for (let index = 0; index < Math.max(fewer.frames.length, fuller.frames.length); index++) {
    const key = DATABASE_KEYS.find(
      (key) => !isDeepStrictEqual(fewer.frames[index]?.[key], fuller.frames[index]?.[key]),
    );
    if (key !== undefined)
      throw createError(
        'ERR_DATASET',
        `${database} and ${json} differ in ${key} of frames[${index}]; name the one to use`,
      );
    await pace();
  }
  return { ...fuller, path: json };
}

/** The metadata that a path names, as the file or as its folder. A folder may have none. */
export async function findMetadata(path: string, options: TaskOptions): Promise<LocatedMetadata | undefined> {
  const files = (await isFolder(path)) ? await metadataFilesIn(path) : [path].filter(isMetadataPath);
  const [first, second] = files;
  if (first === undefined) return undefined;
  if (second === undefined) return { ...(await readMetadata(first, options)), path: first };
  if (files.length === 2 && parse(first).name === parse(second).name && isDatabasePath(first))
    return readTwins(first, second, options);
  const names = files.slice(0, 5).map((file) => basename(file));
  throw createError(
    'ERR_DATASET',
    `${path} has several metadata files (${names.join(', ')}); name one, or give a pattern`,
  );
}

export async function requireMetadata(path: string, options: TaskOptions): Promise<LocatedMetadata> {
  const metadata = await findMetadata(path, options);
  if (metadata) return metadata;
  throw createError('ERR_DATASET', `${path} is neither a .json or .db file, nor a folder that holds one`);
}

/** A merge sort, since the built-in one cannot give way to the event loop. */
async function sortNaturally(names: string[], pace: ReturnType<typeof createPacer>): Promise<string[]> {
  if (names.length <= 128) return names.sort(compareNaturally);
  const left = await sortNaturally(names.slice(0, names.length >> 1), pace);
  const right = await sortNaturally(names.slice(names.length >> 1), pace);
  await pace();
  if (compareNaturally(left.at(-1)!, right[0]!) <= 0) return left.concat(right);
  const merged = [];
  let [i, j] = [0, 0];
  while (i < left.length && j < right.length) {
    merged.push(compareNaturally(left[i]!, right[j]!) <= 0 ? left[i++]! : right[j++]!);
    if (merged.length % 256 === 0) await pace();
  }
  return merged.concat(left.slice(i), right.slice(j));
}

/** The files that match, relative to the folder and in natural order. */
export async function listFiles(
  folder: string,
  pattern: string,
  { signal }: TaskOptions,
  dot = false,
): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  const names = await glob(pattern, { cwd: folder, dot, expandDirectories: false });
  throwIfAborted(signal);
  return sortNaturally(names, createPacer(signal));
}

export async function matchingFrames(folder: string, pattern: string, options: TaskOptions): Promise<string[]> {
  const names = (await listFiles(folder, pattern, options)).filter(
    (name) => !isMetadataPath(name) && !/\.db-\w+$/.test(name),
  );
  if (names.length === 0) throw createError('ERR_FILE_NOT_FOUND', `no frame in ${folder} matches ${describe(pattern)}`);
  return names;
}

/** Every frame under a folder without metadata, provided that they look like one sequence. */
export async function looseFrames(folder: string, options: TaskOptions): Promise<string[]> {
  const all = await listFiles(folder, '**/*', options);
  const inner = new Set(all.filter((name) => /\/transforms\.(db|json)$/.test(name)).map((name) => dirname(name)));
  if (inner.size > 0)
    throw createError(
      'ERR_DATASET',
      `${folder} holds datasets (${[...inner].slice(0, 5).join(', ')}); name one of them`,
    );
  const names = all.filter(isFramePath);
  if (names.length === 0) throw createError('ERR_DATASET', `${folder} has no transforms.json, transforms.db or frames`);
  const types = new Set(names.map((name) => extname(name).toLowerCase()));
  if (types.size > 1)
    throw createError(
      'ERR_DATASET',
      `${folder} has ${[...types].join(' and ')} files; choose some with pattern (--pattern)`,
    );
  return names;
}
