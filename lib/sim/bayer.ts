import { checkChoice } from '../core/check';
import { createError } from '../core/errors';
import { checkImage, type Image, type ImageInput, isGray } from '../core/image';
import { runJob } from '../core/job';
import { type OutputOptions, prepareOutput } from '../core/output';
import { beginSimTask } from './options';

export const BAYER_PATTERNS = ['rggb', 'grbg', 'gbrg', 'bggr'] as const;
export const DEMOSAIC_METHODS = ['off', 'bilinear', 'mhc04'] as const;

/** A Bayer filter's layout, as the colours of its top left 2×2 cell, row by row. */
export type BayerPattern = (typeof BAYER_PATTERNS)[number];
export type DemosaicMethod = (typeof DEMOSAIC_METHODS)[number];

export interface MosaicOptions extends OutputOptions {
  /** The Bayer pattern. The default is `'rggb'`. */
  pattern?: BayerPattern;
}

export interface DemosaicOptions extends MosaicOptions {
  /**
   * The demosaicing method. `'off'` leaves the missing colours at 0, `'bilinear'` (the default) averages neighbours,
   * and `'mhc04'` (Malvar–He–Cutler) is sharper.
   */
  method?: DemosaicMethod;
}

export function checkMosaicSize(name: string, { width, height }: Image): void {
  if (width < 2 || height < 2)
    throw createError('ERR_IMAGE_SIZE', `${name}: a mosaic needs 2×2 pixels or more, got ${width}×${height}`);
}

/**
 * Applies a Bayer filter to an image. The result has one channel, which holds one colour of each pixel. Alpha is
 * dropped.
 */
export async function mosaic(image: ImageInput, options: MosaicOptions = {}): Promise<Image> {
  beginSimTask(options, ['pattern', 'out', 'depth']);
  const source = checkImage('image', image);
  if (isGray(source)) throw createError('ERR_IMAGE_CHANNELS', 'image must be RGB or RGBA, got grey');
  const pattern = checkChoice('pattern', options.pattern ?? 'rggb', BAYER_PATTERNS);
  const out = prepareOutput(source, options, { channels: 1 });
  await runJob('mosaic', { image: source, pattern, out }, options);
  return out;
}

/**
 * Demosaics a one-channel Bayer image to RGB. Measured samples are kept, and floats are not clipped. Beyond the image's
 * edges, the nearest sample of the same colour is used.
 *
 * @see Malvar, He and Cutler, "High-quality linear interpolation for demosaicing of Bayer-patterned color images",
 * ICASSP 2004.
 * @example
 * const rgb = await demosaic(raw, { method: 'mhc04', pattern: 'bggr' });
 */
export async function demosaic(image: ImageInput, options: DemosaicOptions = {}): Promise<Image> {
  beginSimTask(options, ['pattern', 'method', 'out', 'depth']);
  const source = checkImage('image', image);
  if (source.channels !== 1)
    throw createError('ERR_IMAGE_CHANNELS', `image must be a mosaic of one channel, got ${source.channels}`);
  checkMosaicSize('image', source);
  const pattern = checkChoice('pattern', options.pattern ?? 'rggb', BAYER_PATTERNS);
  const method = checkChoice('method', options.method ?? 'bilinear', DEMOSAIC_METHODS);
  const out = prepareOutput(source, options, { channels: 3 });
  await runJob('demosaic', { image: source, pattern, method, out }, options);
  return out;
}
