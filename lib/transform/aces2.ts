// Rebuilds the built-in ACES 2.0 output transforms of OpenColorIO 2.4 from simple operations and the fixed function.
import {
  ACES_AP0,
  ACES_AP1,
  applyMatrix,
  diagonal,
  inverse,
  type Matrix3,
  multiply,
  P3_D65,
  type Primaries,
  REC2020,
  REC709,
  rgbToXyz,
} from '../space/primaries';
import type { Transform } from './types';

export const ACES2_FUNCTION = 'ACES2_OutputTransform';

interface Output {
  /** What follows the luminance in its name. */
  name: string;
  nits: number;
  /** The gamut and white that it renders to. */
  limit: Primaries;
  /**
   * The matrix from the display's RGB to XYZ. If its white differs, the picture is dimmed until the limiting white
   * fits.
   */
  encoding: Matrix3;
}

const VIDEO_PEAKS = [500, 1000, 2000, 4000];
/** A cinema's white is 48 nits where video's is 100, so its transforms are rendered brighter and then scaled. */
const CINEMA_PEAKS = [108, 300];
const CINEMA_SCALE = 0.48;

function atD60(primaries: Primaries): Primaries {
  return [...primaries.slice(0, 3), ACES_AP0[3]!];
}

function outputs(name: string, peaks: number[], limit: Primaries, display: Primaries = limit): Output[] {
  return peaks.map((nits) => ({ name, nits, limit, encoding: rgbToXyz(display) }));
}

function allOutputs(): Output[] {
  return [
    ...outputs('REC709', [100], REC709),
    ...outputs('P3-D65', [100, ...CINEMA_PEAKS, ...VIDEO_PEAKS], P3_D65),
    ...outputs('REC2020', VIDEO_PEAKS, REC2020),
    ...outputs('REC709-D60-in-REC709-D65', [100], atD60(REC709), REC709),
    ...outputs('REC709-D60-in-P3-D65', [100], atD60(REC709), P3_D65),
    ...outputs('REC709-D60-in-REC2020-D65', [100], atD60(REC709), REC2020),
    ...outputs('P3-D60-in-P3-D65', [100, 108, ...VIDEO_PEAKS], atD60(P3_D65), P3_D65),
    // The SDR cinema encoding has headroom for any white, so this one is not dimmed.
    ...outputs('P3-D60-in-XYZ-E', [100], atD60(P3_D65)),
    { name: 'P3-D60-in-XYZ-E', nits: 300, limit: atD60(P3_D65), encoding: diagonal([1, 1, 1]) },
    ...outputs('P3-D60-in-REC2020-D65', VIDEO_PEAKS, atD60(P3_D65), REC2020),
    ...outputs('REC2020-D60-in-REC2020-D65', VIDEO_PEAKS, atD60(REC2020), REC2020),
  ];
}

function clampTo(max: number): Transform {
  return { type: 'range', minIn: 0, maxIn: max, minOut: 0, maxOut: max };
}

function operationsOf({ nits, limit, encoding }: Output): Transform[] {
  const scale = CINEMA_PEAKS.includes(nits) ? CINEMA_SCALE : 1;
  const peak = nits / scale;
  // Three stops above the scene value at which the tone scale reaches the peak.
  const brightestScene = 8 * (128 + 384 * Math.log10(peak / 100));
  const toAp1 = multiply(inverse(rgbToXyz(ACES_AP1)), rgbToXyz(ACES_AP0));
  const white = applyMatrix(multiply(inverse(encoding), rgbToXyz(limit)), [1, 1, 1]);
  const gain = scale / Math.max(...white);
  return [
    { type: 'matrix', matrix: toAp1 },
    clampTo(brightestScene),
    { type: 'matrix', matrix: inverse(toAp1) },
    { type: 'fixedFunction', style: ACES2_FUNCTION, params: [peak, ...limit.flat()] },
    clampTo(peak / 100),
    { type: 'matrix', matrix: multiply(rgbToXyz(limit), diagonal([gain, gain, gain])) },
  ];
}

function styleOf({ name, nits }: Output): string {
  return `ACES-OUTPUT - ACES2065-1_to_CIE-XYZ-D65 - ${nits === 100 ? 'SDR' : 'HDR'}-${nits}nit-${name}_2.0`;
}

/** Maps the name of each built-in transform to a function that returns its operations. */
export function aces2Outputs(): Record<string, () => Transform[]> {
  return Object.fromEntries(allOutputs().map((output) => [styleOf(output), () => operationsOf(output)]));
}
