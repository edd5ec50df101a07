// Colours here are encoded sRGB, with white at 1.
import type { Correction } from '../../../typings/match';
import { deltaE } from '../../color';
import { decodeSrgb } from '../../color/spaces';
import { runJob } from '../../core/job';
import type { TaskOptions } from '../../core/task';
import { SRGB_TO_RELATIVE_XYZ, srgbCurve } from '../../transform/conversions';
import { applyMatrix, diagonal } from '../../space/primaries';
import { createProcessor } from '../../transform/processor';
import type { Transform } from '../../transform/types';

const NO_CHANGE: Correction = {
  lift: [0, 0, 0],
  power: [1, 1, 1],
  matrix: [...diagonal([1, 1, 1])],
  offset: [0, 0, 0],
};
/** A clipped channel says only that the light was at least, or at most, that much. */
const CLIPPED_WEIGHT = 0.15;

export function fitCorrection(
  seen: number[][],
  wanted: number[][],
  clipped: boolean[],
  { signal }: TaskOptions,
): Promise<Correction> {
  const trust = clipped.map((isClipped) => (isClipped ? CLIPPED_WEIGHT : 1));
  const args = { seen: seen.flat(), wanted: wanted.flat(), trust, toXyz: SRGB_TO_RELATIVE_XYZ };
  return runJob('fitCorrection', args, { signal });
}

export function correctionTransform(correction: Correction, strength: number): Transform {
  const weakened = (part: keyof Correction): number[] =>
    NO_CHANGE[part].map((neutral, i) => neutral + strength * (correction[part][i]! - neutral));
  return {
    type: 'group',
    transforms: [
      { type: 'cdl', offset: weakened('lift'), power: weakened('power') },
      srgbCurve('forward'),
      { type: 'matrix', matrix: weakened('matrix'), offset: weakened('offset') },
      srgbCurve('inverse'),
    ],
  };
}

/** Unlike `rgbToLab`, this takes colours outside the gamut. */
function labOf(color: number[]): number[] {
  const [x, y, z] = applyMatrix(SRGB_TO_RELATIVE_XYZ, color.map(decodeSrgb)).map((t) =>
    t > 216 / 24389 ? Math.cbrt(t) : (841 / 108) * t + 4 / 29,
  ) as [number, number, number];
  return [116 * y - 16, 500 * (x - y), 200 * (y - z)];
}

/** In CIEDE2000. */
export function errorsBetween(colors: number[][], wanted: number[][]): number[] {
  return colors.map((color, i) => deltaE(labOf(color), labOf(wanted[i]!), { space: 'lab' }));
}

/** With the transform's results clipped to sRGB. */
export async function errorsAfter(
  transform: Transform,
  colors: number[][],
  wanted: number[][],
  { signal }: TaskOptions,
): Promise<number[]> {
  const processor = await createProcessor(transform, { signal });
  const clip = (value: number): number => Math.min(Math.max(value, 0), 1);
  return errorsBetween(
    colors.map((color) => processor.applyColor(color).map(clip)),
    wanted,
  );
}
