import { checkInteger, checkNumber } from '../core/check';
import { type Color, depthOf, type ImageInput } from '../core/image';
import { runJob } from '../core/job';
import { noPixels } from '../core/mask';
import { beginStatistic, colorOf, scaledTo, type StatisticOptions } from './selection';

async function measure(
  name: 'meanColor' | 'medianColor',
  image: ImageInput,
  options: StatisticOptions,
): Promise<Color> {
  const selection = beginStatistic(image, options);
  const { color, count } = await runJob(name, selection, options);
  if (count === 0) throw noPixels();
  return colorOf(selection.image, color);
}

/** Returns the mean (average) of each channel, unrounded. The values are averaged as they are encoded. */
export function meanColor(image: ImageInput, options: StatisticOptions = {}): Promise<Color> {
  return measure('meanColor', image, options);
}

/** Returns the exact median of each channel. With an even number of pixels, it is the mean of the two middle values. */
export function medianColor(image: ImageInput, options: StatisticOptions = {}): Promise<Color> {
  return measure('medianColor', image, options);
}

/**
 * Returns the most common colour. That is the mean of the fullest of 32×32×32 bins, rounded for an integer image. It
 * returns null if no pixel is visible, so a blank upload needs no `catch`.
 *
 * @example
 * const upload = await readImage(bytes, { depth: 'uint8' });
 * const background = rgbToHex((await dominantColor(upload)) ?? '#fff');
 */
export async function dominantColor(image: ImageInput, options: StatisticOptions = {}): Promise<Color | null> {
  const selection = beginStatistic(image, options);
  const { color, count } = await runJob('dominantColor', selection, options);
  return count === 0 ? null : colorOf(selection.image, color);
}

export interface ModeColorOptions extends StatisticOptions {
  /**
   * The width of each bin, on the image's scale. It must be a whole number for an integer image. The default is 10/255
   * of white.
   */
  binSize?: number;
}

/**
 * Returns the mode of each channel separately. `color` holds the lower edge of each channel's fullest bin (the lowest
 * on a tie), and `counts` holds the number of pixels in that bin. The colour may not occur in the image.
 */
export async function modeColor(
  image: ImageInput,
  options: ModeColorOptions = {},
): Promise<{ color: Color; counts: number[] }> {
  const selection = beginStatistic(image, options);
  const wanted = options.binSize ?? scaledTo(selection.image, 10);
  const binSize =
    depthOf(selection.image) === 'float32'
      ? checkNumber('binSize', wanted, { min: 2 ** -16 })
      : checkInteger('binSize', wanted, { min: 1 });
  const { color, counts } = await runJob('modeColor', { ...selection, binSize }, options);
  if (counts[0] === 0) throw noPixels();
  return { color: colorOf(selection.image, color), counts: colorOf(selection.image, counts) };
}

export interface HistogramOptions extends StatisticOptions {
  /** The number of bins for each channel, from 1 to 65,536. The default is 256, at any depth. */
  bins?: number;
}

/**
 * Returns the histogram of each channel, one after another, in equal bins from black to white. Alpha has its own
 * histogram, so transparent pixels are counted here. Floats outside 0–1 fall in the end bins, and NaN is not counted.
 */
export async function histogram(image: ImageInput, options: HistogramOptions = {}): Promise<Uint32Array> {
  const selection = beginStatistic(image, options);
  const bins = checkInteger('bins', options.bins ?? 256, { min: 1, max: 65536 });
  return runJob('histogram', { ...selection, bins }, options);
}
