import { extname, resolve } from 'node:path';

import {
  type Barcode,
  createBarcode,
  type CreateBarcodeOptions,
  readBarcode,
  renderBarcode,
  type RenderBarcodeOptions,
} from '../barcode';
import { writeBarcodeProtectingInputs } from '../barcode/file';
import { BARCODE_LAYOUTS } from '../barcode/render';
import { badArgument, checkChoice, checkInteger, checkPath, checkRecord, checkString } from '../core/check';
import { checkOutputPath, type WriteOptions } from '../core/files';
import { beginTask, subtask } from '../core/task';
import { refuseOptions } from './options';
import { checkPictureOutput, savePicture } from './pictures';

export interface ExportBarcodeOptions
  extends CreateBarcodeOptions, Pick<RenderBarcodeOptions, 'framesPerColumn' | 'width' | 'height'>, WriteOptions {
  /** The image's layout. The default is `'stripes'` at 1600×400, or `'folded'` if you set `framesPerColumn`. */
  layout?: RenderBarcodeOptions['layout'];
  /** Notes to add to the JSON's `metadata`. */
  meta?: Record<string, string>;
}

// prettier-ignore
export const MEASURING_OPTIONS = [
  'type', 'region', 'metric', 'linear', 'letterbox', 'scale', 'seed', 'adaptive', 'skip', 'every', 'limit', 'thumbnails',
  'letterboxThreshold', 'toneMap', 'peak',
] as const;
const DRAWING_OPTIONS = ['layout', 'framesPerColumn', 'width', 'height'] as const;
const STRIPES_SIZE = { width: 1600, height: 400 };

export function isBarcodeFile(path: string): boolean {
  return extname(path).toLowerCase() === '.json';
}

/** Reads a saved barcode, or measures a video's. */
export function barcodeOf(path: string, options: CreateBarcodeOptions): Promise<Barcode> {
  return isBarcodeFile(path) ? readBarcode(path, options) : createBarcode(path, options);
}

/** A file that is named twice is written once. */
function checkOutputs(output: unknown): string[] {
  const paths = [output].flat().map((path) => checkPath('output', path));
  if (paths.length === 0) throw badArgument('ERR_INVALID_VALUE', 'output', 'one path or more', output);
  return [...new Map(paths.map((path) => [resolve(path), path])).values()];
}

/** Refuses options that would have no effect, before the long work of measuring a film. */
function refuseUnused(input: string, outputs: string[], options: ExportBarcodeOptions): void {
  if (isBarcodeFile(input))
    refuseOptions(options, MEASURING_OPTIONS, 'is for measuring a video, not for a saved barcode');
  if (!outputs.some(isBarcodeFile))
    refuseOptions(options, ['thumbnails', 'meta'], 'is kept only in JSON; add an output whose name ends in .json');
  if (outputs.every(isBarcodeFile))
    refuseOptions(options, DRAWING_OPTIONS, 'is for a picture; add an output whose name ends in .png');
  if (options.layout === 'stripes') refuseOptions(options, ['framesPerColumn'], 'does not go with the stripes layout');
}

function drawingOf({ layout, framesPerColumn, width, height, signal }: ExportBarcodeOptions): RenderBarcodeOptions {
  if (layout !== undefined) checkChoice('layout', layout, BARCODE_LAYOUTS);
  for (const [name, size] of Object.entries({ framesPerColumn, width, height }))
    if (size !== undefined) checkInteger(name, size, { min: 1 });
  if (layout === 'folded' || framesPerColumn !== undefined) return { layout, framesPerColumn, width, height, signal };
  return {
    layout: 'stripes',
    width: width ?? STRIPES_SIZE.width,
    height: height ?? STRIPES_SIZE.height,
    signal,
  };
}

/**
 * Measures a film once and writes its barcode to each output, as `tristim barcode` does. An option that affects none of
 * the outputs is an error.
 *
 * @param input - A video, or a barcode saved as `.json`.
 * @param output - Picture files, and `.json` files in KALMUS's format.
 * @example
 * await exportBarcode('film.mkv', ['film.png', 'film.json'], { every: 2 });
 */
export async function exportBarcode(
  input: string,
  output: string | readonly string[],
  options: ExportBarcodeOptions = {},
): Promise<Barcode> {
  beginTask(options);
  const { meta = {}, force, signal } = options;
  const outputs = checkOutputs(output);
  refuseUnused(checkPath('input', input), outputs, options);
  for (const [key, text] of Object.entries(checkRecord('meta', meta))) checkString(`meta.${key}`, text);
  const drawing = drawingOf(options);
  for (const path of outputs) {
    if (isBarcodeFile(path)) await checkOutputPath(path, { force, inputs: [input] });
    else await checkPictureOutput(input, path, options);
  }

  const barcode = await barcodeOf(input, { ...options, ...subtask(options, 0, 0.98) });
  barcode.metadata = { ...barcode.metadata, ...meta };
  for (const path of outputs) {
    if (isBarcodeFile(path)) await writeBarcodeProtectingInputs([input], path, barcode, { force, signal });
    else await savePicture(input, path, await renderBarcode(barcode, drawing), options);
  }
  options.onProgress?.(1);
  return barcode;
}
