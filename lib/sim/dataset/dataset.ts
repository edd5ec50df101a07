import { basename, dirname, join, parse, resolve } from 'node:path';

import { checkBoolean, checkInteger, checkPath, checkString, unknownName } from '../../core/check';
import { createError, usageError } from '../../core/errors';
import { statFile, statIfPresent } from '../../core/files';
import type { Depth, Image } from '../../core/image';
import { beginTask, createPacer, type TaskOptions, throwIfAborted, warn, type WarningOptions } from '../../core/task';
import { readImage } from '../../io';
import { DATA } from '../../space/catalog';
import { beginSimTask, inheritedOptions } from '../options';
import { mapConcurrently } from '../../core/overlap';
import { type FrameRecord, isPathKey } from './fields';
import { findMetadata, isFolder } from './locate';
import { onMetadataThread } from './metadata-thread';
import { readNpyFrame, readNpyHeader } from './npy';
import { sortedByPath } from './order';
import { isFramePath, isInside, isNpyPath, resolveStored, storedPath } from './paths';
import { forEachRecord, indicesOf, type RecordList } from './records';

export interface FrameOrderOptions {
  /**
   * Takes frames in the natural order of their paths, instead of the metadata's order. If it is not set, functions that
   * depend on time warn when the two orders differ. Set it to false to keep the metadata's order without a warning.
   */
  sortByPath?: boolean;
}

export interface DatasetOptions extends TaskOptions, WarningOptions, FrameOrderOptions {
  /** A glob that selects files in the folder. They are taken in natural order, and any metadata is ignored. */
  pattern?: string;
  /** Which of a merged dataset's paths to read, such as `'depth_file_path'`. The default is `'file_path'`. */
  key?: string;
}

export interface ReadFrameOptions extends TaskOptions, WarningOptions {
  /**
   * Scales a single-photon frame's counts to this depth, so that a count of `bitplanes` is white. Other frames are
   * unchanged.
   */
  countsAs?: Depth;
}

export const DATASET_OPTIONS = ['pattern', 'key', 'sortByPath'] as const;
/** Nerfstudio's name for the depths of a merged dataset. */
export const DEPTH_KEY = 'depth_file_path';

/**
 * A sequence of frames on disk, from {@link openDataset}. Iterate over it with `for await` to get each frame's image.
 * It keeps no file open.
 */
export class Dataset implements AsyncIterable<Image> {
  #frames?: FrameRecord[];

  /** @internal */
  constructor(
    /** The folder that the frames' paths are relative to. */
    readonly root: string,
    /** @internal */
    readonly records: RecordList,
    /** The metadata key whose paths are read, such as `'file_path'`. */
    readonly key: string,
    /** The path of the .json or .db file, if there is one. Without it the frames have no camera or pose. */
    readonly metadataPath?: string,
    /** @internal */
    readonly isOrderChosen: boolean = false,
  ) {}

  /** The number of frames. */
  get length(): number {
    return this.records.length;
  }

  /** The records of all frames, built on first use. With many thousands of frames, `recordOf` uses less memory. */
  get frames(): readonly FrameRecord[] {
    return (this.#frames ??= Array.from(indicesOf(this), (index) => this.recordOf(index)));
  }

  /** The number of frames per second of the scene's time, which is the metadata's `fps` times its `keyframe_scale`. */
  get frameRate(): number | undefined {
    const { fps, keyframe_scale = 1 } = this.recordOf(0);
    return fps === undefined ? undefined : fps * keyframe_scale;
  }

  /** Returns a frame's metadata, including the camera's fields. */
  recordOf(index: number): FrameRecord {
    return this.records.at(checkInteger('index', index, { min: 0, max: this.length - 1 }))!;
  }

  /** Returns the path of a frame's file. */
  pathOf(index: number): string {
    const path = this.recordOf(index)[this.key];
    if (typeof path === 'string') return resolveStored(this.root, path);
    throw createError('ERR_DATASET', `${this.metadataPath ?? this.root}: frames[${index}] has no ${this.key}`);
  }

  /**
   * Reads a frame's stored values. Packed bits become 0 and 1, and an EXR is not divided by its alpha. NumPy types
   * other than 8-bit and 16-bit unsigned become floats.
   */
  async readFrame(index: number, options: ReadFrameOptions = {}): Promise<Image> {
    beginTask(options);
    const path = this.pathOf(index);
    if (isNpyPath(path)) return readNpyFrame(path, this.recordOf(index), options);
    const image = await readImage(path, { ...inheritedOptions(options), alpha: 'keep' });
    // Blender 5 tags depth and IDs with its working space, but the metadata shows that they are one value and not a
    // colour.
    const repeatsOneValue = this.recordOf(index).c === 1 && image.channels === 3 && /\.exr$/i.test(path);
    return repeatsOneValue || this.key === DEPTH_KEY ? { ...image, colorSpace: DATA.name } : image;
  }

  [Symbol.asyncIterator](): AsyncIterator<Image> {
    return mapConcurrently(indicesOf(this), (index) => this.readFrame(index));
  }
}

/** Applies `sortByPath`. Frames without metadata are in that order already. */
export async function inChosenOrder(dataset: Dataset, options: FrameOrderOptions & TaskOptions): Promise<Dataset> {
  if (options.sortByPath === undefined) return dataset;
  const { root, key, metadataPath } = dataset;
  const isSorted = checkBoolean('sortByPath', options.sortByPath) && metadataPath !== undefined;
  const records = isSorted ? await sortedByPath(dataset, options) : dataset.records;
  return new Dataset(root, records, key, metadataPath, true);
}

async function fromFiles(root: string, names: string[], { signal }: TaskOptions): Promise<Dataset> {
  throwIfAborted(signal);
  const frames: FrameRecord[] = [];
  const pace = createPacer(signal);
  for (const file_path of names) {
    await pace();
    if (!isNpyPath(file_path)) {
      frames.push({ file_path });
      continue;
    }
    const { shape } = await readNpyHeader(resolveStored(root, file_path));
    if (shape.length < 3) frames.push({ file_path });
    else if (shape[1]! * shape[2]! * (shape[3] ?? 1) > 0)
      for (let offset = 0; offset < shape[0]!; offset++) frames.push({ file_path, offset });
  }
  if (frames.length === 0) throw createError('ERR_DATASET', `${join(root, names[0]!)} holds no frames`);
  return new Dataset(root, frames, 'file_path');
}

/** Only the metadata says that an array's bits are packed, or which count is white. */
async function warnOfUnusedMetadata(folder: string, options: WarningOptions): Promise<void> {
  if ((await statIfPresent(join(folder, 'transforms.json'))) ?? (await statIfPresent(join(folder, 'transforms.db'))))
    warn(options, `a .npy file that is named alone is read as stored; name ${folder} to have it unpacked and scaled`);
}

/**
 * Opens a dataset. The path may be a transforms.json or transforms.db, the folder that holds one, a folder of frames,
 * or a .npy file. The metadata is read and checked, and no file is changed.
 *
 * @example
 * const dataset = await openDataset('render/frames');
 * const [image, pose] = [await dataset.readFrame(0), dataset.recordOf(0).transform_matrix];
 */
export async function openDataset(path: string, options: DatasetOptions = {}): Promise<Dataset> {
  beginSimTask(options, DATASET_OPTIONS);
  return inChosenOrder(await open(checkPath('path', path), options), options);
}

function defaultKey(pathKeys: readonly string[], usualKey: string): string {
  if (pathKeys.length === 1) return pathKeys[0]!;
  return pathKeys.includes(usualKey) ? usualKey : 'file_path';
}

async function open(path: string, options: DatasetOptions, usualKey = 'file_path'): Promise<Dataset> {
  const { pattern, key } = options;
  const metadata = pattern === undefined ? await findMetadata(path, options) : undefined;
  const pathKeys = metadata?.pathKeys ?? ['file_path'];
  const chosen = key ?? defaultKey(pathKeys, usualKey);
  if (!pathKeys.includes(checkString('key', chosen))) throw unknownName(`path key in ${path} named`, chosen, pathKeys);
  if (metadata) return new Dataset(dirname(metadata.path), metadata.records, chosen, metadata.path);

  if (await isFolder(path)) {
    if (pattern !== undefined) checkPath('pattern', pattern);
    return fromFiles(path, await onMetadataThread('findFrames', [path, pattern], options), options);
  }
  if (pattern !== undefined) throw usageError(`pattern needs a folder, and ${path} is a file`);
  if (!isFramePath(path)) throw createError('ERR_DATASET', `${path} is not a .json, .db, .npy or image file`);
  if (isNpyPath(path)) await warnOfUnusedMetadata(dirname(path), options);
  return fromFiles(dirname(path), [basename(path)], options);
}

/** Opens a dataset if given its path. Without a `key`, a merged dataset is read by `usualKey` if it has that. */
export async function toDataset(
  name: string,
  input: unknown,
  options: DatasetOptions,
  usualKey?: string,
): Promise<Dataset> {
  if (!(input instanceof Dataset)) return inChosenOrder(await open(checkPath(name, input), options, usualKey), options);
  if ((options.pattern ?? options.key) !== undefined)
    throw usageError(`${name} is already open; give pattern and key to openDataset`);
  return inChosenOrder(input, options);
}

/** Lists every file of the dataset once. A missing file is reported now, before any long work. */
export async function checkedFiles(dataset: Dataset, { signal }: TaskOptions): Promise<string[]> {
  const files = new Set<string>();
  for (let index = 0; index < dataset.length; index++) {
    const path = dataset.pathOf(index);
    if (!files.has(path)) await statFile(path);
    files.add(path);
    throwIfAborted(signal);
  }
  return dataset.metadataPath === undefined ? [...files] : [...files, dataset.metadataPath];
}

/** Lists the metadata file and every file that it names under any key, whether or not they exist. */
export async function namedFiles(dataset: Dataset, options: TaskOptions): Promise<string[]> {
  const { root, records, metadataPath } = dataset;
  const paths = metadataPath === undefined ? [] : [metadataPath];
  await forEachRecord(records, options, (record) => {
    for (const key of Object.keys(record)) if (isPathKey(key)) paths.push(resolveStored(root, record[key] as string));
  });
  return paths;
}

/**
 * Returns each frame's path without its extension, relative to the nearest folder that holds them all, so that none
 * starts with `..`.
 */
export async function mirroredStems(dataset: Dataset, signal: AbortSignal | undefined): Promise<string[]> {
  const pace = createPacer(signal);
  let base = resolve(dataset.root);
  const outside = (index: number): boolean => !isInside(base, dataset.pathOf(index));
  if (outside(0)) base = dirname(resolve(dataset.pathOf(0)));
  for (let index = 0; index < dataset.length; index++) {
    while (outside(index) && base !== dirname(base)) base = dirname(base);
    await pace();
  }
  const stems = [];
  for (let index = 0; index < dataset.length; index++) {
    const { dir, name } = parse(dataset.pathOf(index));
    stems.push(storedPath(base, join(dir, name)));
    await pace();
  }
  return stems;
}
