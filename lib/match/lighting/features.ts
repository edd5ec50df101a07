import { createError } from '../../core/errors';
import { checkImage, type Image, type ImageInput } from '../../core/image';
import { runJob } from '../../core/job';
import type { Rect } from '../../core/mask';
import { beginTask, subtask, type TaskOptions } from '../../core/task';
import { programOf } from '../chain';
import { deviationsOf } from '../gaussian';
import { intoLab } from '../spaces';

const CORNER_SHARE = 0.1;
const CORNERS_USED = 3;
export const FEATURE_COUNT = 6 * CORNERS_USED;

export function cornersOf({ width, height }: Pick<Image, 'width' | 'height'>): Rect[] {
  const side = Math.max(1, Math.floor(Math.min(width, height) * CORNER_SHARE));
  return [0, height - side].flatMap((y) => [0, width - side].map((x) => ({ x, y, width: side, height: side })));
}

function whiteness([l, a, b]: number[]): number {
  return l! / 255 - Math.hypot(a! - 128, b! - 128) / 128;
}

/**
 * Returns 18 numbers that describe the lighting on the backdrop of an sRGB photograph.
 *
 * It measures a square in each corner, a tenth of the shorter side, and skips transparent corners. The three whitest
 * each give six numbers, whitest first: the means of L, a and b, then their standard deviations. The units are those of
 * 8-bit Lab (2.55 × L*, a* + 128 and b* + 128), unrounded.
 */
export async function lightingFeatures(image: ImageInput, options: TaskOptions = {}): Promise<number[]> {
  beginTask(options);
  const picture = checkImage('image', image);
  const program = await programOf(intoLab(), options);
  const corners: number[][] = [];
  for (const [i, mask] of cornersOf(picture).entries()) {
    const moments = await runJob(
      'measureMoments',
      { image: picture, mask, program },
      subtask(options, i / 4, (i + 1) / 4),
    );
    if (moments.count > 0) corners.push([...moments.mean, ...deviationsOf(moments)].map((value) => 255 * value));
  }
  if (corners.length === 0)
    throw createError('ERR_NO_PIXELS', 'all four corners are transparent, so they show no lighting');
  corners.sort((a, b) => whiteness(b) - whiteness(a));
  return Array.from({ length: CORNERS_USED }, (_, i) => corners[Math.min(i, corners.length - 1)]!).flat();
}
