import { readdir } from 'node:fs/promises';

import { badArgument, checkInteger, checkPath, checkString } from '../core/check';
import { createError } from '../core/errors';
import type { Image } from '../core/image';
import { mapConcurrently } from '../core/overlap';
import { beginTask } from '../core/task';
import { findFiles } from '../grade';
import { formatFromExtension } from '../io/formats';
import { checkEncoding } from '../video/codecs';
import { type EncodeVideoOptions, encodeVideoProtectingInputs, type WrittenVideo } from '../video/encode';
import { openPicture, type OpenPictureOptions } from './pictures';

export interface AnimateFilesOptions extends EncodeVideoOptions, OpenPictureOptions {
  /**
   * A glob that selects a folder's files. By default the files of its dataset are used, or else all of its pictures.
   */
  pattern?: string;
  /** Which paths of a merged dataset to read, such as `'depth_file_path'`. */
  key?: string;
  /** Takes a dataset's frames in the order of their paths, as in `openDataset`. */
  sortByPath?: boolean;
  /** The frame rate, in frames per second. The default is the dataset's, or else 25. */
  fps?: number;
}

/** Returns true if the input is dataset metadata or NumPy arrays, rather than loose pictures. */
async function isDataset(path: string, { pattern, key }: AnimateFilesOptions): Promise<boolean> {
  if (key !== undefined) return true;
  if (pattern !== undefined) return /\.npy$/i.test(checkString('pattern', pattern));
  const names = await readdir(path).catch(() => undefined);
  return names?.some((name) => /^transforms\.(json|db)$|\.npy$/i.test(name)) ?? /\.(json|db|npy)$/i.test(path);
}

async function encodeDataset(paths: string[], output: string, options: AnimateFilesOptions): Promise<WrittenVideo> {
  // tristim/sim is loaded on use, and refuses options that are not its own.
  const { animateDataset } = await import('../sim/index.js');
  const { pattern, key, sortByPath, fps, every, multiple, background, force, signal, onWarning, onProgress } = options;
  const { bits, codec, crf, preset, compatible } = options;
  const settings = { pattern, key, sortByPath, fps, every, multiple, background, bits, codec, crf, preset, compatible };
  return animateDataset(paths, output, { ...settings, force, signal, onWarning, onProgress });
}

async function* framesOf(files: string[], options: AnimateFilesOptions): AsyncGenerator<Image> {
  let firstSize: string | undefined;
  let done = 0;
  for await (const frame of mapConcurrently(files, (file) => openPicture(file, options))) {
    const size = `${frame.width}×${frame.height}`;
    firstSize ??= size;
    if (size !== firstSize)
      throw createError('ERR_IMAGE_SIZE', `${files[done]!} must be ${firstSize} like the first frame, got ${size}`);
    yield frame;
    done++;
    options.onProgress?.(done / (files.length + 1));
  }
}

async function encodePictures(paths: string[], output: string, options: AnimateFilesOptions): Promise<WrittenVideo> {
  const every = checkInteger('every', options.every ?? 1, { min: 1 });
  const files = await findFiles(paths, {
    kinds: ['picture'],
    pattern: options.pattern ?? '**/*',
    onWarning: options.onWarning,
  });
  const formats = new Set(files.map(formatFromExtension).filter((format) => format !== undefined));
  if (formats.size > 1) {
    const problem = `the frames are of several kinds (${[...formats].join(', ')})`;
    throw createError('ERR_INVALID_VALUE', `${problem}; choose one with pattern (--pattern)`);
  }
  const chosen = files.filter((_, index) => index % every === 0);
  return encodeVideoProtectingInputs(files, framesOf(chosen, options), output, { ...options, every: 1 });
}

/**
 * Encodes image files or a dataset as a video, as `tristim video animate` does. Unlike {@link encodeVideo}, it finds
 * the files itself and converts each to sRGB, so a linear EXR does not come out dark.
 *
 * @param inputs - Images, `.npy` arrays, folders or patterns, each taken in natural order; or a dataset.
 * @example
 * await animateFiles('frames', 'shot.mp4', { fps: 24 });
 */
export async function animateFiles(
  inputs: string | readonly string[],
  output: string,
  options: AnimateFilesOptions = {},
): Promise<WrittenVideo> {
  beginTask(options);
  const paths = [inputs].flat().map((path) => checkPath('inputs', path));
  if (paths.length === 0) throw badArgument('ERR_INVALID_VALUE', 'inputs', 'one path or more', inputs);
  checkEncoding(checkPath('output', output), options);
  return ((await isDataset(paths[0]!, options)) ? encodeDataset : encodePictures)(paths, output, options);
}
