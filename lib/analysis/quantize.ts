import { isList } from '../color/check';
import { checkColor, type ColorInput } from '../color/hex';
import { badArgument, checkBoolean, checkNumbers, isRecord } from '../core/check';
import { convertImage } from '../core/convert';
import {
  checkImage,
  type Color,
  depthOf,
  DEPTHS,
  type Image,
  type ImageInput,
  isGray,
  WHITE,
  withColorOf,
} from '../core/image';
import { runJob } from '../core/job';
import { type OutputOptions, prepareOutput } from '../core/output';
import { beginTask, subtask } from '../core/task';
import { extractPalette, hexOf, MOST_COLORS, type Swatch } from './palette';
import { scaledTo } from './selection';

export interface QuantizeOptions extends OutputOptions {
  /** Applies Floyd–Steinberg dithering. The default is false. */
  dither?: boolean;
}

/** Scales a swatch to the image's depth. It may come from an image of another depth, which its hex reveals. */
function colorOfSwatch(name: string, { color, hex }: Record<string, unknown>, image: Image): Color {
  const values = checkNumbers(`${name}.color`, color, [1, 3]);
  const own = depthOf(image);
  const depth = [own, ...DEPTHS].find((candidate) => hexOf(values, candidate) === hex) ?? own;
  return values.map((value) => (value * WHITE[own]) / WHITE[depth]);
}

function checkEntry(name: string, entry: unknown, image: Image): Color {
  if (isRecord(entry) && 'color' in entry) return colorOfSwatch(name, entry, image);
  if (!isList(entry)) return checkColor(name, entry).map((code) => scaledTo(image, code));
  return checkNumbers(name, entry, [1, 3], depthOf(image) === 'float32' ? {} : { min: 0, max: WHITE[depthOf(image)] });
}

function asTriple(color: Color, image: Image): number[] {
  const [r = 0, g = r, b = r] = color;
  if (!isGray(image) || (r === g && g === b)) return [r, g, b];
  return new Array<number>(3).fill(0.2126 * r + 0.7152 * g + 0.0722 * b);
}

/**
 * Reduces an image to a palette, replacing each pixel with the nearest colour by RGB distance. On a tie the first
 * colour wins. Alpha is kept, and transparent pixels are unchanged. An empty palette changes nothing.
 *
 * @param colors - The number of colours to extract from the image, or a list of up to 1024 colours. Swatches, hex
 *   strings and `{ r, g, b }` (0 to 255) work at any depth. `[r, g, b]` and `[grey]` are on the image's scale.
 * @example
 * const poster = await quantize(photo, 8, { dither: true });
 */
export async function quantize(
  image: ImageInput,
  colors: number | readonly (Swatch | ColorInput)[],
  options: QuantizeOptions = {},
): Promise<Image> {
  beginTask(options);
  const source = checkImage('image', image);
  const dither = checkBoolean('dither', options.dither ?? false);
  const out = prepareOutput(source, options);
  const isCount = typeof colors === 'number';
  const entries: unknown = isCount ? await extractPalette(source, { colors, ...subtask(options, 0, 0.3) }) : colors;
  if (!Array.isArray(entries)) throw badArgument('ERR_INVALID_TYPE', 'colors', 'a number or a list', colors);
  if (entries.length > MOST_COLORS)
    throw badArgument('ERR_LIMIT', 'colors', `a list of at most ${MOST_COLORS}`, colors);

  const task = subtask(options, isCount ? 0.3 : 0, 1);
  const palette = Array.from(entries, (entry, i) => asTriple(checkEntry(`colors[${i}]`, entry, source), source));
  if (palette.length === 0) await convertImage(source, { out, ...task });
  else await runJob('quantize', { image: source, palette: Float32Array.from(palette.flat()), dither, out }, task);
  return withColorOf(source, out);
}
