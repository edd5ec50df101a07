// The correction for a chart: a tone curve on each encoded channel, then a matrix and an offset in linear light. Light
// and sensor act linearly, and the curve undoes what the camera did afterwards.
import { decodeSrgb, encodeSrgb } from '../../color/spaces';
import type { TaskOptions } from '../../core/task';
import { SRGB_TO_RELATIVE_XYZ } from '../../transform/conversions';
import { applyMatrix } from '../../transform/primaries';
import type { Transform } from '../../transform/types';
import { minimizeSquares } from '../least-squares';
import { srgbCurve } from '../spaces';

/** Nine for the matrix, then three each for its offset, the curve's lift and the curve's power. */
type Parameters = readonly number[];

const NO_CHANGE: Parameters = [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1, 1, 1];
const FLOORS = NO_CHANGE.map((_, p) => (p < 15 ? -Infinity : 0.2));
/** In ΔE for each unit of change. Offset, lift and power can mimic each other on 24 patches, yet differ outside them. */
const RESTRAINTS = NO_CHANGE.map((_, p) => (p < 9 ? 0.01 : p < 12 ? 60 : p < 15 ? 15 : 2));
/** In ΔE. A patch that misses by more, under a thumb or a glint, loses its say. */
const OUTLIER_SCALE = 4;
/** A clipped channel says only that the light was at least, or at most, that much. */
const CLIPPED_WEIGHT = 0.15;

function partsOf(parameters: Parameters): Record<'matrix' | 'offset' | 'lift' | 'power', number[]> {
  return {
    matrix: parameters.slice(0, 9),
    offset: parameters.slice(9, 12),
    lift: parameters.slice(12, 15),
    power: parameters.slice(15),
  };
}

/** In linear light. */
function correct(colors: number[][], parameters: Parameters): number[][] {
  const { matrix, offset, lift, power } = partsOf(parameters);
  const tone = (value: number, c: number): number => {
    const lifted = value + lift[c]!;
    return decodeSrgb(lifted > 0 ? lifted ** power[c]! : lifted);
  };
  return colors.map((color) => applyMatrix(matrix, color.map(tone)).map((light, c) => light + offset[c]!));
}

/** Unlike `rgbToLab`, this takes colours outside the gamut. */
export function labOfLinear(rgb: number[]): number[] {
  const [x, y, z] = applyMatrix(SRGB_TO_RELATIVE_XYZ, rgb).map((t) =>
    t > 216 / 24389 ? Math.cbrt(t) : (841 / 108) * t + 4 / 29,
  ) as [number, number, number];
  return [116 * y - 16, 500 * (x - y), 200 * (y - z)];
}

/** Colours are encoded sRGB, with white at 1. */
export async function fitCorrection(
  seen: number[][],
  wanted: number[][],
  clipped: boolean[],
  task: TaskOptions,
): Promise<Parameters> {
  const targets = wanted.map((color) => labOfLinear(color.map(decodeSrgb)));
  const missesOf = (parameters: Parameters): number[][] =>
    correct(seen, parameters).map((color, i) => {
      const [, a, b] = targets[i]!;
      // As in CIEDE2000, a miss in colour shows less on a vivid patch.
      const tolerance = 1 + 0.02 * Math.hypot(a!, b!);
      return labOfLinear(color).map((value, axis) => (value - targets[i]![axis]!) / (axis === 0 ? 1 : tolerance));
    });

  const trust: number[] = clipped.map((isClipped) => (isClipped ? CLIPPED_WEIGHT : 1));
  let weights = trust;
  const light = (colors: number[][], c: number): number =>
    colors.reduce((sum, color) => sum + Math.max(decodeSrgb(color[c]!), 1e-4), 0);
  let parameters: Parameters = NO_CHANGE.map((value, p) =>
    p < 9 ? (value * light(wanted, p % 3)) / light(seen, p % 3) : value,
  );
  for (let round = 0; round < 3; round++) {
    const residualsOf = (trial: Parameters): Float64Array => {
      const residuals = new Float64Array(3 * seen.length + trial.length);
      missesOf(trial).forEach((miss, i) =>
        miss.forEach((part, axis) => (residuals[3 * i + axis] = part * weights[i]!)),
      );
      trial.forEach((value, p) => (residuals[3 * seen.length + p] = RESTRAINTS[p]! * (value - NO_CHANGE[p]!)));
      return residuals;
    };
    parameters = await minimizeSquares(residualsOf, parameters, FLOORS, task);
    weights = missesOf(parameters).map((miss, i) => trust[i]! / (1 + (Math.hypot(...miss) / OUTLIER_SCALE) ** 2));
  }
  return parameters;
}

export function weaken(parameters: Parameters, strength: number): Parameters {
  return parameters.map((value, p) => NO_CHANGE[p]! + strength * (value - NO_CHANGE[p]!));
}

export function applyCorrection(colors: number[][], parameters: Parameters): number[][] {
  return correct(colors, parameters).map((color) => color.map(encodeSrgb));
}

export function correctionTransform(parameters: Parameters): Transform {
  const { matrix, offset, lift, power } = partsOf(parameters);
  return {
    type: 'group',
    transforms: [
      { type: 'cdl', offset: lift, power },
      srgbCurve('forward'),
      { type: 'matrix', matrix, offset },
      srgbCurve('inverse'),
    ],
  };
}
