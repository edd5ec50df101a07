// Draws analysis results as images, for the commands and the report.
import { hexToRgb } from '../color';
import { convertImage } from '../core/convert';
import { createImage, depthOf, hasAlpha, type Image, isGray } from '../core/image';
import { runJob } from '../core/job';
import type { TaskOptions } from '../core/task';
import type { Labels } from './labels';
import { type Swatch, toRgb } from './palette';
import type { RegionColor } from './regions';

const STRIP = { width: 800, height: 100, leastBand: 4 };

/** Draws a band for each swatch, as wide as its share but never too thin to see. */
export function drawStrip(swatches: readonly Swatch[]): Image {
  const width = Math.max(STRIP.width, 2 * STRIP.leastBand * swatches.length);
  const strip = createImage({ width, height: STRIP.height, channels: 3, depth: 'uint8' });
  let [x, end] = [0, 0];
  for (const { hex, share } of swatches) {
    end += STRIP.leastBand + share * (width - STRIP.leastBand * swatches.length);
    for (const rgb = hexToRgb(hex); x < Math.round(end); x++) strip.data.set(rgb, 3 * x);
  }
  for (let y = 1; y < strip.height; y++) strip.data.copyWithin(3 * width * y, 0, 3 * width);
  return strip;
}

/** Paints each region in its mean colour, with outlines. Alpha is kept. */
export async function paintRegions(
  image: Image,
  labels: Labels,
  regions: RegionColor[],
  task: TaskOptions,
): Promise<Image> {
  const colors = new Uint8Array(3 * labels.count);
  for (const { label, mean } of regions) colors.set(toRgb(mean, depthOf(image)).map(Math.round), 3 * label);
  const out = await convertImage(image, { channels: hasAlpha(image) ? 4 : 3, depth: 'uint8', signal: task.signal });
  await runJob('paintRegions', { labels: labels.data, colors, out }, task);
  return out;
}

/** Returns a copy of the image that is transparent outside the mask. */
export async function cutOut(image: Image, mask: Image, task: TaskOptions): Promise<Image> {
  const out = await convertImage(image, { channels: isGray(image) ? 2 : 4, signal: task.signal });
  await runJob('clearUnselected', { image: out, mask }, task);
  return out;
}

/** Returns an 8-bit copy, scaled down by averaging if a side is longer than `longestSide`. */
export async function thumbnail(image: Image, longestSide: number, task: TaskOptions): Promise<Image> {
  const bytes = await convertImage(image, { depth: 'uint8', signal: task.signal });
  const scale = longestSide / Math.max(image.width, image.height);
  if (scale >= 1) return bytes;
  const side = (length: number): number => Math.max(1, Math.round(length * scale));
  const out = createImage({
    width: side(image.width),
    height: side(image.height),
    channels: image.channels,
    depth: 'uint8',
  });
  await runJob('shrinkImage', { image: bytes, out }, task);
  return out;
}
