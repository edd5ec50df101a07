import { basename, dirname, isAbsolute, join, resolve } from 'node:path';

import { checkInteger, checkPath, checkString, unknownName } from '../../core/check';
import { createError } from '../../core/errors';
import { statFile } from '../../core/files';
import type { Depth, Image } from '../../core/image';
import { beginTask, type TaskOptions, throwIfAborted, type WarningOptions } from '../../core/task';
import { readImage } from '../../io';
import { beginSimTask, inherited } from '../options';
import { overlapped } from '../overlap';
import type { FrameRecord } from './fields';
import { findMetadata, isFolder, isFramePath, looseFrames, matchingFrames } from './locate';
import { isNpyPath, readNpyFrame, readNpyHeader } from './npy';

export interface DatasetOptions extends TaskOptions, WarningOptions {
  /** A glob under the folder. Its files are taken in natural order, and any metadata is ignored. */
  pattern?: string;
  /** Which of a merged dataset's paths to read, such as `'depth_file_path'`. The default is `'file_path'`. */
  key?: string;
}

export interface ReadFrameOptions extends TaskOptions, WarningOptions {
  /** Scales a single-photon frame's counts to this depth, with `bitplanes` as white. Other frames are left alone. */
  countsAs?: Depth;
}

export const DATASET_OPTIONS = ['pattern', 'key'] as const;

/** Metadata written on Windows has backslashes. */
export function resolveStored(root: string, path: string): string {
  const portable = path.replaceAll('\\', '/');
  return isAbsolute(portable) ? resolve(portable) : join(root, portable);
}

/** The metadata and every file that it names, under any key: what no output may replace. */
export function filesOf({ root, frames, metadataPath }: Dataset): string[] {
  const named = frames.flatMap((frame) =>
    Object.entries(frame)
      .filter(([key]) => key.endsWith('_path'))
      .map(([, path]) => path),
  );
  const paths = named.filter((path) => typeof path === 'string').map((path) => resolveStored(root, path));
  return metadataPath === undefined ? paths : [metadataPath, ...paths];
}

/** A sequence of frames on disk. It holds no file open, and iterating it gives each frame's image. */
export class Dataset implements AsyncIterable<Image> {
  /** @internal */
  constructor(
    /** The folder that the frames' paths are relative to. */
    readonly root: string,
    readonly frames: readonly FrameRecord[],
    /** The key of the paths that are read. */
    readonly key: string,
    /** The .json or .db file, if there is one. Without it the frames have no camera or pose. */
    readonly metadataPath?: string,
  ) {}

  get length(): number {
    return this.frames.length;
  }

  /** Frames to a second of the scene's time: the metadata's `fps` times its `keyframe_scale`. */
  get frameRate(): number | undefined {
    const { fps, keyframe_scale = 1 } = this.frames[0]!;
    return fps === undefined ? undefined : fps * keyframe_scale;
  }

  pathOf(index: number): string {
    const path = this.frames[checkInteger('index', index, { min: 0, max: this.length - 1 })]![this.key];
    if (typeof path === 'string') return resolveStored(this.root, path);
    throw createError('ERR_DATASET', `${this.metadataPath ?? this.root}: frames[${index}] has no ${this.key}`);
  }

  /**
   * The stored values, with bits unpacked to 0 and 1, and an EXR's channels not divided by its fourth. NumPy types other
   * than 8- and 16-bit unsigned become floats.
   */
  async readFrame(index: number, options: ReadFrameOptions = {}): Promise<Image> {
    beginTask(options);
    const path = this.pathOf(index);
    if (isNpyPath(path)) return readNpyFrame(path, this.frames[index]!, options);
    return readImage(path, { ...inherited(options), alpha: 'keep' });
  }

  [Symbol.asyncIterator](): AsyncIterator<Image> {
    return overlapped(this.frames, (_frame, index) => this.readFrame(index));
  }
}

async function fromFiles(root: string, names: string[]): Promise<Dataset> {
  const frames: FrameRecord[] = [];
  for (const file_path of names) {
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

/**
 * Opens a transforms.json or transforms.db, the folder that holds one, a folder of frames, or a .npy file. The metadata
 * is read and checked, and the files are left exactly as they were.
 *
 * @example
 * const dataset = await openDataset('render/frames');
 * const [image, pose] = [await dataset.readFrame(0), dataset.frames[0].transform_matrix];
 */
export async function openDataset(path: string, options: DatasetOptions = {}): Promise<Dataset> {
  beginSimTask(options, DATASET_OPTIONS);
  checkPath('path', path);
  const { pattern, key } = options;
  const metadata = pattern === undefined ? await findMetadata(path, options) : undefined;
  const pathKeys = metadata?.pathKeys ?? ['file_path'];
  const chosen = key ?? (pathKeys.length === 1 ? pathKeys[0]! : 'file_path');
  if (!pathKeys.includes(checkString('key', chosen))) throw unknownName(`path key in ${path} named`, chosen, pathKeys);
  if (metadata) return new Dataset(dirname(metadata.path), metadata.frames, chosen, metadata.path);

  if (await isFolder(path)) {
    const names =
      pattern === undefined ? looseFrames(path, options) : matchingFrames(path, checkPath('pattern', pattern), options);
    return fromFiles(path, await names);
  }
  if (pattern !== undefined) throw createError('ERR_INVALID_VALUE', `pattern needs a folder, and ${path} is a file`);
  if (!isFramePath(path)) throw createError('ERR_DATASET', `${path} is not a .json, .db, .npy or image file`);
  return fromFiles(dirname(path), [basename(path)]);
}

/** For the functions that take a dataset or its path. */
export async function toDataset(name: string, input: unknown, options: DatasetOptions): Promise<Dataset> {
  const { pattern, key } = options;
  if (!(input instanceof Dataset)) return openDataset(checkPath(name, input), { ...inherited(options), pattern, key });
  if ((pattern ?? key) !== undefined)
    throw createError('ERR_INVALID_VALUE', `${name} is already open; give pattern and key to openDataset`);
  return input;
}

/** Every file of the dataset, once. A missing one is named now, before any long work. */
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
