import { badArgument, checkChoice, checkInteger, checkNumber, checkPath } from '../core/check';
import { createError } from '../core/errors';
import { withOutputFile } from '../core/files';
import { checkImage, checkPixelLimit, type Image, type ImageInput } from '../core/image';
import { beginTask, throwIfAborted } from '../core/task';
import { readImage } from '../io';
import {
  checkEncoding,
  type ColorTags,
  REC709_TAGS,
  storedFormat,
  type VideoOutputOptions,
  warnOfRareProfile,
} from './codecs';
import { timeBaseFor, withEncoder } from './encoder';
import { type FillColor, resolveColor } from './fill-color';
import { matrixFor } from './tags';

/** The frames of a video, as images or as paths of image files. */
export type FrameList = Iterable<ImageInput | string> | AsyncIterable<ImageInput | string>;

export interface EncodeVideoOptions extends VideoOutputOptions {
  /** The frame rate, from 0.001 to 100,000 frames per second. The default is 25. */
  fps?: number;
  /** Uses only every n-th image, starting with the first. The default is 1. */
  every?: number;
  /**
   * Pads the width and height to a multiple of this by repeating the last column or row. The default is 2. With 1, an
   * odd size is kept and stored as 4:4:4, which fewer players support.
   */
  multiple?: number;
  /** The colour to composite images with alpha over. By default alpha is dropped. */
  background?: FillColor;
  /** Bits per sample. The default is 8. ProRes always has 10. */
  bits?: 8 | 10;
}

/** The size and frame count of a video that was written. */
export interface WrittenVideo {
  width: number;
  height: number;
  frames: number;
}

export const DEFAULT_FPS = 25;
export const FPS_BOUNDS = { min: 0.001, max: 100_000 };
export const MULTIPLE_BOUNDS = { min: 1, max: 1024 };

async function* imagesOf(frames: FrameList, every: number, options: EncodeVideoOptions): AsyncGenerator<Image, void> {
  const { signal, onWarning, onProgress } = options;
  let first: Image | undefined;
  let index = -1;
  for await (const frame of frames) {
    throwIfAborted(signal);
    if (++index % every !== 0) continue;
    const name = typeof frame === 'string' ? frame : `frames[${index}]`;
    const image = typeof frame === 'string' ? await readImage(frame, { signal, onWarning }) : checkImage(name, frame);
    first ??= image;
    if (image.width !== first.width || image.height !== first.height) {
      const sizes = `${first.width}×${first.height} like the first frame, got ${image.width}×${image.height}`;
      throw createError('ERR_IMAGE_SIZE', `${name} must be ${sizes}`);
    }
    yield image;
    if (Array.isArray(frames)) onProgress?.((index + 1) / (frames.length + 1));
  }
}

function roundUp(side: number, multiple: number): number {
  return Math.ceil(side / multiple) * multiple;
}

/** Works like {@link encodeVideo}, but never overwrites one of `inputs`, even with `force`. */
export async function encodeVideoProtectingInputs(
  inputs: readonly string[],
  frames: FrameList,
  output: string,
  options: EncodeVideoOptions = {},
  { tags = REC709_TAGS, timecode }: { tags?: ColorTags; timecode?: string } = {},
): Promise<WrittenVideo> {
  beginTask(options);
  const list: unknown = frames;
  if (typeof list !== 'object' || list === null || !(Symbol.iterator in list || Symbol.asyncIterator in list))
    throw badArgument('ERR_INVALID_TYPE', 'frames', 'a list or other iterable of images or paths', frames);
  const encoding = checkEncoding(checkPath('output', output), options);
  const fps = checkNumber('fps', options.fps ?? DEFAULT_FPS, FPS_BOUNDS);
  const multiple = checkInteger('multiple', options.multiple ?? 2, MULTIPLE_BOUNDS);
  const bits = checkChoice('bits', options.bits ?? 8, [8, 10]);
  const images = imagesOf(frames, checkInteger('every', options.every ?? 1, { min: 1 }), options);
  const color =
    options.background === undefined ? undefined : await resolveColor('background', options.background, options);

  const encode = async (temporary: string): Promise<WrittenVideo> => {
    const { value: first } = await images.next();
    if (!first) throw createError('ERR_INVALID_VALUE', 'frames must hold at least one image');
    const [width, height] = [roundUp(first.width, multiple), roundUp(first.height, multiple)];
    checkPixelLimit(width, height);
    const format = storedFormat(encoding, { width, height, sampling: '420', bits, matrix: matrixFor(tags) });
    warnOfRareProfile(output, encoding, format, options);
    const background = color?.map((value) => value / 255);
    const extraArguments = timecode === undefined ? [] : ['-metadata:s:v:0', `timecode=${timecode}`];
    const plan = { output, temporary, encoding, format, tags, fps, timeBase: timeBaseFor(fps), extraArguments };
    let count = 0;
    await withEncoder({ ...plan, background }, options, async (write) => {
      await write(first, count++ / fps);
      for await (const image of images) await write(image, count++ / fps);
    });
    return { width: format.width, height: format.height, frames: count };
  };

  try {
    const written = await withOutputFile(output, { ...options, inputs }, encode);
    options.onProgress?.(1);
    return written;
  } finally {
    await images.return();
  }
}

/**
 * Encodes images as a 4:2:0 video with no audio, tagged as BT.709. The images must all be the same size, and their
 * colour space is not converted. Frames are read only as fast as they are encoded. The file is written atomically.
 *
 * @example
 * await encodeVideo(['0001.png', '0002.png', '0003.png'], 'shot.mp4', { fps: 24 });
 */
export function encodeVideo(
  frames: FrameList,
  output: string,
  options: EncodeVideoOptions = {},
): Promise<WrittenVideo> {
  const files = Array.isArray(frames) ? (frames as unknown[]).filter((frame) => typeof frame === 'string') : [];
  return encodeVideoProtectingInputs(files, frames, output, options);
}
