import type { NativeSelection } from '../../typings/analysis';
import { checkBoolean, checkChoice, checkNumber } from '../core/check';
import { convertImage } from '../core/convert';
import { createImage, depthOf, type Image, type ImageInput, withColorOf } from '../core/image';
import { runJob } from '../core/job';
import type { Mask } from '../core/mask';
import { type OutputOptions, prepareOutput } from '../core/output';
import { beginTask, subtask } from '../core/task';
import { beginStatistic, checkSeed, type SeedOptions, type Selection, type StatisticOptions } from './selection';

type Size = Pick<Image, 'width' | 'height'>;

async function take(
  args: Selection & NativeSelection & { mode?: string; seed?: number },
  size: Size,
  options: OutputOptions,
): Promise<Image> {
  const { image } = args;
  if (size.width * size.height === 0) return prepareOutput(image, options, { width: 0, height: 0 });
  const out = prepareOutput(image, options, size);
  const isDirect = depthOf(out) === depthOf(image) && out.data.buffer !== image.data.buffer;
  const taken = isDirect ? out : createImage({ ...out, depth: depthOf(image) });
  await runJob('takePixels', { ...args, out: taken }, options);
  if (!isDirect) await convertImage(taken, { out, signal: options.signal });
  return withColorOf(image, out);
}

function sum(counts: Uint32Array): number {
  return counts.reduce((total, count) => total + count, 0);
}

export interface SelectPixelsOptions extends OutputOptions {
  /** Selects the pixels outside the mask instead. The default is false. */
  invert?: boolean;
}

/**
 * Returns the visible pixels inside a mask as an image of one row, in raster order. Without a mask it returns all
 * visible pixels. If there are none, the result is 0×0.
 *
 * @example
 * const background = await selectPixels(photo, await grabCut(photo), { invert: true });
 */
export async function selectPixels(image: ImageInput, mask?: Mask, options: SelectPixelsOptions = {}): Promise<Image> {
  beginTask(options);
  const selection = { ...beginStatistic(image, { mask }), invert: checkBoolean('invert', options.invert ?? false) };
  const width = sum(await runJob('countSelected', selection, subtask(options, 0, 0)));
  return take(selection, { width, height: 1 }, options);
}

export interface SamplePixelsOptions extends StatisticOptions, OutputOptions, SeedOptions {
  /** The fraction of the pixels to take, from 0 to 1. The default is 0, which gives a 0×0 image. */
  ratio?: number;
  /**
   * The shape of the sample. `'row-col'` (the default) gives a smaller image: it keeps √ratio of the rows, and √ratio
   * of the pixels in each, in order. `'flat'` gives one row in random order.
   */
  mode?: 'row-col' | 'flat';
}

/** With an irregular mask, rows differ in length. The width follows their mean, and shorter rows are skipped. */
function gridSize(rowCounts: Uint32Array, ratio: number): Size {
  const rows = rowCounts.filter((count) => count > 0);
  const width = Math.floor((sum(rows) / Math.max(rows.length, 1)) * Math.sqrt(ratio));
  const longEnough = rows.filter((count) => count >= width).length;
  return { width, height: Math.min(longEnough, Math.floor(rows.length * Math.sqrt(ratio))) };
}

/**
 * Returns a random sample of an image's pixels, with none taken twice. With a `ratio` of 1, either mode copies a whole
 * image unchanged.
 */
export async function samplePixels(image: ImageInput, options: SamplePixelsOptions = {}): Promise<Image> {
  const selection = beginStatistic(image, options);
  const ratio = checkNumber('ratio', options.ratio ?? 0, { min: 0, max: 1 });
  const mode = checkChoice('mode', options.mode ?? 'row-col', ['row-col', 'flat']);
  const seed = checkSeed(options);
  const rowCounts = await runJob('countSelected', selection, subtask(options, 0, 0));
  const [{ width, height }, count] = [selection.image, sum(rowCounts)];
  if (ratio === 1 && count === width * height) return take(selection, { width, height }, options);
  const size = mode === 'flat' ? { width: Math.floor(ratio * count), height: 1 } : gridSize(rowCounts, ratio);
  return take({ ...selection, mode, seed }, size, options);
}
