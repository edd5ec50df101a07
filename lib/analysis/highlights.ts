import { badArgument, checkInteger, checkNumber } from '../core/check';
import type { Color, Image, ImageInput } from '../core/image';
import { runJob } from '../core/job';
import { noPixels } from '../core/mask';
import { beginStatistic, checkSeed, colorOf, createMask, type SeedOptions, type StatisticOptions } from './selection';

function checkBlurSize(value: unknown): number {
  const size = checkInteger('blurSize', value, { min: 1, max: 511 });
  if (size % 2 === 0) throw badArgument('ERR_OUT_OF_RANGE', 'blurSize', 'odd', size);
  return size;
}

export interface ExtremesOptions extends StatisticOptions {
  /**
   * The width in pixels of a Gaussian blur that hides small specks. It must be odd, and at most 511. The default is 1,
   * which is no blur.
   */
  blurSize?: number;
}

export interface Extreme {
  /** The pixel's own colour, without the blur. */
  color: Color;
  /** The pixel's BT.601 luma after any blur, on the image's scale. */
  brightness: number;
  x: number;
  y: number;
}

/** Finds the brightest and the darkest pixel. On a tie, the first in raster order wins. */
export async function findExtremes(
  image: ImageInput,
  options: ExtremesOptions = {},
): Promise<{ brightest: Extreme; darkest: Extreme }> {
  const selection = beginStatistic(image, options);
  const found = await runJob('findExtremes', { ...selection, blurSize: checkBlurSize(options.blurSize ?? 1) }, options);
  if (!found) throw noPixels();
  const { brightest, darkest } = found;
  return {
    brightest: { ...brightest, color: colorOf(selection.image, brightest.color) },
    darkest: { ...darkest, color: colorOf(selection.image, darkest.color) },
  };
}

export interface BrightSpotsOptions extends StatisticOptions, SeedOptions {
  /** The number of spots to find, from 1 to 255. The default is 3. */
  clusters?: number;
  /** The width of the Gaussian blur in pixels. It must be odd, and at most 511. The default is 21. */
  blurSize?: number;
  /** The fraction of the pixels that count as bright, from 0 to 1. The default is 0.8. */
  amount?: number;
}

export interface BrightSpot {
  /** `x` and `y` are the spot's centre, in whole pixels. */
  x: number;
  y: number;
  /** The fraction of the bright pixels that are in this spot. */
  share: number;
  /** The mean colour of the spot's pixels. */
  color: Color;
}

export interface BrightSpots {
  /** The spots, largest first. The list is empty if there are fewer bright pixels than `clusters`. */
  spots: BrightSpot[];
  /** An 8-bit image that is 1 in the first spot, 2 in the second and so on, and 0 elsewhere. */
  mask: Image;
}

/**
 * Finds the bright areas of an image. It blurs the 8-bit luma, keeps the brightest pixels, drops specks under 5 pixels
 * wide, and clusters the rest by position.
 */
export async function findBrightSpots(image: ImageInput, options: BrightSpotsOptions = {}): Promise<BrightSpots> {
  const selection = beginStatistic(image, options);
  const settings = {
    clusters: checkInteger('clusters', options.clusters ?? 3, { min: 1, max: 255 }),
    blurSize: checkBlurSize(options.blurSize ?? 21),
    amount: checkNumber('amount', options.amount ?? 0.8, { min: 0, max: 1 }),
    seed: checkSeed(options),
  };
  const mask = createMask(selection.image);
  const found = await runJob('findBrightSpots', { ...selection, ...settings, out: mask.data }, options);
  const total = found.reduce((sum, { count }) => sum + count, 0);
  return {
    spots: found.map(({ x, y, color, count }) => ({
      x,
      y,
      share: count / total,
      color: colorOf(selection.image, color),
    })),
    mask,
  };
}
