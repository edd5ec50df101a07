import {
  edgeContrast,
  findBrightSpots,
  findExtremes,
  grabCut,
  histogram,
  kmeans,
  meanColor,
  medianColor,
  modeColor,
  regionColors,
  regionGraph,
  regionMask,
  selectPixels,
  watershed,
} from '../analysis';
import { decodeSrgb, encodeSrgb } from '../color/spaces';
import { type Color, createImage, type Image } from '../core/image';
import { runJob } from '../core/job';
import type { TaskOptions } from '../core/task';
import type { Barcode } from './barcode';

/** How one frame becomes one sample. */
export interface Method extends Pick<Barcode, 'type' | 'region' | 'metric' | 'linear'> {
  adaptive: boolean;
  seed: number;
}

/** A mean that is a whole number must not be truncated to the one below by rounding error. */
const ROUNDING_ERROR = 1e-9;

/**
 * Returns the pixels of the region whose total contrast with its neighbours is highest or lowest. The first wins a tie.
 */
async function regionByContrast(frame: Image, { region, adaptive }: Method, task: TaskOptions): Promise<Image> {
  const labels = await watershed(frame, { ...task, adaptive });
  const graph = await regionGraph(frame, labels, task);
  const ratios = await edgeContrast(await regionColors(frame, labels, task), graph, task);
  const sums = new Float64Array(labels.count);
  graph.edges.forEach(({ a, b }, i) => [a, b].forEach((label) => (sums[label]! += ratios[i]!)));
  const best = sums.reduce((x, y) => (region === 'high-contrast' ? Math.max(x, y) : Math.min(x, y)));
  return selectPixels(frame, await regionMask(labels, sums.indexOf(best), task), task);
}

async function chosenPixels(frame: Image, method: Method, task: TaskOptions): Promise<Image> {
  const { region, seed } = method;
  if (region === 'whole-frame') return frame;
  if (region === 'high-contrast' || region === 'low-contrast') return regionByContrast(frame, method, task);
  const part = await selectPixels(frame, await grabCut(frame, { ...task, seed }), {
    ...task,
    invert: region === 'background',
  });
  return part.width === 0 ? frame : part;
}

/** Returns the mean in linear light, encoded as sRGB again and rounded. */
async function linearMean(pixels: Image, task: TaskOptions): Promise<Color> {
  const counts = await histogram(pixels, task);
  return Array.from({ length: pixels.channels }, (_, c) => {
    const total = counts
      .subarray(256 * c, 256 * (c + 1))
      .reduce((sum, count, code) => sum + count * decodeSrgb(code / 255), 0);
    return Math.round(255 * encodeSrgb(total / (pixels.width * pixels.height)));
  });
}

async function statistic(pixels: Image, { metric, linear, seed }: Method, task: TaskOptions): Promise<Color> {
  switch (metric) {
    case 'median':
      return medianColor(pixels, task);
    case 'mode':
      return (await modeColor(pixels, task)).color;
    case 'top-dominant':
      return (await kmeans(pixels, { ...task, seed, clusters: Math.min(3, pixels.width * pixels.height) }))[0]!.color;
    case 'brightest':
      return (await findExtremes(pixels, task)).brightest.color;
    case 'bright':
      return (await findBrightSpots(pixels, { ...task, seed })).spots[0]?.color ?? meanColor(pixels, task);
    // Cluster centres weighted by their shares add up to the mean, so no clustering is needed.
    case 'weighted-dominant':
    case 'mean':
      return linear ? linearMean(pixels, task) : meanColor(pixels, task);
  }
}

export function isMean({ metric }: Pick<Method, 'metric'>): boolean {
  return metric === 'mean' || metric === 'weighted-dominant';
}

/** Measures an 8-bit RGB frame. The sample is truncated to whole codes, as in KALMUS. */
export async function measureFrame(frame: Image, method: Method, task: TaskOptions): Promise<Color> {
  let pixels = await chosenPixels(frame, method, task);
  const findsColor = method.metric === 'brightest' || method.metric === 'bright';
  if (method.type === 'brightness' && !findsColor) {
    const out = createImage({ ...pixels, channels: 1, depth: 'uint8' });
    await runJob('barcodeGray', { image: pixels, out }, task);
    pixels = out;
  }
  const color = (await statistic(pixels, method, task)).map((value) => Math.floor(value + ROUNDING_ERROR));
  if (method.type === 'color' || !findsColor) return color;
  return [Math.floor((299 * color[0]! + 587 * color[1]! + 114 * color[2]!) / 1000)];
}
