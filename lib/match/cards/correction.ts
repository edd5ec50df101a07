// Colours here are encoded sRGB, with white at 1.
import type { Correction } from '../../../typings/match';
import { deltaE } from '../../color';
import { decodeSrgb } from '../../color/spaces';
import { SRGB_TO_RELATIVE_XYZ, srgbCurve } from '../../transform/conversions';
import { applyMatrix, diagonal, multiply } from '../../space/primaries';
import type { Transform } from '../../transform/types';
import { roundedList } from '../luts';

/** Returns the correction's steps up to the point where values are linear light. */
function stepsToLight({ lift, power, gain, flare, matrix, tables }: Correction): Transform[] {
  if (!tables) {
    return [
      { type: 'cdl', slope: lift.map((value) => 1 - value), offset: lift, power },
      srgbCurve('forward'),
      { type: 'matrix', matrix: multiply(matrix, diagonal(gain)), offset: applyMatrix(matrix, flare) },
    ];
  }
  const scale = 1 / (tables.high - tables.low);
  return [
    { type: 'matrix', matrix: diagonal([scale, scale, scale]), offset: -tables.low * scale },
    { type: 'lut1d', values: roundedList(tables.curves) },
    { type: 'lut3d', values: roundedList(tables.nodes), interpolation: 'tetrahedral' },
  ];
}

export function correctionTransform(correction: Correction): Transform {
  const { saturation } = correction;
  return {
    type: 'group',
    transforms: [...stepsToLight(correction), srgbCurve('inverse'), { type: 'cdl', saturation }],
  };
}

/** Unlike `rgbToLab`, this accepts colours outside the sRGB gamut. */
function labOf(color: number[]): number[] {
  const [x, y, z] = applyMatrix(SRGB_TO_RELATIVE_XYZ, color.map(decodeSrgb)).map((t) =>
    t > 216 / 24389 ? Math.cbrt(t) : (841 / 108) * t + 4 / 29,
  ) as [number, number, number];
  return [116 * y - 16, 500 * (x - y), 200 * (y - z)];
}

/** Returns the CIEDE2000 difference, or NaN if either colour is NaN. */
export function errorBetween(color: number[], wanted: number[]): number {
  if ([...color, ...wanted].some(Number.isNaN)) return NaN;
  return deltaE(labOf(color), labOf(wanted), { space: 'lab' });
}

/** Returns the error after clipping the result to sRGB, as a file would. */
export function errorAfter(result: number[], wanted: number[]): number {
  return errorBetween(
    result.map((value) => Math.min(Math.max(value, 0), 1)),
    wanted,
  );
}
