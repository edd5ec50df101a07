import { encodeSrgb } from '../../color/spaces';
import {
  applyMatrix,
  BRADFORD,
  diagonal,
  inverse,
  type Matrix3,
  multiply,
  REC709,
  rgbToXyz,
} from '../../space/primaries';

// CIELAB under D50, in reading order, from X-Rite, "New color specifications for ColorChecker SG and Classic Charts",
// 2016, as recorded by the Colour project (colour-science.org). The pigments changed in November 2014.
// prettier-ignore
const CHARTS = {
  colorchecker24: [
    [37.54, 14.37, 14.92], [64.66, 19.27, 17.5], [49.32, -3.82, -22.54],
    [43.46, -12.74, 22.72], [54.94, 9.61, -24.79], [70.48, -32.26, -0.37],
    [62.73, 35.83, 56.5], [39.43, 10.75, -45.17], [50.57, 48.64, 16.67],
    [30.1, 22.54, -20.87], [71.77, -24.13, 58.19], [71.51, 18.24, 67.37],
    [28.37, 15.42, -49.8], [54.38, -39.72, 32.27], [42.43, 51.05, 28.62],
    [81.8, 2.67, 80.41], [50.63, 51.28, -14.12], [49.57, -29.71, -28.32],
    [95.19, -1.03, 2.93], [81.29, -0.57, 0.44], [66.89, -0.75, -0.06],
    [50.76, -0.13, 0.14], [35.63, -0.46, -0.48], [20.64, 0.07, -0.46],
  ],
  'colorchecker24-before-2014': [
    [37.986, 13.555, 14.059], [65.711, 18.13, 17.81], [49.927, -4.88, -21.905],
    [43.139, -13.095, 21.905], [55.112, 8.844, -25.399], [70.719, -33.397, -0.199],
    [62.661, 36.067, 57.096], [40.02, 10.41, -45.964], [51.124, 48.239, 16.248],
    [30.325, 22.976, -21.587], [72.532, -23.709, 57.255], [71.941, 19.363, 67.857],
    [28.778, 14.179, -50.297], [55.261, -38.342, 31.37], [42.101, 53.378, 28.19],
    [81.733, 4.039, 79.819], [51.935, 49.986, -14.574], [51.038, -28.631, -28.638],
    [96.539, -0.425, 1.186], [81.257, -0.638, -0.335], [66.766, -0.734, -0.504],
    [50.867, -0.153, -0.27], [35.656, -0.421, -1.231], [20.461, -0.079, -0.973],
  ],
  // The values for Datacolor's card that darktable records, with the greys as the last row and white at its left.
  spydercheckr24: [
    [70.19, -31.9, 1.98], [54.38, 8.84, -25.71], [42.03, -15.8, 22.93],
    [48.82, -5.11, -23.08], [65.1, 18.14, 18.68], [36.13, 14.15, 15.78],
    [60.94, 38.21, 61.31], [37.8, 7.3, -43.04], [49.81, 48.5, 15.76],
    [28.88, 19.36, -24.48], [72.45, -23.6, 60.47], [71.65, 23.74, 72.28],
    [47.12, -32.5, -28.75], [50.49, 53.45, -13.55], [83.61, 3.36, 87.02],
    [41.05, 60.75, 31.17], [54.14, -40.8, 34.75], [24.75, 13.78, -49.48],
    [96.04, 2.16, 2.6], [80.44, 1.17, 2.05], [65.52, 0.69, 1.86],
    [49.62, 0.58, 1.56], [33.55, 0.35, 1.4], [16.91, 1.43, -0.81],
  ],
};

/**
 * A chart with published values: the ColorChecker Classic made since November 2014, the one made before then, or the
 * SpyderCheckr 24.
 */
export type ChartName = keyof typeof CHARTS;
export const CHART_NAMES = Object.keys(CHARTS) as readonly ChartName[];

const ICC_D50 = [0.9642, 1, 0.8249];

export const ILLUMINANTS = ['D50', 'D65'] as const;

function labToRgbMatrix(illuminant: (typeof ILLUMINANTS)[number]): Matrix3 {
  const toXyz = rgbToXyz(REC709);
  const d65 = applyMatrix(toXyz, [1, 1, 1]);
  const white = illuminant === 'D50' ? ICC_D50 : d65;
  const [from, to] = [applyMatrix(BRADFORD, white), applyMatrix(BRADFORD, d65)];
  const gains = diagonal(to.map((response, i) => response / from[i]!));
  return multiply(inverse(toXyz), inverse(BRADFORD), gains, BRADFORD, diagonal(white));
}

/** Converts Lab to sRGB with white at 1. It adapts to D65 by Bradford's method, and does not clip to the gamut. */
export function colorsOfLab(labs: number[][], illuminant: (typeof ILLUMINANTS)[number]): number[][] {
  const toRgb = labToRgbMatrix(illuminant);
  const expand = (t: number): number => (t > 6 / 29 ? t ** 3 : (108 / 841) * (t - 4 / 29));
  return labs.map(([l, a, b]) => {
    const y = (l! + 16) / 116;
    return applyMatrix(toRgb, [y + a! / 500, y, y - b! / 200].map(expand)).map(encodeSrgb);
  });
}

/** Returns a chart's colours in sRGB. Cyan lies outside the gamut, so its red is negative. */
export function publishedColors(chart: ChartName): number[][] {
  return colorsOfLab(CHARTS[chart], 'D50');
}
