import { constants, copyFile } from 'node:fs/promises';
import { basename, dirname, join, parse } from 'node:path';

import { checkPath } from '../../core/check';
import { createError } from '../../core/errors';
import { fileError, statFile, type WriteOptions } from '../../core/files';
import { createPacer, throwIfAborted, warn, type WarningOptions } from '../../core/task';
import { beginSimTask } from '../options';
import { resolveStored } from './dataset';
import { DATABASE_KEYS, type FrameRecord, isPathKey } from './fields';
import { isDatabasePath, sideFilesOf } from './journals';
import { listFiles, type LocatedMetadata, requireMetadata } from './locate';
import { fillMetadata, writeMetadata } from './metadata';
import { isInside, storedPath, withOutputFolder, type WrittenDataset } from './output';

export interface ConvertDatasetOptions extends WriteOptions, WarningOptions {}

/** A copy of the record with each of its paths passed through `change`. */
export function withPaths(record: FrameRecord, change: (path: string) => string): FrameRecord {
  return Object.fromEntries(
    Object.entries(record).map(([key, value]) => [key, isPathKey(key) ? change(value as string) : value]),
  );
}

async function checkFitsDatabase({ path, frames }: LocatedMetadata, options: ConvertDatasetOptions): Promise<void> {
  const lost = new Set<string>();
  const pace = createPacer(options.signal);
  for (const [index, frame] of frames.entries()) {
    if (frame.file_path === undefined)
      throw createError('ERR_DATASET', `${path}: frames[${index}] has no file_path, which a database needs`);
    for (const key of Object.keys(frame)) if (!DATABASE_KEYS.includes(key)) lost.add(key);
    await pace();
  }
  if (lost.size > 0) warn(options, `${path}: a database has no column for ${[...lost].join(', ')}; they are left out`);
}

async function copyConverted(
  metadata: LocatedMetadata,
  name: string,
  output: string,
  options: ConvertDatasetOptions,
): Promise<void> {
  const { signal, onProgress } = options;
  const root = dirname(metadata.path);
  const frames: FrameRecord[] = [];
  for (const frame of metadata.frames) {
    for (const key of metadata.pathKeys) if (key in frame) await statFile(resolveStored(root, frame[key] as string));
    // Files outside the tree are not copied. The new metadata points to where they are.
    const relocate = (path: string): string => storedPath(isInside(root, path) ? root : output, path);
    frames.push(withPaths(frame, (path) => relocate(resolveStored(root, path))));
    throwIfAborted(signal);
  }
  const replaced = [basename(metadata.path), name].flatMap((file) => [file, ...sideFilesOf(file)]);
  const nested = isInside(root, output) ? `${storedPath(root, output)}/` : undefined;
  const files = (await listFiles(root, '**/*', options, true)).filter(
    (file) => !replaced.includes(file) && !(nested !== undefined && file.startsWith(nested)),
  );
  const inputs = [metadata.path, ...files.map((file) => join(root, file))];
  await withOutputFolder(
    output,
    { ...options, inputs, inputFolder: root, planned: [name, ...files] },
    async (folder) => {
      for (const [index, file] of files.entries()) {
        await copyFile(join(root, file), await folder.place(file), constants.COPYFILE_FICLONE).catch(
          (error: unknown) => {
            throw fileError(join(root, file), error);
          },
        );
        throwIfAborted(signal);
        onProgress?.(index / files.length);
      }
      await fillMetadata(await folder.place(name), { frames, pathKeys: metadata.pathKeys }, options);
    },
  );
}

/**
 * Converts a dataset's metadata from .db to .json or back, keeping its stem. Without `output` the new file lands beside
 * the old one, which stays. With it, the whole folder is copied there, with only the new file.
 *
 * @returns The new metadata file's path, and how many frames it lists.
 */
export function convertDataset(
  input: string,
  output?: string,
  options?: ConvertDatasetOptions,
): Promise<WrittenDataset>;
export function convertDataset(input: string, options: ConvertDatasetOptions): Promise<WrittenDataset>;
export async function convertDataset(
  input: string,
  second?: string | ConvertDatasetOptions,
  third: ConvertDatasetOptions = {},
): Promise<WrittenDataset> {
  const [output, options] = typeof second === 'object' ? [undefined, second] : [second, third];
  beginSimTask(options, ['force']);
  const metadata = await requireMetadata(checkPath('input', input), options);
  const name = `${parse(metadata.path).name}${isDatabasePath(metadata.path) ? '.json' : '.db'}`;
  if (isDatabasePath(name)) await checkFitsDatabase(metadata, options);
  const path = join(output === undefined ? dirname(metadata.path) : checkPath('output', output), name);
  if (output === undefined) await writeMetadata(path, metadata, { ...options, inputs: [metadata.path] });
  else await copyConverted(metadata, name, output, options);
  options.onProgress?.(1);
  return { path, frames: metadata.frames.length };
}
