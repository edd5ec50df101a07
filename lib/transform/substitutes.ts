import type { NativeTransform } from '../../typings/transform';
import { createPacer } from '../core/task';
import { ACES2_FUNCTION, aces2Outputs } from './aces2';
import { HALF_COUNT, HALF_INFINITY, halfValue } from './halves';
import { normalizeTransform } from './normalize';
import {
  ACES_AP0,
  ARRI_WIDE_GAMUT_4,
  BRADFORD,
  CANON_CINEMA_GAMUT,
  CAT02,
  diagonal,
  inverse,
  P3_D65,
  type Primaries,
  REC2020,
  REC709,
  rgbToRgb,
  rgbToXyz,
} from '../space/primaries';
import { copyTables } from './tables';
import type { Transform } from './types';

const SRGB_CURVE: Transform = {
  type: 'exponentWithLinear',
  gamma: 2.4,
  offset: 0.055,
  negativeStyle: 'mirror',
  direction: 'inverse',
};

function gammaCurve(value: number): Transform {
  return { type: 'exponent', value, negativeStyle: 'mirror', direction: 'inverse' };
}

function display(primaries: Primaries, curve: Transform): Transform[] {
  return [{ type: 'matrix', matrix: inverse(rgbToXyz(primaries)) }, curve];
}

function canonCurve(name: string): Transform[] {
  return [
    { type: 'builtin', style: `CANON_${name}-CGAMUT_to_ACES2065-1` },
    { type: 'matrix', matrix: rgbToRgb(ACES_AP0, CANON_CINEMA_GAMUT, CAT02) },
  ];
}

/** The curve is from the ARRI LogC4 specification, 2022. */
function logC4Curve(): Transform {
  const gain = (2 ** 18 - 16) / 117.45;
  const span = (1023 - 95) / 1023;
  const black = 95 / 1023;
  return {
    type: 'logCamera',
    logSideSlope: span / 14,
    logSideOffset: black - (6 * span) / 14,
    linSideSlope: gain,
    linSideOffset: 64,
    linSideBreak: (2 ** (6 - (14 * black) / span) - 64) / gain,
    direction: 'inverse',
  };
}

/** This is the half float 12. Apple's curve exceeds the largest float before it. */
const HALF_TWELVE = 0x4a00;

/**
 * The curve is from the Apple Log Profile white paper, 2023. No operation has its square-root toe, so it is a table.
 */
async function appleLogCurve(): Promise<Transform> {
  const pace = createPacer(undefined);
  const [floor, toeGain, toeEnd] = [-0.05641088, 47.28711236, 0.01];
  const [beta, gamma, delta] = [0.00964052, 0.08550479, 0.69336945];
  const largestFloat = 3.4e38;
  const values = new Float32Array(HALF_COUNT).fill(floor).fill(largestFloat, 0, HALF_INFINITY + 1);
  for (let bits = 0; bits < HALF_TWELVE; bits++) {
    const code = halfValue(bits);
    const linear =
      code < toeGain * (toeEnd - floor) ** 2 ? Math.sqrt(code / toeGain) + floor : 2 ** ((code - delta) / gamma) - beta;
    values[bits] = Math.min(linear, largestFloat);
    if (bits % 1024 === 0) await pace();
  }
  return { type: 'lut1d', values, channels: 1, halfDomain: true };
}

const XYZ_TO = 'DISPLAY - CIE-XYZ-D65_to_';

const PQ_FUNCTION = 'Lin_TO_PQ';
const PQ_CURVE: Transform = { type: 'fixedFunction', style: PQ_FUNCTION };
const HLG_CURVE: Transform = { type: 'builtin', style: 'CURVE - HLG-OETF' };
const HLG_GAMMA = 1.2;

/** OpenColorIO 2.1 has these too, but clamps the negatives that 2.4 mirrors. */
const MIRRORED_SINCE_2_4: Readonly<Record<string, () => Transform[]>> = {
  'CURVE - LINEAR_to_ST-2084': () => [PQ_CURVE],
  'CURVE - ST-2084_to_LINEAR': () => [{ ...PQ_CURVE, direction: 'inverse' }],
  [`${XYZ_TO}REC.2100-PQ`]: () => display(REC2020, PQ_CURVE),
  [`${XYZ_TO}ST2084-P3-D65`]: () => display(P3_D65, PQ_CURVE),
  // The display's peak is 10 in XYZ, and the curve's is 3.
  [`${XYZ_TO}REC.2100-HLG-1000nit`]: () => [
    ...display(REC2020, { type: 'matrix', matrix: diagonal(Array<number>(3).fill(3 ** HLG_GAMMA / 10)) }),
    { type: 'fixedFunction', style: 'REC2100_Surround', params: [1 / HLG_GAMMA] },
    HLG_CURVE,
  ],
};

const SUBSTITUTES: Readonly<Record<string, () => Transform[] | Promise<Transform[]>>> = {
  [`${XYZ_TO}DisplayP3`]: () => display(P3_D65, SRGB_CURVE),
  [`${XYZ_TO}DisplayP3-HDR`]: () => display(P3_D65, SRGB_CURVE),
  [`${XYZ_TO}sRGB - MIRROR NEGS`]: () => display(REC709, SRGB_CURVE),
  [`${XYZ_TO}G2.2-REC.709 - MIRROR NEGS`]: () => display(REC709, gammaCurve(2.2)),
  [`${XYZ_TO}REC.1886-REC.709 - MIRROR NEGS`]: () => display(REC709, gammaCurve(2.4)),
  [`${XYZ_TO}REC.1886-REC.2020 - MIRROR NEGS`]: () => display(REC2020, gammaCurve(2.4)),
  [`${XYZ_TO}G2.6-P3-D65 - MIRROR NEGS`]: () => display(P3_D65, gammaCurve(2.6)),
  [`${XYZ_TO}DCDM-D65`]: () => [
    { type: 'matrix', matrix: diagonal(Array<number>(3).fill(48 / 52.37)) },
    { type: 'exponent', value: 2.6, direction: 'inverse' },
  ],
  [`${XYZ_TO}ST2084-DCDM-D65`]: () => [PQ_CURVE],
  // The addon has kernels for these two, under the same names.
  'CURVE - HLG-OETF': () => [HLG_CURVE],
  'CURVE - HLG-OETF-INVERSE': () => [{ type: 'builtin', style: 'CURVE - HLG-OETF-INVERSE' }],
  'CURVE - CANON_CLOG2_to_LINEAR': () => canonCurve('CLOG2'),
  'CURVE - CANON_CLOG3_to_LINEAR': () => canonCurve('CLOG3'),
  'ARRI_LOGC4_to_ACES2065-1': () => [
    logC4Curve(),
    { type: 'matrix', matrix: rgbToRgb(ARRI_WIDE_GAMUT_4, ACES_AP0, CAT02) },
  ],
  'CURVE - APPLE_LOG_to_LINEAR': async () => [await appleLogCurve()],
  'APPLE_LOG_to_ACES2065-1': async () => [
    await appleLogCurve(),
    { type: 'matrix', matrix: rgbToRgb(REC2020, ACES_AP0, BRADFORD) },
  ],
};

let everySubstitute: typeof SUBSTITUTES | undefined;

function substitutes(): typeof SUBSTITUTES {
  return (everySubstitute ??= { ...SUBSTITUTES, ...MIRRORED_SINCE_2_4, ...aces2Outputs() });
}

export function substitutedStyles(): string[] {
  return Object.keys(substitutes());
}

/**
 * Returns a replacement for a built-in transform of OpenColorIO 2.2 to 2.5, made of operations that 2.1 or the addon
 * provides.
 */
export async function substituteFor(style: string): Promise<NativeTransform | undefined> {
  const build = Object.entries(substitutes()).find(([name]) => name.toLowerCase() === style.toLowerCase())?.[1];
  if (!build) return undefined;
  const transform = normalizeTransform(await build());
  await copyTables(transform, {});
  return transform;
}

export function isMirroredSince24(style: string): boolean {
  return Object.keys(MIRRORED_SINCE_2_4).some((name) => name.toLowerCase() === style.toLowerCase());
}

/** Returns a replacement for a fixed function of OpenColorIO 2.4, if the addon provides it. */
export function substituteForFunction(style: string, params: readonly number[]): NativeTransform | undefined {
  if (![ACES2_FUNCTION, PQ_FUNCTION].some((name) => name.toLowerCase() === style.toLowerCase())) return undefined;
  return normalizeTransform([{ type: 'fixedFunction', style, params }], style);
}
