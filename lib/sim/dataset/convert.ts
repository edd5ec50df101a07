import { constants, copyFile } from 'node:fs/promises';
import { basename, dirname, join, parse } from 'node:path';

import { checkPath, isRecord } from '../../core/check';
import { createError } from '../../core/errors';
import { fileError, statFile, type WriteOptions } from '../../core/files';
import { createPacer, throwIfAborted, warn, type WarningOptions } from '../../core/task';
import { beginSimTask } from '../options';
import { DATABASE_KEYS, type FrameRecord, withPaths } from './fields';
import { sideFilesOf } from './journals';
import { type LocatedMetadata, requireMetadata } from './locate';
import { fillMetadata, writeMetadata } from './metadata';
import { onMetadataThread } from './metadata-thread';
import { withOutputFolder, type WrittenDataset } from './output';
import { isDatabasePath, isInside, resolveStored, storedPath } from './paths';
import { forEachRecord } from './records';

export interface ConvertDatasetOptions extends WriteOptions, WarningOptions {}

async function checkFitsDatabase({ path, records }: LocatedMetadata, options: ConvertDatasetOptions): Promise<void> {
  const lost = new Set<string>();
  await forEachRecord(records, options, (record, index) => {
    if (record.file_path === undefined)
      throw createError('ERR_DATASET', `${path}: frames[${index}] has no file_path, which a database needs`);
    for (const key of Object.keys(record)) if (!DATABASE_KEYS.includes(key)) lost.add(key);
  });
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

  await forEachRecord(metadata.records, options, async (record) => {
    for (const key of metadata.pathKeys) if (key in record) await statFile(resolveStored(root, record[key] as string));
  });
  // Files outside the tree are not copied. The new metadata points to where they are.
  const relocate = (path: string): string => storedPath(isInside(root, path) ? root : output, path);
  const at = (index: number): FrameRecord =>
    withPaths(metadata.records.at(index)!, (path) => relocate(resolveStored(root, path)));
  const records = { length: metadata.records.length, at };
  const replaced = [basename(metadata.path), name].flatMap((file) => [file, ...sideFilesOf(file)]);
  const nested = isInside(root, output) ? `${storedPath(root, output)}/` : undefined;
  const [files, inputs]: [string[], string[]] = [[], [metadata.path]];
  const pace = createPacer(signal);
  for (const file of await onMetadataThread('allFiles', [root], { signal })) {
    if (replaced.includes(file) || (nested !== undefined && file.startsWith(nested))) continue;
    files.push(file);
    inputs.push(join(root, file));
    await pace();
  }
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
      await fillMetadata(await folder.place(name), { records, pathKeys: metadata.pathKeys }, options);
    },
  );
}

/**
 * Converts a dataset's metadata from .db to .json or back, keeping the file's base name. Without `output`, the new file
 * is written beside the old one, which is kept. With `output`, the whole folder is copied there, with the new file in
 * place of the old.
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
  const [output, options] = isRecord(second)
    ? [undefined, second as ConvertDatasetOptions]
    : [second as string | undefined, third];
  beginSimTask(options, ['force']);
  const metadata = await requireMetadata(checkPath('input', input), options);
  const name = `${parse(metadata.path).name}${isDatabasePath(metadata.path) ? '.json' : '.db'}`;
  if (isDatabasePath(name)) await checkFitsDatabase(metadata, options);
  const path = join(output === undefined ? dirname(metadata.path) : checkPath('output', output), name);
  if (output === undefined) await writeMetadata(path, metadata, { ...options, inputs: [metadata.path] });
  else await copyConverted(metadata, name, output, options);
  options.onProgress?.(1);
  return { path, frames: metadata.records.length };
}
