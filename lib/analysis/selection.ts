import { checkInteger } from '../core/check';
import { checkImage, type Color, createImage, depthOf, type Image, isGray, WHITE } from '../core/image';
import { checkMask, type Mask } from '../core/mask';
import { beginTask, type TaskOptions } from '../core/task';

/** The options of every statistic. Pixels that are fully transparent, NaN or infinite are ignored. */
export interface StatisticOptions extends TaskOptions {
  /** The pixels to measure. The default is the whole image. */
  mask?: Mask;
}

export interface SeedOptions {
  /** The random seed, a whole number from 0 to 2³² − 1. The default is 0. */
  seed?: number;
}

export interface Selection {
  image: Image;
  mask: Mask | undefined;
}

export function beginStatistic(input: unknown, options: StatisticOptions): Selection {
  beginTask(options);
  const image = checkImage('image', input);
  return { image, mask: checkMask('mask', options.mask, image) };
}

export const SEED_BOUNDS = { min: 0, max: 2 ** 32 - 1 };

export function checkSeed({ seed = 0 }: SeedOptions): number {
  return checkInteger('seed', seed, SEED_BOUNDS);
}

/** The addon always gives three channels. */
export function colorOf(image: Image, rgb: ArrayLike<number>): Color {
  return isGray(image) ? [rgb[0]!] : Array.from(rgb);
}

/** Converts an amount in 8-bit code values to the image's own scale. */
export function scaledTo(image: Image, codes: number): number {
  return (codes * WHITE[depthOf(image)]) / 255;
}

export function createMask({ width, height }: Pick<Image, 'width' | 'height'>): Image & { data: Uint8Array } {
  return createImage({ width, height, channels: 1, depth: 'uint8' }) as Image & { data: Uint8Array };
}
