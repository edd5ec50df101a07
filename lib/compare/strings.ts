import { checkInteger, checkRecord } from '../core/check';
import { createError } from '../core/errors';
import { checkImage, depthOf, type ImageInput, isGray, WHITE } from '../core/image';

export interface SymbolOptions {
  /** The number of different symbols, from 1 to 360. The default is 12 for hue and 15 for brightness. */
  intervals?: number;
}

const MOST_INTERVALS = 360;
/** This shift puts pure red in the middle of the first of twelve intervals. */
const HUE_SHIFT_DEGREES = 15;

function intervalsOf(options: SymbolOptions, usual: number): number {
  return checkInteger('intervals', checkRecord('options', options).intervals ?? usual, { min: 1, max: MOST_INTERVALS });
}

/** Writes bins in KALMUS's alphabet: the digits, then letters from `b`. NaN becomes the first symbol. */
function spell(length: number, intervals: number, binAt: (index: number) => number): string {
  const codes = new Uint16Array(length);
  for (let i = 0; i < length; i++) {
    const bin = Math.max(0, Math.min(intervals - 1, Math.floor(binAt(i)))) || 0;
    codes[i] = bin + (bin < 10 ? 48 : 88);
  }
  return Buffer.from(codes.buffer).toString('utf16le');
}

/**
 * Turns a colour barcode's samples into a string for {@link alignGlobal}, with one symbol for each pixel's HSV hue.
 * Greys count as red.
 *
 * @example
 * hueString({ data: Uint8Array.of(255, 0, 0, 0, 255, 0), width: 2, height: 1, channels: 3 }); // '04'
 */
export function hueString(samples: ImageInput, options: SymbolOptions = {}): string {
  const image = checkImage('samples', samples);
  const { data, channels } = image;
  if (isGray(image)) throw createError('ERR_IMAGE_CHANNELS', 'samples must be colours; for grey, use brightnessString');
  const intervals = intervalsOf(options, 12);
  return spell(data.length / channels, intervals, (i) => {
    const r = data[i * channels]!;
    const g = data[i * channels + 1]!;
    const b = data[i * channels + 2]!;
    const most = Math.max(r, g, b);
    const chroma = most - Math.min(r, g, b) || 1;
    let sixths = r - g + 4 * chroma;
    if (most === r) sixths = g - b;
    else if (most === g) sixths = b - r + 2 * chroma;
    // Degrees times chroma stay whole numbers, so a hue on a boundary is never rounded below it.
    const turn = 360 * chroma;
    return (((60 * sixths + HUE_SHIFT_DEGREES * chroma + turn) % turn) * intervals) / turn;
  });
}

/**
 * Turns a brightness barcode's samples into a string for {@link alignGlobal}, with one symbol for each pixel's level.
 * The levels are equal steps from black to white.
 */
export function brightnessString(samples: ImageInput, options: SymbolOptions = {}): string {
  const image = checkImage('samples', samples);
  const { data, channels } = image;
  if (!isGray(image)) throw createError('ERR_IMAGE_CHANNELS', 'samples must be grey; for colours, use hueString');
  const intervals = intervalsOf(options, 15);
  const white = WHITE[depthOf(image)];
  return spell(data.length / channels, intervals, (i) => (data[i * channels]! * intervals) / white);
}
