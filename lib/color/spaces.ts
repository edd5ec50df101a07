import { checkTriple } from './check';
import { checkColor, type ColorInput, type Rgb } from './hex';

/** A CIELAB or Oklab colour: the lightness, then the green–red axis and the blue–yellow axis. */
export type Lab = [l: number, a: number, b: number];

type Triple = [number, number, number];
type Matrix = readonly [Triple, Triple, Triple];

const mapTriple = ([x, y, z]: Triple, map: (value: number) => number): Triple => [map(x), map(y), map(z)];
const dot = (a: Triple, b: Triple): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const multiply = (m: Matrix, v: Triple): Triple => [dot(m[0], v), dot(m[1], v), dot(m[2], v)];

function cross(a: Triple, b: Triple): Triple {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** Undoes `multiply` by Cramer's rule. Published inverses are rounded, and would not give the colour back. */
function solve([a, b, c]: Matrix, v: Triple): Triple {
  const [x, y, z] = [cross(b, c), cross(c, a), cross(a, b)];
  return mapTriple([0, 1, 2], (i) => (x[i]! * v[0] + y[i]! * v[1] + z[i]! * v[2]) / dot(a, x));
}

// Linear sRGB to XYZ, each row divided by its sum, which is the D65 white.
const RELATIVE_XYZ: Matrix = [
  [0.4338873456, 0.3762240091, 0.1898886453],
  [0.2126390059, 0.7151686788, 0.0721923154],
  [0.0177500401, 0.1094476209, 0.8728023391],
];
const LMS: Matrix = [
  [0.4122214708, 0.5363325363, 0.0514459929],
  [0.2119034982, 0.6806995451, 0.1073969566],
  [0.0883024619, 0.2817188376, 0.6299787005],
];
const OKLAB: Matrix = [
  [0.2104542553, 0.793617785, -0.0040720468],
  [1.9779984951, -2.428592205, 0.4505937099],
  [0.0259040371, 0.7827717662, -0.808675766],
];
const LAB_KNEE = 6 / 29;

const SRGB_KNEE = 0.04045;

/** Decodes an sRGB value to linear light. White is 1, and the result is not clipped. */
export function decodeSrgb(value: number): number {
  return decodeWithKnee(value, SRGB_KNEE);
}

function decodeWithKnee(value: number, knee: number): number {
  return value <= knee ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

export function encodeSrgb(light: number): number {
  return light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055;
}

export function toLinear(rgb: Rgb, knee: number = SRGB_KNEE): Triple {
  return mapTriple(rgb, (code) => decodeWithKnee(code / 255, knee));
}

function fromLinear(linear: Triple): Rgb {
  return mapTriple(linear, (light) => {
    const encoded = encodeSrgb(light);
    // Without the rounding 128 could return as 127.99999999, which rgbToHex would cut to 127. Oklab's published
    // matrices put white 4e-8 off its axis, which is 1e-5 of a code value.
    return encoded > 0 ? Math.round(Math.min(encoded, 1) * 255e4) / 1e4 : 0;
  });
}

/**
 * Converts sRGB to CIELAB with a D65 white point. L runs from 0 to 100. CSS `lab()` uses D50, so its numbers differ.
 *
 * @see CIE 15, Colorimetry.
 */
export function rgbToLab(color: ColorInput): Lab {
  const [x, y, z] = mapTriple(multiply(RELATIVE_XYZ, toLinear(checkColor('color', color))), (t) =>
    t > LAB_KNEE ** 3 ? Math.cbrt(t) : t / (3 * LAB_KNEE ** 2) + 4 / 29,
  );
  return [116 * y - 16, 500 * (x - y), 200 * (y - z)];
}

/** Converts CIELAB (D65) to sRGB. The channels are clipped to 0–255 and may have fractions. */
export function labToRgb(lab: ArrayLike<number>): Rgb {
  const [l, a, b] = checkTriple('lab', lab);
  const y = (l + 16) / 116;
  const xyz = mapTriple([y + a / 500, y, y - b / 200], (t) =>
    t > LAB_KNEE ? t ** 3 : 3 * LAB_KNEE ** 2 * (t - 4 / 29),
  );
  return fromLinear(solve(RELATIVE_XYZ, xyz));
}

/**
 * Converts sRGB to Oklab. L runs from 0 to 1, as in CSS `oklab()`.
 *
 * @see Ottosson, "A perceptual color space for image processing", 2020.
 */
export function rgbToOklab(color: ColorInput): Lab {
  return multiply(OKLAB, mapTriple(multiply(LMS, toLinear(checkColor('color', color))), Math.cbrt));
}

/** Converts Oklab to sRGB. The channels are clipped to 0–255 and may have fractions. */
export function oklabToRgb(oklab: ArrayLike<number>): Rgb {
  const lms = mapTriple(solve(OKLAB, checkTriple('oklab', oklab)), (root) => root ** 3);
  return fromLinear(solve(LMS, lms));
}
