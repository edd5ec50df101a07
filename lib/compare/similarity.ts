import { badArgument, checkChoice, checkInteger } from '../core/check';
import { createError } from '../core/errors';
import { checkImage, type Image, type ImageInput, isGray } from '../core/image';
import { runJob } from '../core/job';
import { beginTask, type TaskOptions } from '../core/task';

const NRMSE_NORMS = ['min-max', 'average'] as const;
export const DEFAULT_SSIM_WINDOW = 7;
export const SSIM_WINDOW_BOUNDS = { min: 3, max: 1023 };
export const DEFAULT_TILES = 40;

export interface NrmseOptions extends TaskOptions {
  /**
   * What the error is divided by: the larger range of the two images (`'min-max'`, the default), or their larger root
   * mean square (`'average'`).
   */
  norm?: (typeof NRMSE_NORMS)[number];
}

export interface SsimOptions extends TaskOptions {
  /** The side of the window in pixels. It must be odd, from 3 to 1023, and fit in the images. The default is 7. */
  windowSize?: number;
}

export interface LocalCrossCorrelationOptions extends TaskOptions {
  /**
   * The number of tiles across. Each is ⌊width / columns⌋ pixels wide but at least 1, and any remainder makes more
   * tiles. The default is 40.
   */
  columns?: number;
  /** The number of tiles down, counted in the same way. The default is 40. */
  rows?: number;
}

function checkPair(first: ImageInput, second: ImageInput): { a: Image; b: Image } {
  const [a, b] = [checkImage('a', first), checkImage('b', second)];
  if (a.width !== b.width || a.height !== b.height)
    throw createError(
      'ERR_IMAGE_SIZE',
      `the images must have one size, got ${a.width}×${a.height} and ${b.width}×${b.height}`,
    );
  if (isGray(a) !== isGray(b))
    throw createError(
      'ERR_IMAGE_CHANNELS',
      'one image is grey and the other is colour; make them alike with convertImage',
    );
  return { a, b };
}

function measured(score: number | undefined, unit: string = 'pixel'): number {
  if (score !== undefined) return score;
  throw createError('ERR_NO_PIXELS', `there is no ${unit} to compare: each is transparent or not finite in one image`);
}

/**
 * Returns one minus the normalised root mean square error (NRMSE) of two images, from 0 to 1. Two flat images score 1
 * if they are identical, and otherwise 0.
 *
 * As for the other measures, the images must be the same size but may differ in depth. Alpha is not compared. A pixel
 * that is transparent or not finite in either image is ignored.
 */
export async function nrmseSimilarity(a: ImageInput, b: ImageInput, options: NrmseOptions = {}): Promise<number> {
  beginTask(options);
  const average = checkChoice('norm', options.norm ?? 'min-max', NRMSE_NORMS) === 'average';
  return measured(await runJob('nrmseSimilarity', { ...checkPair(a, b), average }, options));
}

/**
 * Returns the structural similarity of two images as (1 + SSIM) / 2, from 0 to 1. SSIM is averaged over the channels
 * and over every uniform window that fits inside the image. As in scikit-image, it uses sample covariances and a
 * dynamic range from black to white.
 *
 * @see Wang, Bovik, Sheikh and Simoncelli, "Image quality assessment: from error visibility to structural similarity", 2004, doi:10.1109/TIP.2003.819861.
 * @example
 * const ssim = 2 * (await ssimSimilarity(original, compressed)) - 1;
 */
export async function ssimSimilarity(a: ImageInput, b: ImageInput, options: SsimOptions = {}): Promise<number> {
  beginTask(options);
  const pair = checkPair(a, b);
  const { width, height } = pair.a;
  const windowSize = checkInteger('windowSize', options.windowSize ?? DEFAULT_SSIM_WINDOW, SSIM_WINDOW_BOUNDS);
  if (windowSize % 2 === 0) throw badArgument('ERR_OUT_OF_RANGE', 'windowSize', 'odd', windowSize);
  if (windowSize > Math.min(width, height))
    throw createError('ERR_IMAGE_SIZE', `a windowSize of ${windowSize} does not fit ${width}×${height} images`);
  return (1 + measured(await runJob('meanSsim', { ...pair, windowSize }, options), 'window')) / 2;
}

/**
 * Returns the Pearson correlation of two images, from −1 to 1, after subtracting each channel's mean. If an image is
 * flat, it is 1 for identical images and otherwise 0.
 */
export async function crossCorrelation(a: ImageInput, b: ImageInput, options: TaskOptions = {}): Promise<number> {
  beginTask(options);
  const pair = checkPair(a, b);
  return measured(await runJob('correlate', { ...pair, cellWidth: pair.a.width, cellHeight: pair.a.height }, options));
}

/**
 * Works like {@link crossCorrelation}, but subtracts the mean of each tile, so it compares detail and ignores gradual
 * changes.
 */
export async function localCrossCorrelation(
  a: ImageInput,
  b: ImageInput,
  options: LocalCrossCorrelationOptions = {},
): Promise<number> {
  beginTask(options);
  const pair = checkPair(a, b);
  const cell = (side: number, name: 'columns' | 'rows'): number =>
    Math.max(1, Math.floor(side / checkInteger(name, options[name] ?? DEFAULT_TILES, { min: 1 })));
  const cells = { cellWidth: cell(pair.a.width, 'columns'), cellHeight: cell(pair.a.height, 'rows') };
  return measured(await runJob('correlate', { ...pair, ...cells }, options));
}
