// Every type of transform, in each of its styles and directions.
import { invert, type Transform } from '../../lib';
import { halfValue } from '../../lib/transform/halves';
import { type Case, cube, curves, SCENE_COLORS, UNIT_COLORS } from './support';

const bothWays = (name: string, transform: Transform, colors?: Case[2], backwards = colors): Case[] => [
  [name, transform, colors],
  [`${name}, inverted`, invert(transform), backwards],
];
const fixed = (style: string, params?: number[]): Transform => ({ type: 'fixedFunction', style, params });

const halfCurve = Float32Array.from({ length: 65536 }, (_, bits) => {
  const size = halfValue(Math.min(bits & 0x7fff, 0x7bff));
  return (bits & 0x8000 ? -0.5 : 1) * size ** 0.4;
});
const cdl = {
  type: 'cdl',
  slope: [1.2, 1, 0.8],
  offset: [0.02, 0, -0.05],
  power: [1.3, 1, 0.8],
  saturation: 1.2,
} as const;
const zone = { rgb: [1.2, 1, 0.9], master: 1.1 };
const points = [
  [0, 0.02],
  [0.3, 0.2],
  [0.6, 0.7],
  [1, 1.1],
];
const REC709_AT_100_NITS = [100, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329];

export const CASES: Case[] = [
  ['nothing', []],
  ...bothWays('allocation', { type: 'allocation', allocation: 'lg2', vars: [-8, 5, 0.004] }, SCENE_COLORS, UNIT_COLORS),
  ...bothWays('builtin', { type: 'builtin', style: 'ACEScc_to_ACES2065-1' }, UNIT_COLORS),
  ...bothWays('builtin HLG', { type: 'builtin', style: 'CURVE - HLG-OETF' }),
  ...bothWays('cdl', cdl),
  ...bothWays('cdl that clamps', { ...cdl, style: 'asc' }),
  ...bothWays('colorSpace', { type: 'colorSpace', src: 'sRGB', dst: 'ACEScct' }, undefined, UNIT_COLORS),
  ...(['clamp', 'mirror', 'passThru'] as const).flatMap((negativeStyle) =>
    bothWays(`exponent, ${negativeStyle}`, { type: 'exponent', value: [2.2, 1, 0.5, 1.5], negativeStyle }),
  ),
  ...(['linear', 'mirror'] as const).flatMap((negativeStyle) =>
    bothWays(`exponentWithLinear, ${negativeStyle}`, {
      type: 'exponentWithLinear',
      gamma: 2.4,
      offset: 0.055,
      negativeStyle,
    }),
  ),
  ...(['linear', 'video', 'log'] as const).flatMap((style) => [
    ...bothWays(`exposureContrast, ${style}`, {
      type: 'exposureContrast',
      style,
      exposure: 0.7,
      contrast: 1.2,
      gamma: 1.1,
      pivot: 0.25,
      logExposureStep: 0.07,
    }),
    ...bothWays(`gradingPrimary, ${style}`, {
      type: 'gradingPrimary',
      style,
      ...Object.fromEntries(['contrast', 'gamma', 'gain', 'brightness', 'exposure'].map((name) => [name, zone])),
      offset: { master: 0.02 },
      lift: { master: 0.03 },
      saturation: 1.3,
      clampWhite: 3,
    }),
    ...bothWays(`gradingRgbCurve, ${style}`, { type: 'gradingRgbCurve', style, red: { points }, master: { points } }),
    ...bothWays(`gradingTone, ${style}`, {
      type: 'gradingTone',
      style,
      ...Object.fromEntries(['blacks', 'shadows', 'midtones', 'highlights', 'whites'].map((name) => [name, zone])),
      sContrast: 1.2,
    }),
  ]),
  ...['ACES_RedMod03', 'ACES_RedMod10', 'ACES_Glow03', 'ACES_Glow10', 'ACES_DarkToDim10'].flatMap((style) =>
    bothWays(style, fixed(style), SCENE_COLORS, UNIT_COLORS),
  ),
  ...bothWays(
    'ACES_GamutComp13',
    fixed('ACES_GamutComp13', [1.147, 1.264, 1.312, 0.815, 0.803, 0.88, 1.2]),
    SCENE_COLORS,
    UNIT_COLORS,
  ),
  ...bothWays('REC2100_Surround', fixed('REC2100_Surround', [0.8]), SCENE_COLORS),
  ...['RGB_TO_HSV', 'XYZ_TO_xyY', 'XYZ_TO_uvY', 'XYZ_TO_LUV'].flatMap((style) =>
    bothWays(style, fixed(style), UNIT_COLORS),
  ),
  ...bothWays('Lin_TO_PQ', fixed('Lin_TO_PQ'), SCENE_COLORS, UNIT_COLORS),
  ['ACES 2.0', fixed('ACES2_OutputTransform', REC709_AT_100_NITS), SCENE_COLORS],
  [
    'ACES 2.0, inverted',
    [{ type: 'cdl', slope: 0.9 }, invert(fixed('ACES2_OutputTransform', REC709_AT_100_NITS))],
    UNIT_COLORS,
  ],
  ...bothWays('log', { type: 'log', base: 10 }),
  ...bothWays('logAffine', {
    type: 'logAffine',
    logSideSlope: [0.3, 0.25, 0.2],
    linSideOffset: 0.05,
    logSideOffset: 0.6,
  }),
  ...bothWays('logCamera', { type: 'logCamera', logSideSlope: 0.2, logSideOffset: 0.6, linSideBreak: 0.01 }),
  ['gradingPrimary of saturation alone', { type: 'gradingPrimary', saturation: 1.3 }],
  ['gradingPrimary of one channel', { type: 'gradingPrimary', style: 'video', gamma: { rgb: [1.2, 1, 1] } }],
  ['look', { type: 'look', src: 'ACEScg', dst: 'ACEScct', looks: 'ACES 1.3 Gamut Compression' }, SCENE_COLORS],
  ...bothWays('lut1d', curves(10)),
  ['lut1d of several rows', curves(9000)],
  ['lut1d that keeps hues', { ...curves(64), hueAdjust: 'dw3' }],
  ...bothWays('lut1d of halves', { type: 'lut1d', values: halfCurve, channels: 1, halfDomain: true }, SCENE_COLORS),
  ['lut3d, linear', cube(5, 'linear')],
  ['lut3d, tetrahedral', cube(17, 'tetrahedral')],
  ['lut3d, inverted', invert(cube(3, 'tetrahedral'))],
  [
    'more LUTs than texture units',
    Array.from({ length: 20 }, (): Transform[] => [curves(16), { ...cdl, power: 0.8 }]).flat(),
  ],
  ...bothWays('matrix', {
    type: 'matrix',
    matrix: [1.1, 0.2, -0.1, 0.05, 0, 0.9, 0.1, 0, -0.2, 0.1, 1.2, 0, 0.1, 0, 0, 0.8],
    offset: [0.1, 0, -0.1, 0.05],
  }),
  ...bothWays('range', { type: 'range', minIn: 0.1, maxIn: 0.9, minOut: -0.2, maxOut: 1.4 }),
  ['range with a huge end', { type: 'range', maxIn: 1e20, maxOut: 1e20 }],
  ['range with one end', { type: 'range', minIn: 0.1, minOut: 0.1 }],
  ['mix', { type: 'mix', amount: 0.3, transform: [cdl, { type: 'mix', amount: 0.6, transform: cube(5, 'linear') }] }],
  ['extrapolate', { type: 'extrapolate', transform: [cdl, curves(32), cube(9, 'tetrahedral')] }, SCENE_COLORS],
  ['extrapolate, inverted', invert({ type: 'extrapolate', transform: curves(32) })],
  [
    'extrapolate over a mix and a stated domain',
    {
      type: 'extrapolate',
      transform: {
        type: 'mix',
        amount: 0.5,
        transform: [{ type: 'range', minIn: -0.1, maxIn: 1.2, minOut: 0, maxOut: 1 }, cube(9, 'linear')],
      },
    },
  ],
  ['toneMap', { type: 'toneMap', peak: 4000 }, SCENE_COLORS],
  ['toneMap to HDR', { type: 'toneMap', peak: 10000, targetPeak: 1000 }, SCENE_COLORS],
  ['toneMap with no roll-off', { type: 'toneMap', peak: 100 }, SCENE_COLORS],
];
