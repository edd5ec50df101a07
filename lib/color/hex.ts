import { badArgument, checkFinite, checkTriple, isList } from './check';

/** An sRGB colour as red, green and blue, each from 0 to 255. Fractions are allowed. */
export type Rgb = [r: number, g: number, b: number];
/** An sRGB colour: hex such as `'#3b82f6'` or `'fa0'`, or `[r, g, b]`, `{ r, g, b }` or `[grey]` from 0 to 255. */
export type ColorInput = string | ArrayLike<number> | { r: number; g: number; b: number };

function parseHex(name: string, hex: string): Rgb {
  const digits = /^#?([\da-f]{3}|[\da-f]{6})$/i.exec(hex.trim())?.[1];
  if (digits === undefined) throw badArgument('ERR_INVALID_VALUE', name, '3 or 6 hex digits, like "#3b82f6"', hex);
  const value = Number.parseInt(digits.length === 3 ? digits.replace(/./g, '$&$&') : digits, 16);
  return [value >> 16, (value >> 8) & 255, value & 255];
}

function checkCode(name: string, value: unknown): number {
  const code = checkFinite(name, value);
  if (code < 0 || code > 255) throw badArgument('ERR_OUT_OF_RANGE', name, 'from 0 to 255', code);
  return code;
}

export function checkColor(name: string, color: unknown): Rgb {
  if (typeof color === 'string') return parseHex(name, color);
  if (isList(color)) {
    const list = checkTriple(name, color.length === 1 ? [color[0], color[0], color[0]] : color);
    return list.map((value, i) => checkCode(`${name}[${i}]`, value)) as Rgb;
  }
  if (typeof color !== 'object' || color === null || !('r' in color)) {
    throw badArgument('ERR_INVALID_TYPE', name, 'a hex string, [r, g, b] or { r, g, b }', color);
  }
  return ['r', 'g', 'b'].map((key) => checkCode(`${name}.${key}`, (color as Record<string, unknown>)[key])) as Rgb;
}

/** Parses a hex colour of 3 or 6 digits, in upper or lower case, with or without `#`. Hex with alpha is an error. */
export function hexToRgb(hex: string): Rgb {
  if (typeof hex !== 'string') throw badArgument('ERR_INVALID_TYPE', 'hex', 'a string', hex);
  return parseHex('hex', hex);
}

/** Formats a colour as lower-case `#rrggbb`. Fractions are truncated, so round first if you want the nearest colour. */
export function rgbToHex(color: ColorInput): string {
  const [r, g, b] = checkColor('color', color);
  return `#${((r << 16) | (g << 8) | b).toString(16).padStart(6, '0')}`;
}
