/** A 3×3 matrix in row-major order. */
export type Matrix3 = readonly number[];
/** The x and y of red, green, blue and white. */
export type Primaries = readonly (readonly [number, number])[];

const D65 = [0.3127, 0.329] as const;

export const REC709: Primaries = [[0.64, 0.33], [0.3, 0.6], [0.15, 0.06], D65];
export const REC2020: Primaries = [[0.708, 0.292], [0.17, 0.797], [0.131, 0.046], D65];
export const P3_D65: Primaries = [[0.68, 0.32], [0.265, 0.69], [0.15, 0.06], D65];
export const P3_DCI: Primaries = [
  [0.68, 0.32],
  [0.265, 0.69],
  [0.15, 0.06],
  [0.314, 0.351],
];
export const ADOBE_RGB: Primaries = [[0.64, 0.33], [0.21, 0.71], [0.15, 0.06], D65];
export const PROPHOTO: Primaries = [
  [0.7347, 0.2653],
  [0.1596, 0.8404],
  [0.0366, 0.0001],
  [0.3457, 0.3585],
];
export const ARRI_WIDE_GAMUT_4: Primaries = [[0.7347, 0.2653], [0.1424, 0.8576], [0.0991, -0.0308], D65];
export const CANON_CINEMA_GAMUT: Primaries = [[0.74, 0.27], [0.17, 1.14], [0.08, -0.1], D65];
export const ACES_AP0: Primaries = [
  [0.7347, 0.2653],
  [0, 1],
  [0.0001, -0.077],
  [0.32168, 0.33767],
];

export const ACES_AP1: Primaries = [
  [0.713, 0.293],
  [0.165, 0.83],
  [0.128, 0.044],
  [0.32168, 0.33767],
];

/** The primaries that a profile or a config's colour space is compared with. */
export const COMMON_PRIMARIES: readonly Primaries[] = [
  REC709,
  P3_D65,
  ADOBE_RGB,
  REC2020,
  PROPHOTO,
  ACES_AP1,
  ACES_AP0,
  P3_DCI,
];

/** The cone response matrices for chromatic adaptation. */
export const BRADFORD: Matrix3 = [0.8951, 0.2664, -0.1614, -0.7502, 1.7135, 0.0367, 0.0389, -0.0685, 1.0296];
export const CAT02: Matrix3 = [0.7328, 0.4296, -0.1624, -0.7036, 1.6975, 0.0061, 0.003, 0.0136, 0.9834];

export function applyMatrix(m: Matrix3, v: readonly number[]): number[] {
  return [0, 3, 6].map((row) => m[row]! * v[0]! + m[row + 1]! * v[1]! + m[row + 2]! * v[2]!);
}

/** Multiplies matrices. The last one is applied to a colour first. */
export function multiply(...factors: Matrix3[]): Matrix3 {
  return factors.reduce((a, b) =>
    a.map((_, i) => applyMatrix(a, [b[i % 3]!, b[3 + (i % 3)]!, b[6 + (i % 3)]!])[Math.floor(i / 3)]!),
  );
}

export function inverse(m: Matrix3): Matrix3 {
  const at = (row: number, column: number): number => m[3 * (row % 3) + (column % 3)]!;
  const cofactor = (row: number, column: number): number =>
    at(row + 1, column + 1) * at(row + 2, column + 2) - at(row + 1, column + 2) * at(row + 2, column + 1);
  const determinant = at(0, 0) * cofactor(0, 0) + at(0, 1) * cofactor(0, 1) + at(0, 2) * cofactor(0, 2);
  return m.map((_, i) => cofactor(i % 3, Math.floor(i / 3)) / determinant);
}

export function diagonal([a, b, c]: readonly number[]): Matrix3 {
  return [a!, 0, 0, 0, b!, 0, 0, 0, c!];
}

function xyzOf([x, y]: readonly [number, number]): number[] {
  return [x / y, 1, (1 - x - y) / y];
}

/** Returns the matrix from linear RGB to XYZ, as SMPTE RP 177 derives it. */
export function rgbToXyz(primaries: Primaries): Matrix3 {
  // A primary may have no luminance, as two of CIE XYZ's have. Its scale is found below anyway.
  const colors = primaries.map(([x, y]) => (y === 0 ? [x, 0, 1 - x] : xyzOf([x, y])));
  const unscaled = Array.from({ length: 9 }, (_, i) => colors[i % 3]![Math.floor(i / 3)]!);
  return multiply(unscaled, diagonal(applyMatrix(inverse(unscaled), colors[3]!)));
}

/** Returns the matrix between two linear RGB spaces. It adapts the white point by scaling the given cone responses. */
export function rgbToRgb(from: Primaries, to: Primaries, cones: Matrix3): Matrix3 {
  const [fromWhite, toWhite] = [from, to].map((primaries) => applyMatrix(cones, xyzOf(primaries[3]!)));
  const gains = toWhite!.map((response, i) => response / fromWhite![i]!);
  return multiply(inverse(rgbToXyz(to)), inverse(cones), diagonal(gains), cones, rgbToXyz(from));
}

/** Returns false for degenerate chromaticities, such as all zeros. */
export function isSoundPrimaries(primaries: Primaries): boolean {
  const matrix = rgbToRgb(primaries, REC709, BRADFORD);
  return [...matrix, ...inverse(matrix)].every((entry) => Math.abs(entry) < 1000);
}
