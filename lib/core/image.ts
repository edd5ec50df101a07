import { types } from 'node:util';

import { badArgument, checkChoice, checkInteger, isRecord } from './check';
import { createError } from './errors';
import type { ImageMetadata } from './metadata';

/** The typed arrays that can hold an image's pixels. */
export type Samples = Uint8Array | Uint8ClampedArray | Uint16Array | Float32Array;
/** The number of channels: 1 is grey, 2 is grey and alpha, 3 is RGB, and 4 is RGBA. */
export type Channels = 1 | 2 | 3 | 4;
/** The type of each sample. White is 255 in `uint8`, 65535 in `uint16`, and 1 in `float32`. */
export type Depth = 'uint8' | 'uint16' | 'float32';
/** A colour as `[r, g, b]` or `[grey]`, on the same scale as the image that it came from. */
export type Color = number[];

/**
 * An image in memory. It is a plain object, so there is nothing to release. Channels are interleaved, rows run from the
 * top with no padding, and alpha is straight (not premultiplied).
 */
export interface Image {
  data: Samples;
  width: number;
  height: number;
  channels: Channels;
  /** The ICC profile of the pixels, if the image was read with `icc: 'keep'`. Writing the image embeds it. */
  icc?: Uint8Array;
  /**
   * The colour space of the pixels, if it is known. It is a name from the embedded config, such as `'Display P3'`, or
   * else a Color Interop ID. Reading sets it from the file's tags, a conversion updates it, and writing tags the file
   * with it.
   */
  colorSpace?: string;
  /**
   * The file's metadata, if it was read with `keepMetadata`. Writing embeds it. Other functions do not copy it to their
   * results.
   */
  metadata?: ImageMetadata;
}

/** An {@link Image}, a canvas `ImageData`, or the result of sharp's `raw().toBuffer({ resolveWithObject: true })`. */
export type ImageInput =
  | Image
  | { data: Uint8ClampedArray; width: number; height: number; colorSpace?: string }
  | { data: Uint8Array; info: { width: number; height: number; channels: number; depth?: string } };

export type ImageShape = Pick<Image, 'width' | 'height' | 'channels'> & { depth: Depth };

export const DEPTHS: readonly Depth[] = ['uint8', 'uint16', 'float32'];
export const CHANNELS: readonly Channels[] = [1, 2, 3, 4];
export const WHITE: Readonly<Record<Depth, number>> = { uint8: 255, uint16: 65535, float32: 1 };
export const DEFAULT_MAX_PIXELS = 16384 * 16384;

const LONGEST_SIDE = 2 ** 31 - 1;
const ARRAYS = { uint8: Uint8Array, uint16: Uint16Array, float32: Float32Array };
const CANVAS_SPACES = new Map([
  ['srgb', 'sRGB'],
  ['display-p3', 'Display P3'],
  ['srgb-linear', 'Linear Rec.709'],
  ['display-p3-linear', 'Linear P3'],
]);
const LAYOUTS = { 1: 'grey', 2: 'grey and alpha', 3: 'RGB', 4: 'RGBA' };

export function depthOf({ data }: Pick<Image, 'data'>): Depth {
  if (data.BYTES_PER_ELEMENT === 1) return 'uint8';
  return data.BYTES_PER_ELEMENT === 2 ? 'uint16' : 'float32';
}

export function hasAlpha({ channels }: Pick<Image, 'channels'>): boolean {
  return channels % 2 === 0;
}

export function isGray({ channels }: Pick<Image, 'channels'>): boolean {
  return channels < 3;
}

// This avoids instanceof, because arrays may come from another realm, such as a vm context.
function isSamples(data: unknown): data is Samples {
  return (
    types.isUint8Array(data) ||
    types.isUint8ClampedArray(data) ||
    types.isUint16Array(data) ||
    types.isFloat32Array(data)
  );
}

/** Reinterprets sharp's buffer, which is plain bytes at every depth. */
function fromSharp(name: string, bytes: Samples, sharpDepth: unknown): Samples {
  const depth = checkChoice(`${name}.info.depth`, sharpDepth ?? 'uchar', ['uchar', 'ushort', 'float']);
  if (depth === 'uchar' || !types.isUint8Array(bytes)) return bytes;
  const Typed = depth === 'ushort' ? Uint16Array : Float32Array;
  const aligned = bytes.byteOffset % Typed.BYTES_PER_ELEMENT === 0 ? bytes : new Uint8Array(bytes);
  return new Typed(
    aligned.buffer as ArrayBuffer,
    aligned.byteOffset,
    Math.floor(aligned.length / Typed.BYTES_PER_ELEMENT),
  );
}

function wrongLength(name: string, { data, width, height, channels }: Image): Error {
  const fitting = CHANNELS.find((count) => count * width * height === data.length);
  let hint = fitting === undefined ? '' : `; for ${LAYOUTS[fitting]}, set channels: ${fitting}`;
  if (data.length === 0) hint = '; was its buffer transferred to another thread?';
  const needed = `${width}×${height} ${LAYOUTS[channels]} needs ${width * height * channels} samples`;
  return createError('ERR_IMAGE_SIZE', `${name}: ${needed}, got ${data.length}${hint}`);
}

/** Checks any accepted form of image, and returns a plain `Image` that shares its memory. */
export function checkImage(name: string, input: unknown): Image {
  if (!isRecord(input))
    throw badArgument('ERR_INVALID_TYPE', name, 'an image: { data, width, height, channels }', input);
  const { data, info, icc, colorSpace, metadata } = input;
  if (!isSamples(data)) {
    throw badArgument(
      'ERR_INVALID_TYPE',
      `${name}.data`,
      'a Uint8Array, Uint8ClampedArray, Uint16Array or Float32Array',
      data,
    );
  }
  if ((data.buffer as { resizable?: boolean }).resizable === true) {
    throw createError(
      'ERR_INVALID_VALUE',
      `${name}.data is in a resizable buffer, which could shrink while in use; copy it`,
    );
  }
  const size = isRecord(info) ? info : input;
  const image: Image = {
    data: isRecord(info) ? fromSharp(name, data, info.depth) : data,
    width: checkInteger(`${name}.width`, size.width, { min: 1, max: LONGEST_SIDE }),
    height: checkInteger(`${name}.height`, size.height, { min: 1, max: LONGEST_SIDE }),
    channels: checkChoice(
      `${name}.channels`,
      size.channels ?? (types.isUint8ClampedArray(data) ? 4 : undefined),
      CHANNELS,
    ),
  };
  if (image.data.length !== image.width * image.height * image.channels) throw wrongLength(name, image);
  if (icc !== undefined) {
    if (!types.isUint8Array(icc)) throw badArgument('ERR_INVALID_TYPE', `${name}.icc`, 'a Uint8Array', icc);
    image.icc = icc;
  }
  // Objects from other libraries may use this key for something else, so any other type is ignored.
  if (typeof colorSpace === 'string') image.colorSpace = CANVAS_SPACES.get(colorSpace) ?? colorSpace;
  if (isRecord(metadata)) image.metadata = metadata;
  return image;
}

/**
 * Returns `image` with the colour space and profile of `source`. The profile is dropped if only one of the two is grey.
 */
export function withColorOf(source: Pick<Image, 'channels' | 'icc' | 'colorSpace'>, image: Image): Image {
  const { data, width, height, channels } = image;
  const result: Image = { data, width, height, channels };
  if (source.icc && isGray(source) === isGray(image)) result.icc = source.icc;
  if (source.colorSpace !== undefined) result.colorSpace = source.colorSpace;
  return result;
}

/** Call before allocating for a size that comes from a file or an option, rather than from an image in memory. */
export function checkPixelLimit(width: number, height: number, maxPixels: number = DEFAULT_MAX_PIXELS): void {
  if (width * height > checkInteger('maxPixels', maxPixels, { min: 1 })) {
    throw createError(
      'ERR_LIMIT',
      `${width}×${height} is over the limit of ${maxPixels} pixels; raise maxPixels to allow it`,
    );
  }
}

function withSamples({ width, height, channels, depth }: ImageShape, allocate: (length: number) => Samples): Image {
  try {
    return { data: allocate(width * height * channels), width, height, channels };
  } catch (error) {
    throw createError('ERR_OUT_OF_MEMORY', `there is not enough memory for a ${width}×${height} ${depth} image`, error);
  }
}

/** Creates a black image. */
export function createImage(shape: ImageShape): Image {
  return withSamples(shape, (length) => new ARRAYS[shape.depth](length));
}

/**
 * Creates an image for work that writes every sample. Clearing a 4K frame would block the event loop for milliseconds,
 * and add a third to the time of a simple grade.
 */
export function createUnclearedImage(shape: ImageShape): Image {
  const Typed = ARRAYS[shape.depth];
  return withSamples(shape, (length) => new Typed(Buffer.allocUnsafeSlow(length * Typed.BYTES_PER_ELEMENT).buffer));
}
