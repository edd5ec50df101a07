import { readdir } from 'node:fs/promises';
import { basename, join, parse } from 'node:path';
import { isDeepStrictEqual } from 'node:util';

import { createError } from '../../core/errors';
import { fileError, statIfPresent } from '../../core/files';
import { type TaskOptions } from '../../core/task';
import { DATABASE_KEYS } from './fields';
import { readMetadata } from './metadata';
import { isDatabasePath, isMetadataPath } from './paths';
import { forEachRecord, type Metadata } from './records';

export interface LocatedMetadata extends Metadata {
  path: string;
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

/**
 * Reads a .db and a .json of the same name, as a conversion in place leaves them. The JSON can hold more, so it is used
 * if the two agree.
 */
async function readTwins(database: string, json: string, options: TaskOptions): Promise<LocatedMetadata> {
  const [fewer, fuller] = [await readMetadata(database, options), await readMetadata(json, options)];
  const refusal = (subject: string): Error =>
    createError('ERR_DATASET', `${database} and ${json} differ in ${subject}; name the one to use`);
  if (fewer.records.length !== fuller.records.length) throw refusal('their number of frames');
  await forEachRecord(fewer.records, options, (record, index) => {
    const twin = fuller.records.at(index)!;
    const key = DATABASE_KEYS.find((key) => !isDeepStrictEqual(record[key], twin[key]));
    if (key !== undefined) throw refusal(`${key} of frames[${index}]`);
  });
  return { ...fuller, path: json };
}

/** Finds the metadata for a path, which is the file itself or its folder. A folder may have none. */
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
