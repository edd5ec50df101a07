import { mkdtemp, rm, rmdir, writeFile } from 'node:fs/promises';
import { dirname, isAbsolute, join, resolve } from 'node:path';

import { badArgument, checkBoolean, checkPath } from '../../core/check';
import { prefixError, createError } from '../../core/errors';
import { identityOf, moveFile, pathKey } from '../../core/file-systems';
import { checkOutputPath, fileError, makeFolder, type OutputFileOptions, statIfPresent } from '../../core/files';
import type { Image } from '../../core/image';
import { throwIfAborted, warn, type WarningOptions } from '../../core/task';
import { encodeImage } from '../../io';
import { outputFormat } from '../../io/write';
import { isVideoName } from '../../video/codecs';
import { inheritedOptions } from '../options';
import { release } from '../release';
import { dropStaleJournals } from './journals';
import { fillMetadata } from './metadata';
import { isFramePath, isInside, isMetadataPath } from './paths';
import type { RecordList } from './records';

export const METADATA_NAME = 'transforms.json';

/** The result of a function that writes a dataset. */
export interface WrittenDataset {
  /** The output folder, or the metadata file if only that was written. */
  path: string;
  frames: number;
}

export interface OutputFolderOptions extends OutputFileOptions, WarningOptions {
  /** The folder being read, which must not be the output. */
  inputFolder?: string;
  /** Names that are certain to be written, so that a clash is found before any work. */
  planned?: Iterable<string>;
}

/** Stages files for an output folder. They wait in a hidden subfolder until all are complete. */
export class OutputFolder {
  readonly #names = new Set<string>();
  readonly #keys = new Set<string>();

  constructor(
    private readonly path: string,
    private readonly staging: string,
    private readonly options: OutputFolderOptions,
  ) {}

  /** Returns the temporary path at which to write the file that will have this name. */
  async place(name: string): Promise<string> {
    const target = join(this.path, name);
    if (isAbsolute(name) || !isInside(this.path, target))
      throw createError('ERR_DATASET', `${name} would lie outside ${this.path}`);
    if (this.#keys.has(pathKey(target)))
      throw createError('ERR_FILE_EXISTS', `two inputs would both be written to ${target}`);
    this.#keys.add(pathKey(target));
    this.#names.add(name);
    await checkOutputPath(target, this.options);
    const staged = join(this.staging, name);
    await makeFolder(dirname(staged));
    return staged;
  }

  async writeImage(name: string, image: Image): Promise<void> {
    const staged = await this.place(name);
    const encoding = encodeImage(image, outputFormat(name), { ...inheritedOptions(this.options), alpha: 'keep' });
    const bytes = await encoding.catch((error: unknown) => {
      throw prefixError(join(this.path, name), error);
    });
    await writeFile(staged, bytes);
    release(bytes);
  }

  async writeMetadata(records: RecordList, perFrameKeys?: readonly string[]): Promise<void> {
    await fillMetadata(
      await this.place(METADATA_NAME),
      { records, pathKeys: ['file_path'], perFrameKeys },
      this.options,
    );
  }

  /**
   * Warns of a file from an earlier, longer run. `force` removes nothing, so a glob could mistake it for part of this
   * run.
   */
  async warnOfLeftover(name: string): Promise<void> {
    const path = join(this.path, name);
    if (!this.#names.has(name) && (await statIfPresent(path)))
      warn(this.options, `${path} is left from an earlier run, and is not part of this one`);
  }

  async publish(): Promise<void> {
    const folders = new Set<string>();
    for (const name of this.#names) {
      const target = join(this.path, name);
      if (!folders.has(dirname(target))) await makeFolder(dirname(target));
      folders.add(dirname(target));
      await moveFile(join(this.staging, name), target);
      await dropStaleJournals(target);
    }
  }
}

/** A path that ends with a slash is always a folder. */
function looksLikeFile(path: string): boolean {
  return (
    /\.\w+$/.test(path) && (isFramePath(path) || isVideoName(path) || isMetadataPath(path) || /\.txt$/i.test(path))
  );
}

/** Removes a folder and its parents up to `top`, for as long as they are empty. */
async function removeEmptyFolders(path: string, top: string): Promise<void> {
  for (let folder = resolve(path); isInside(top, folder); folder = dirname(folder)) await rmdir(folder);
}

async function checkFolder(path: string, options: OutputFolderOptions): Promise<void> {
  checkBoolean('force', options.force ?? false);
  const existing = await statIfPresent(checkPath('output', path));
  if (!existing) {
    if (looksLikeFile(path)) throw badArgument('ERR_INVALID_VALUE', 'output', 'the name of a folder', path);
    return;
  }
  if (!existing.isDirectory()) throw createError('ERR_FILE_EXISTS', `${path} exists and is not a folder`);
  if (options.inputFolder !== undefined && (await identityOf(options.inputFolder)) === (await identityOf(path)))
    throw createError('ERR_FILE_EXISTS', `${path} is the input's own folder; choose another`);
  for (const name of options.planned ?? []) await checkOutputPath(join(path, name), options);
}

/** Runs `write`, and then moves what it wrote into the folder. A failure or an abort leaves the folder as it was. */
export async function withOutputFolder<Result>(
  path: string,
  options: OutputFolderOptions,
  write: (folder: OutputFolder) => Promise<Result>,
): Promise<Result> {
  await checkFolder(path, options);
  let made, staging;
  try {
    made = await makeFolder(path);
    staging = await mkdtemp(join(path, '.tristim-'));
    const folder = new OutputFolder(path, staging, options);
    const result = await write(folder);
    throwIfAborted(options.signal);
    await folder.publish();
    return result;
  } catch (error) {
    throwIfAborted(options.signal);
    throw fileError(path, error);
  } finally {
    if (staging !== undefined) await rm(staging, { recursive: true, force: true }).catch(() => undefined);
    if (made !== undefined) await removeEmptyFolders(path, made).catch(() => undefined);
  }
}
