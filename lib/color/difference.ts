import { checkOption, checkTriple } from './check';
import { checkColor, type ColorInput } from './hex';
import { type Lab, rgbToLab } from './spaces';

export interface DeltaEOptions {
  /** How the two colours are given: `'srgb'` (the default), or `'lab'` for CIELAB `[L, a, b]` values. */
  space?: 'srgb' | 'lab';
}

const DEGREE = Math.PI / 180;
const sin = (degrees: number): number => Math.sin(degrees * DEGREE);
const cos = (degrees: number): number => Math.cos(degrees * DEGREE);
/** Rises from 0 for greys to 1 for vivid colours. */
const vividness = (chroma: number): number => Math.sqrt(chroma ** 7 / (chroma ** 7 + 25 ** 7));

function polar(a: number, b: number): [chroma: number, hue: number] {
  const hue = Math.atan2(b, a) / DEGREE;
  return [Math.hypot(a, b), hue < 0 ? hue + 360 : hue];
}

function ciede2000([l1, a1, b1]: Lab, [l2, a2, b2]: Lab): number {
  const stretch = 1.5 - vividness((Math.hypot(a1, b1) + Math.hypot(a2, b2)) / 2) / 2;
  const [c1, h1] = polar(a1 * stretch, b1);
  const [c2, h2] = polar(a2 * stretch, b2);
  // The formula jumps at opposite hues, so rounding must not carry exactly 180° across.
  const wraps = Math.abs(h2 - h1) > 180 + 1e-10;
  const hueStep = wraps ? h2 - h1 - 360 * Math.sign(h2 - h1) : h2 - h1;
  const hue = ((h1 + h2) / 2 + (wraps ? 180 : 0)) % 360;
  const chroma = (c1 + c2) / 2;
  const offMiddle = ((l1 + l2) / 2 - 50) ** 2;

  const hueWeight = 1 - 0.17 * cos(hue - 30) + 0.24 * cos(2 * hue) + 0.32 * cos(3 * hue + 6) - 0.2 * cos(4 * hue - 63);
  const dL = (l2 - l1) / (1 + (0.015 * offMiddle) / Math.sqrt(20 + offMiddle));
  const dC = (c2 - c1) / (1 + 0.045 * chroma);
  const dH = (2 * Math.sqrt(c1 * c2) * sin(hueStep / 2)) / (1 + 0.015 * chroma * hueWeight);
  const blueRotation = -2 * vividness(chroma) * sin(60 * Math.exp(-(((hue - 275) / 25) ** 2)));
  return Math.sqrt(dL ** 2 + dC ** 2 + dH ** 2 + blueRotation * dC * dH);
}

/**
 * Returns the CIEDE2000 colour difference (ΔE00). About 1 is just noticeable, and black to white is 100.
 *
 * @see Sharma, Wu and Dalal, "The CIEDE2000 color-difference formula", 2005, doi:10.1002/col.20070.
 */
export function deltaE(a: ColorInput, b: ColorInput, options: DeltaEOptions = {}): number {
  return checkOption(options, 'space', ['srgb', 'lab']) === 'lab'
    ? ciede2000(checkTriple('a', a), checkTriple('b', b))
    : ciede2000(rgbToLab(checkColor('a', a)), rgbToLab(checkColor('b', b)));
}
