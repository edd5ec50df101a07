import { checkBoolean, checkInteger } from '../core/check';
import { convertImage } from '../core/convert';
import { checkImage, depthOf, type Image, type ImageInput } from '../core/image';
import { runJob } from '../core/job';
import { checkRect, type Rect } from '../core/mask';
import { type OutputOptions, prepareOutput } from '../core/output';
import { beginTask } from '../core/task';
import { checkSeed, createMask, type SeedOptions } from './selection';

export interface GrabCutOptions extends OutputOptions, SeedOptions {
  /**
   * A rectangle that contains the whole subject, with some background outside it. The default is the middle two thirds
   * of the width.
   */
  rect?: Rect;
  /** The number of iterations, from 1 to 100. The default is 3. */
  iterations?: number;
  /**
   * Runs OpenCV's GrabCut on every pixel, which takes many seconds and 215 bytes per pixel. The default is false: an
   * image of over 160,000 pixels is then segmented at a small size and refined up to full size, which is an
   * approximation.
   */
  fullResolution?: boolean;
}

function defaultRect({ width, height }: Image): Rect {
  return { x: Math.floor(width / 6), y: 0, width: Math.floor((2 * width) / 3), height: height - 1 };
}

/**
 * Separates a subject from its background with GrabCut. It returns a one-channel mask, 8-bit by default, that is white
 * on the subject. The mask may be empty. Transparent pixels count as background. The same `seed` gives the same mask.
 *
 * @see Rother, Kolmogorov and Blake, "GrabCut", 2004, doi:10.1145/1015706.1015720.
 * @example
 * const subject = await extractPalette(photo, { mask: await grabCut(photo) });
 */
export async function grabCut(image: ImageInput, options: GrabCutOptions = {}): Promise<Image> {
  beginTask(options);
  const source = checkImage('image', image);
  const rect = options.rect === undefined ? defaultRect(source) : checkRect('rect', options.rect, source);
  const settings = {
    iterations: checkInteger('iterations', options.iterations ?? 3, { min: 1, max: 100 }),
    fullResolution: checkBoolean('fullResolution', options.fullResolution ?? false),
    seed: checkSeed(options),
  };
  const out = prepareOutput(source, options, { channels: 1, depth: 'uint8' });
  const mask = createMask(source);
  if (rect.width * rect.height > 0)
    await runJob('grabCut', { image: source, mask: rect, ...settings, out: mask.data }, options);
  if (options.out === undefined && depthOf(out) === 'uint8') return mask;
  return convertImage(mask, { out, signal: options.signal });
}
