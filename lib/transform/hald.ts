import { badArgument, checkInteger } from '../core/check';
import { createError } from '../core/errors';
import { createImage, type Image } from '../core/image';
import { beginTask, createPacer, type TaskOptions } from '../core/task';
import { encodeImage, type FileBytes } from '../io';
import { type BakeResult, measureBake } from './bake';
import { warnOfClippedLight } from './export';
import { LARGEST_LUT3D } from './fields';
import { parseLut } from './parse';
import { applyTransform } from './processor';
import { createRequest, type TransformOptions } from './resolve';
import type { TransformInput } from './types';

export interface HaldClutOptions extends TransformOptions {
  /**
   * The number of grid points along each side. It must be a square number from 4 to 121. The default is 64, which makes
   * a level 8 image of 512×512 pixels.
   */
  size?: number;
}

export interface HaldClutResult extends Pick<BakeResult, 'error'> {
  /** The bytes of a 16-bit PNG with no colour tags. */
  bytes: FileBytes;
}

const DEFAULT_SIZE = 64;

/** Returns the nodes along each side. */
export function checkHaldSettings(options: { size?: number; shaper?: unknown }): number {
  const size = checkInteger('size', options.size ?? DEFAULT_SIZE, { min: 2, max: LARGEST_LUT3D });
  if (!Number.isInteger(Math.sqrt(size)))
    throw badArgument('ERR_INVALID_VALUE', "a HaldCLUT's size", 'a square, such as 16, 36 or 64', size);
  if (options.shaper !== undefined)
    throw createError(
      'ERR_UNSUPPORTED_FORMAT',
      'a HaldCLUT has no place for a shaper; use resolve_cube, csp, lut, clf or ctf',
    );
  return size;
}

async function identityPicture(size: number, { signal }: TaskOptions): Promise<Image> {
  const pace = createPacer(signal);
  const width = size * Math.sqrt(size);
  const picture = createImage({ width, height: width, channels: 3, depth: 'float32' });
  for (let blue = 0, at = 0; blue < size; blue++) {
    for (let i = 0; i < size * size; i++) {
      picture.data[at++] = (i % size) / (size - 1);
      picture.data[at++] = Math.floor(i / size) / (size - 1);
      picture.data[at++] = blue / (size - 1);
    }
    await pace();
  }
  return picture;
}

/**
 * Bakes a transform into a HaldCLUT image, which ffmpeg, ImageMagick and RawTherapee can read. It measures the error as
 * {@link bakeTransform} does. The LUT's input and output both run from 0 to 1.
 *
 * @example
 * const { bytes } = await bakeHaldClut({ type: 'file', src: 'show.cube', interpolation: 'tetrahedral' });
 * await writeFile('show-hald.png', bytes);
 */
export async function bakeHaldClut(transform: TransformInput, options: HaldClutOptions = {}): Promise<HaldClutResult> {
  beginTask(options);
  const size = checkHaldSettings(options);
  warnOfClippedLight(await createRequest(transform, options), options);

  const { config, context, allowFiles, signal, onWarning } = options;
  const exactly = { config, context, allowFiles, signal, onWarning, optimization: 'lossless' } as const;
  const { data, width, height } = await applyTransform(await identityPicture(size, options), transform, {
    ...exactly,
    depth: 'uint16',
  });
  // The picture is a table, so it must not carry the colour space that the transform ends in.
  const bytes = await encodeImage({ data, width, height, channels: 3 }, 'png', { signal });
  const readBack = await parseLut(bytes, { signal });
  return { bytes, error: await measureBake(transform, readBack, undefined, options) };
}
