import { encodeSrgb } from '../../color/spaces';
import { applyMatrix, BRADFORD, diagonal, inverse, multiply, REC709, rgbToXyz } from '../../space/primaries';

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
};

/** The ColorChecker Classic as made since November 2014, or before. */
export type ChartName = keyof typeof CHARTS;
export const CHART_NAMES = Object.keys(CHARTS) as readonly ChartName[];

// prettier-ignore
export const PATCH_NAMES: readonly string[] = [
  'dark skin', 'light skin', 'blue sky', 'foliage', 'blue flower', 'bluish green',
  'orange', 'purplish blue', 'moderate red', 'purple', 'yellow green', 'orange yellow',
  'blue', 'green', 'red', 'yellow', 'magenta', 'cyan',
  'white', 'neutral 8', 'neutral 6.5', 'neutral 5', 'neutral 3.5', 'black',
];

const ICC_D50 = [0.9642, 1, 0.8249];

/** Encoded sRGB with white at 1, adapted to D65 by Bradford's method. Cyan lies outside the gamut, so its red is negative. */
export function publishedColors(chart: ChartName): number[][] {
  const toXyz = rgbToXyz(REC709);
  const [d50, d65] = [applyMatrix(BRADFORD, ICC_D50), applyMatrix(multiply(BRADFORD, toXyz), [1, 1, 1])];
  const gains = diagonal(d65.map((response, i) => response / d50[i]!));
  const toRgb = multiply(inverse(toXyz), inverse(BRADFORD), gains, BRADFORD, diagonal(ICC_D50));
  return CHARTS[chart].map(([l, a, b]) => {
    const y = (l! + 16) / 116;
    // Every patch is above CIELAB's toe.
    return applyMatrix(toRgb, [(y + a! / 500) ** 3, y ** 3, (y - b! / 200) ** 3]).map(encodeSrgb);
  });
}
