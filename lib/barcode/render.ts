import { checkChoice, checkInteger, isRecord } from '../core/check';
import { createError } from '../core/errors';
import { checkImage, DEFAULT_MAX_PIXELS, type Image, type ImageInput } from '../core/image';
import { runJob } from '../core/job';
import { type OutputOptions, prepareOutput } from '../core/output';
import { beginTask } from '../core/task';
import type { Barcode } from './barcode';

export const BARCODE_LAYOUTS = ['folded', 'stripes'] as const;
const FRAMES_PER_COLUMN = 160;
const WIDEST_DEFAULT = 4096;
const STRIPE_HEIGHT = 256;

export interface RenderBarcodeOptions extends OutputOptions {
  /**
   * `'folded'` (the default) is KALMUS's layout: one pixel per sample, with time running down and then right. An
   * unfilled last column is dropped. `'stripes'` draws vertical stripes, with time running right.
   */
  layout?: (typeof BARCODE_LAYOUTS)[number];
  /**
   * The frames in each column of the folded layout. The default is 160. With fewer samples there is one short column.
   */
  framesPerColumn?: number;
  /**
   * The image's width in pixels. Samples are averaged or repeated to fit. The default is one pixel per column if
   * folded, or one per stripe up to 4096.
   */
  width?: number;
  /** The image's height in pixels. The default is one pixel per sample in a column if folded, or 256 for stripes. */
  height?: number;
}

/**
 * Draws a barcode as an image. Given an image instead, it uses that image's pixels as the samples.
 *
 * @example
 * const poster = await renderBarcode(barcode, { layout: 'stripes', width: 1920, height: 480 });
 */
export async function renderBarcode(barcode: Barcode | ImageInput, options: RenderBarcodeOptions = {}): Promise<Image> {
  beginTask(options);
  const samples = checkImage('samples', isRecord(barcode) && 'samples' in barcode ? barcode.samples : barcode);
  const count = samples.width * samples.height;
  const isFolded = checkChoice('layout', options.layout ?? 'folded', BARCODE_LAYOUTS) === 'folded';
  const perColumn = checkInteger('framesPerColumn', options.framesPerColumn ?? FRAMES_PER_COLUMN, { min: 1 });
  const rows = isFolded ? Math.min(perColumn, count) : 1;
  const width = checkInteger(
    'width',
    options.width ?? (isFolded ? Math.floor(count / rows) : Math.min(count, WIDEST_DEFAULT)),
    { min: 1 },
  );
  const height = checkInteger('height', options.height ?? (isFolded ? rows : STRIPE_HEIGHT), { min: 1 });
  if (width * Math.max(height, rows) > DEFAULT_MAX_PIXELS)
    throw createError(
      'ERR_LIMIT',
      `${width}×${Math.max(height, rows)} is over the limit of ${DEFAULT_MAX_PIXELS} pixels; lower width or height`,
    );
  const out = prepareOutput(samples, options, { width, height });
  await runJob('drawBarcode', { samples, rows, out }, options);
  return out;
}
