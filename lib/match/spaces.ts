// Transforms to and from the colour spaces that the methods work in. Each call makes new objects, since callers may
// keep or change them.
import type { Depth } from '../core/image';
import { LUMA_WEIGHTS, SRGB_TO_RELATIVE_XYZ, srgbCurve } from '../transform/conversions';
import { applyMatrix, diagonal, inverse, type Matrix3, multiply } from '../space/primaries';
import type { Transform } from '../transform/types';

/** The value of a and b for a grey. */
export const NEUTRAL = 128 / 255;
const [A_SCALE, B_SCALE] = [500 / 1.16 / 255, 200 / 1.16 / 255];
/** Converts the companded X, Y and Z to L / 100, a / 255 and b / 255. */
const OPPONENTS: Matrix3 = [0, 1, 0, A_SCALE, -A_SCALE, 0, 0, B_SCALE, -B_SCALE];

const RGB_TO_LMS: Matrix3 = [0.3811, 0.5783, 0.0402, 0.1967, 0.7244, 0.0782, 0.0241, 0.1288, 0.8444];
const LOG_LMS_TO_LAB: Matrix3 = multiply(diagonal([3, 6, 2].map((n) => n ** -0.5)), [1, 1, 1, 1, 1, -2, 1, -1, 0]);
const BLACK_STAND_IN = 1 / 255;

type Direction = 'forward' | 'inverse';

function matrix(entries: Matrix3, offset: number[] = [0, 0, 0]): Transform {
  return { type: 'matrix', matrix: [...entries], offset };
}

function clip(): Transform {
  return { type: 'range', minIn: 0, maxIn: 1, minOut: 0, maxOut: 1 };
}

function labCurve(direction: Direction): Transform {
  return { type: 'exponentWithLinear', gamma: 3, offset: 0.16, direction };
}

export function intoLuma(): Transform[] {
  return [matrix([...LUMA_WEIGHTS.bt709, ...LUMA_WEIGHTS.bt709, ...LUMA_WEIGHTS.bt709])];
}

/** Converts sRGB to CIELAB on the 8-bit scale divided by 255, without rounding. */
export function intoLab(): Transform[] {
  return [
    clip(),
    srgbCurve('forward'),
    matrix(SRGB_TO_RELATIVE_XYZ),
    labCurve('inverse'),
    matrix(OPPONENTS, [0, NEUTRAL, NEUTRAL]),
  ];
}

export function outOfLab(): Transform[] {
  const back = inverse(OPPONENTS);
  return [
    clip(),
    matrix(back, applyMatrix(back, [0, -NEUTRAL, -NEUTRAL])),
    labCurve('forward'),
    matrix(inverse(SRGB_TO_RELATIVE_XYZ)),
    clip(),
    srgbCurve('inverse'),
  ];
}

/** Zero has no logarithm, so zero and negative values become one 8-bit code. Darker values above zero are kept. */
function liftZeros(depth: Depth): Transform[] {
  const floor = (level: number): Transform => ({ type: 'range', minIn: level, minOut: level });
  if (depth === 'uint8') return [floor(BLACK_STAND_IN)];
  // A logarithm and its inverse cancel out, except for a toe that rises to the stand-in value at zero.
  const toeEnd = 2 ** -20;
  return [
    floor(0),
    { type: 'logCamera', base: 2, linSideBreak: toeEnd, linearSlope: Math.log2(toeEnd / BLACK_STAND_IN) / toeEnd },
    { type: 'log', base: 2, direction: 'inverse' },
  ];
}

/**
 * Converts to Ruderman's lαβ, as Reinhard, Ashikhmin, Gooch and Shirley use it in "Color transfer between images",
 * 2001.
 */
export function intoLogOpponents(depth: Depth): Transform[] {
  return [...liftZeros(depth), matrix(RGB_TO_LMS), { type: 'log', base: 10 }, matrix(LOG_LMS_TO_LAB)];
}

/**
 * This uses the computed inverse. The one printed in the paper would shift an unchanged picture by over one code value.
 */
export function outOfLogOpponents(): Transform[] {
  return [
    matrix(inverse(LOG_LMS_TO_LAB)),
    { type: 'log', base: 10, direction: 'inverse' },
    matrix(inverse(RGB_TO_LMS)),
  ];
}
