import {
  alignGlobal,
  alignLocal,
  brightnessString,
  crossCorrelation,
  hueString,
  localCrossCorrelation,
  nrmseSimilarity,
  ssimSimilarity,
} from '../compare';
import { DEFAULT_SSIM_WINDOW, DEFAULT_TILES } from '../compare/similarity';
import { createError } from '../core/errors';
import { createImage, type Image } from '../core/image';
import { runJob } from '../core/job';
import { beginTask, createPacer, subtask, type TaskOptions } from '../core/task';
import { type Barcode, checkSamples, roundHalfEven } from './barcode';
import { renderBarcode } from './render';

export interface CompareBarcodesOptions extends TaskOptions {
  /** The frames in each column of the folded barcodes that the four image measures compare. The default is 160. */
  framesPerColumn?: number;
}

/** Similarity scores. Each is the normalised result of the function with that name, and is 1 for identical barcodes. */
export interface BarcodeScores {
  nrmseSimilarity: number;
  ssimSimilarity: number;
  crossCorrelation: number;
  localCrossCorrelation: number;
  alignGlobal: number;
  alignLocal: number;
}

/**
 * This is the tile height in columns of 160. Without it, a short picture's tiles would be single pixels with no detail
 * to correlate.
 */
const LEAST_TILE_HEIGHT = 4;
const SYMBOLS_A_TURN = 4096;

async function stretched(image: Image, width: number, height: number, task: TaskOptions): Promise<Image> {
  const out = createImage({ width, height, channels: image.channels, depth: 'uint8' });
  await runJob('resizeFrame', { image, out }, task);
  return out;
}

/**
 * Draws both barcodes at the same size, as KALMUS does. Films too short to fill SSIM's window are stretched to a
 * square.
 */
async function picturesOf(pair: Image[], { signal, framesPerColumn }: CompareBarcodesOptions): Promise<Image[]> {
  const task = { signal };
  const folded = await Promise.all(pair.map((samples) => renderBarcode(samples, { signal, framesPerColumn })));
  const { width, height } = folded.reduce((a, b) => (b.data.length > a.data.length ? b : a));
  if (Math.min(width, height) >= DEFAULT_SSIM_WINDOW)
    return Promise.all(folded.map((picture) => stretched(picture, width, height, task)));
  const side = Math.max(DEFAULT_SSIM_WINDOW, Math.ceil(Math.sqrt(Math.max(...pair.map((samples) => samples.width)))));
  return Promise.all(
    pair.map(async (samples) =>
      renderBarcode(await stretched(samples, side * side, 1, task), { signal, framesPerColumn: side }),
    ),
  );
}

/** Returns the symbols of `length` evenly spaced samples. */
async function thinnedString(
  { data, width, channels }: Image,
  length: number,
  { signal }: TaskOptions,
): Promise<string> {
  const pace = createPacer(signal);
  let text = '';
  for (let first = 0; first < length; first += SYMBOLS_A_TURN) {
    const part = createImage({ width: Math.min(SYMBOLS_A_TURN, length - first), height: 1, channels, depth: 'uint8' });
    for (let i = 0; i < part.width; i++) {
      const at = roundHalfEven(((first + i) * (width - 1)) / Math.max(1, length - 1));
      for (let c = 0; c < channels; c++) part.data[i * channels + c] = data[at * channels + c]!;
    }
    text += channels === 3 ? hueString(part) : brightnessString(part);
    await pace();
  }
  return text;
}

/**
 * Scores how similar two barcodes of the same type are. They may differ in length: the smaller picture is stretched for
 * the image measures, and the longer film is subsampled for the alignments.
 *
 * @example
 * const { ssimSimilarity, alignGlobal } = await compareBarcodes(await createBarcode('cut1.mp4'), await createBarcode('cut2.mp4'));
 */
export async function compareBarcodes(
  a: Barcode,
  b: Barcode,
  options: CompareBarcodesOptions = {},
): Promise<BarcodeScores> {
  beginTask(options);
  const pair = [checkSamples('a', a), checkSamples('b', b)];
  if (a.type !== b.type)
    throw createError('ERR_INVALID_VALUE', `the barcodes must have one type, got "${a.type}" and "${b.type}"`);
  const task = { signal: options.signal };
  const pictures = (await picturesOf(pair, options)) as [Image, Image];
  const rows = Math.min(DEFAULT_TILES, Math.floor(pictures[0].height / LEAST_TILE_HEIGHT));
  const length = Math.min(...pair.map(({ width }) => width));
  const strings = [await thinnedString(pair[0]!, length, task), await thinnedString(pair[1]!, length, task)] as const;
  return {
    nrmseSimilarity: await nrmseSimilarity(...pictures, task),
    ssimSimilarity: await ssimSimilarity(...pictures, task),
    crossCorrelation: await crossCorrelation(...pictures, task),
    localCrossCorrelation: await localCrossCorrelation(...pictures, { ...task, rows }),
    alignGlobal: await alignGlobal(...strings, { ...subtask(options, 0, 0.5), normalize: true }),
    alignLocal: await alignLocal(...strings, { ...subtask(options, 0.5, 1), normalize: true }),
  };
}
