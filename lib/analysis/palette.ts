import type { CountedColor } from '../../typings/analysis';
import { rgbToHex } from '../color';
import { checkChoice, checkInteger, checkNumber } from '../core/check';
import { createError } from '../core/errors';
import { type Color, type Depth, depthOf, type Image, type ImageInput, WHITE } from '../core/image';
import { runJob } from '../core/job';
import { beginStatistic, checkSeed, colorOf, scaledTo, type SeedOptions, type StatisticOptions } from './selection';

export const MOST_COLORS = 1024;
export const PALETTE_SPACES = ['srgb', 'oklab'] as const;

/** One colour of a palette. Palettes are sorted with the largest `share` first. */
export interface Swatch {
  color: Color;
  /** The nearest colour as `#rrggbb`. */
  hex: string;
  /** The fraction of the pixels that are nearest to this colour. */
  share: number;
}

/** Returns three channels from 0 to 255, clipped but not rounded. */
export function toRgb(color: Color, depth: Depth): number[] {
  return [0, 1, 2].map((c) => Math.min(255, Math.max(0, (color[c % color.length]! * 255) / WHITE[depth])));
}

export function hexOf(color: Color, depth: Depth): string {
  return rgbToHex(toRgb(color, depth).map(Math.round));
}

function totalOf(colors: CountedColor[]): number {
  return colors.reduce((sum, { count }) => sum + count, 0);
}

function swatchesOf(image: Image, colors: CountedColor[]): Swatch[] {
  const total = totalOf(colors);
  return colors.map(({ color, count }) => ({
    color: colorOf(image, color),
    hex: hexOf(color, depthOf(image)),
    share: count / total,
  }));
}

export interface PaletteOptions extends StatisticOptions {
  /** The most colours to return, from 1 to 1024. The default is 8. */
  colors?: number;
  /**
   * The space in which colours are compared. `'srgb'` (the default) uses the values as they are. `'oklab'` is closer to
   * human perception, and assumes that the values are sRGB.
   */
  space?: (typeof PALETTE_SPACES)[number];
}

/**
 * Extracts a palette of the colours that best represent an image. It uses every visible pixel, and gives the same
 * result on every run.
 *
 * Pixels are weighted by alpha, so a faint shadow counts for little. An image with no more colours than you ask for
 * gives exactly its own colours, and a fully transparent image gives none.
 *
 * @see Wu, "Color quantization by dynamic programming and principal analysis", 1992, doi:10.1145/146443.146475,
 * for the cuts along principal axes that k-means starts from. Its dynamic programming is not used.
 * @example
 * const [main] = await extractPalette(await readImage('upload.png'), { colors: 5 });
 */
export async function extractPalette(image: ImageInput, options: PaletteOptions = {}): Promise<Swatch[]> {
  const selection = beginStatistic(image, options);
  const colors = checkInteger('colors', options.colors ?? 8, { min: 1, max: MOST_COLORS });
  const space = checkChoice('space', options.space ?? 'srgb', PALETTE_SPACES);
  return swatchesOf(selection.image, await runJob('extractPalette', { ...selection, colors, space }, options));
}

export interface KmeansOptions extends StatisticOptions, SeedOptions {
  /** The number of clusters, from 1 to 1024, and no more than there are pixels. The default is 3. */
  clusters?: number;
  /** The most iterations in one attempt, from 1 to 10,000. The default is 10. */
  maxIterations?: number;
  /** An attempt ends once no centre moves further than this, on the image's scale. The default is 1/255 of white. */
  epsilon?: number;
  /** The number of attempts, from 1 to 1000. The one with the tightest clusters wins. The default is 10. */
  attempts?: number;
}

/**
 * Clusters the colours of the visible pixels with Euclidean k-means. The centres are unrounded means. There are fewer
 * than `clusters` only if the image has fewer colours, and none if it is fully transparent.
 *
 * @see Arthur and Vassilvitskii, "k-means++: the advantages of careful seeding", 2007.
 */
export async function kmeans(image: ImageInput, options: KmeansOptions = {}): Promise<Swatch[]> {
  const selection = beginStatistic(image, options);
  const settings = {
    clusters: checkInteger('clusters', options.clusters ?? 3, { min: 1, max: MOST_COLORS }),
    maxIterations: checkInteger('maxIterations', options.maxIterations ?? 10, { min: 1, max: 10000 }),
    epsilon: checkNumber('epsilon', options.epsilon ?? scaledTo(selection.image, 1), { min: 0 }),
    attempts: checkInteger('attempts', options.attempts ?? 10, { min: 1, max: 1000 }),
    seed: checkSeed(options),
  };
  const centers = await runJob('kmeans', { ...selection, ...settings }, options);
  const pixels = totalOf(centers);
  if (pixels > 0 && pixels < settings.clusters) {
    throw createError(
      'ERR_OUT_OF_RANGE',
      `clusters must be at most the number of pixels, ${pixels}, got ${settings.clusters}`,
    );
  }
  return swatchesOf(selection.image, centers);
}
