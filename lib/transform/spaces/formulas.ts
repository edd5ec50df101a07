// Conversions between described spaces, written as plain operations so that they need no config.
import { ACES2065, SRGB } from '../../space/catalog';
import { REFERENCE_WHITE_NITS } from '../../space/curves';
import { type ColorDescription, type Colorimetry, isSamePrimaries, isSameSpace } from '../../space/description';
import {
  BRADFORD,
  diagonal,
  inverse,
  multiply,
  type Primaries,
  REC2020,
  REC709,
  rgbToRgb,
  rgbToXyz,
} from '../../space/primaries';
import type { Profile } from '../../space/profile';
import { srgbCurve } from '../conversions';
import { invert } from '../invert';
import type { Transform } from '../types';

/** OpenColorIO's HDR built-ins have 100 nits at 1. */
const TO_REFERENCE_WHITE = diagonal(Array<number>(3).fill(100 / REFERENCE_WHITE_NITS));
const LOWEST_PEAK = REFERENCE_WHITE_NITS;
const HIGHEST_PEAK = 10000;

export function invertSteps(steps: readonly Transform[]): Transform[] {
  return steps.map((step) => invert(step)).reverse();
}

function decodeCurve({ transfer }: Colorimetry): Transform[] {
  if (transfer === 'linear') return [];
  if (transfer === 'srgb') return [srgbCurve('forward')];
  if (typeof transfer === 'number') return [{ type: 'exponent', value: transfer, negativeStyle: 'mirror' }];
  if (transfer === 'pq')
    return [
      { type: 'builtin', style: 'CURVE - ST-2084_to_LINEAR' },
      { type: 'matrix', matrix: TO_REFERENCE_WHITE },
    ];
  return [
    { type: 'builtin', style: 'DISPLAY - CIE-XYZ-D65_to_REC.2100-HLG-1000nit', direction: 'inverse' },
    { type: 'matrix', matrix: multiply(TO_REFERENCE_WHITE, inverse(rgbToXyz(REC2020))) },
  ];
}

function changePrimaries(from: Primaries, to: Primaries): Transform[] {
  return isSamePrimaries(from, to) ? [] : [{ type: 'matrix', matrix: rgbToRgb(from, to, BRADFORD) }];
}

/** Returns true if `toLinear` and `toSrgb` can take this space. */
export function hasFormula(space: ColorDescription | undefined): boolean {
  return (space?.colorimetry ?? space?.builtin) !== undefined;
}

/** Converts a space that has a formula to linear light with the given primaries. */
export function toLinear({ colorimetry, builtin, levels }: ColorDescription, primaries: Primaries): Transform[] {
  if (!colorimetry) return [{ type: 'builtin', style: builtin! }, ...toLinear(ACES2065, primaries)];
  const steps = [...decodeCurve(colorimetry), ...changePrimaries(colorimetry.primaries, primaries)];
  if (!levels) return steps;
  return [{ type: 'range', minIn: levels[0], maxIn: levels[1], minOut: 0, maxOut: 1, style: 'noClamp' }, ...steps];
}

/** Converts a space that has a formula to linear light, with no needless change of primaries. */
export function toOwnLight(space: ColorDescription): Transform[] {
  return toLinear(space, (space.colorimetry ?? ACES2065.colorimetry!).primaries);
}

/** Converts a space that has a formula to sRGB. Wider and brighter colours fall outside 0–1, and are not clipped. */
export function toSrgb(space: ColorDescription): Transform[] {
  return isSameSpace(space, SRGB) ? [] : [...toLinear(space, REC709), srgbCurve('inverse')];
}

/** Converts PQ or HLG to sRGB, with highlights rolled off and colours held to the gamut of `primaries`. */
export function toneMapToSrgb(space: ColorDescription, primaries: Primaries = REC709): Transform[] {
  const { peakNits } = space;
  const peak = peakNits === undefined ? {} : { peak: Math.min(Math.max(peakNits, LOWEST_PEAK), HIGHEST_PEAK) };
  return [
    ...toLinear(space, primaries),
    { type: 'toneMap', ...peak },
    ...changePrimaries(primaries, REC709),
    srgbCurve('inverse'),
  ];
}

/** Returns an ICC profile's conversion to sRGB as transforms, or undefined for a LUT-based profile. */
export function profileToSrgb({ isSrgb, curves, matrix }: Profile): Transform[] | undefined {
  if (isSrgb) return [];
  if (!curves || !matrix) return undefined;
  return [{ type: 'lut1d', values: Array.from(curves) }, { type: 'matrix', matrix }, srgbCurve('inverse')];
}
