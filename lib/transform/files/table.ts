import { describe } from '../../core/check';
import { createError } from '../../core/errors';
import { LARGEST_LUT3D, LONGEST_LUT1D } from '../fields';
import { mendLines } from './lines';
import { NumberReader, parseError } from './numbers';

const CLEAN_LINES = /(?:[-+.\deE \t]*\n){1,500}/y;
/** Matches a line of numbers, with an optional keyword before them and an optional comment after. */
const LINE_OF_NUMBERS = /^(\s*(?:[a-z_][\w]*:?\s+)?)([-+.,\d\u2212][-+.,;\deE\s\u2212]*)(?:#.*)?$/i;
/** Matches a number with trailing letters in a row of data. OpenColorIO would read `0.5x` as 0.5. */
const NUMBER_WITH_JUNK = /^(?!\s*[13]D)[-+.\deE \t]*?(?<!\S)([-+.]*\d[-+.\deE]*[a-df-z][^\s#]*)/i;
/** One of these in a CineSpace shaper spoils the whole curve, which OpenColorIO then silently drops. */
const NOT_FINITE = /(?<!\S)[-+]?(?:nan|inf|infinity)(?!\S)/i;
/** These formats hold only whole numbers, so a comma in them is not a decimal point. */
const INTEGER_FORMATS = new Set(['.3dl', '.mga', '.m3d']);

/** OpenColorIO reserves what these headers ask for before it checks them. */
function checkDeclaredSize(path: string, text: string): void {
  const head = text.slice(0, 4096);
  const cube = /^\s*(?:3 3\s*\n|LUT_3D_SIZE|grid_size|#\s*width)\s*(\d+)/im.exec(head)?.[1];
  const curve = /^\s*(?:Length|#\s*lutLength)\s+(\d+)/im.exec(head)?.[1];
  for (const [size, most] of [
    [cube, LARGEST_LUT3D],
    [curve, LONGEST_LUT1D],
  ] as const) {
    if (Number(size) > most)
      throw createError('ERR_LIMIT', `${path}: a LUT of size ${size!} is over the limit of ${most}`);
  }
}

/**
 * Repairs the other formats that are lines of numbers. It drops comments after the numbers, and converts decimal
 * commas.
 */
export async function mendTable(
  path: string,
  text: string,
  extension: string,
  signal: AbortSignal | undefined,
): Promise<string> {
  checkDeclaredSize(path, text);
  const numbers = new NumberReader(path, text);
  const metadata: { start?: number } = {};
  const isCineSpace = /^\s*CSPLUTV100/i.test(text);
  const junkIn = (source: string): string | undefined =>
    NUMBER_WITH_JUNK.exec(source)?.[1] ?? (isCineSpace ? NOT_FINITE.exec(source)?.[0] : undefined);
  const mend = (source: string, line: number): string => {
    // A CineSpace file's metadata block is free text.
    if (/^\s*BEGIN METADATA/i.test(source)) metadata.start ??= line;
    if (/^END METADATA/i.test(source)) metadata.start = undefined;
    const junk = metadata.start === undefined ? junkIn(source) : undefined;
    if (junk !== undefined) throw parseError(path, line, `${describe(junk)} is not a number`);
    const [, keyword, values] = LINE_OF_NUMBERS.exec(source) ?? [];
    if (
      metadata.start !== undefined ||
      keyword === undefined ||
      values === undefined ||
      !/\d/.test(values) ||
      /^\s*TITLE/i.test(keyword)
    )
      return source.trimEnd();
    if (!/[,;\u2212\u00a0]/.test(values)) return source.includes('#') ? keyword + values.trimEnd() : source;
    if (INTEGER_FORMATS.has(extension) && values.includes(',')) {
      throw parseError(path, line, `this format takes whole numbers between spaces, found ${describe(values.trim())}`);
    }
    return keyword + numbers.read(values, line).join(' ');
  };
  const mended = await mendLines(text, { clean: CLEAN_LINES, mend }, signal);
  // OpenColorIO would wait for that line for ever.
  if (metadata.start !== undefined)
    throw parseError(path, metadata.start, 'BEGIN METADATA has no END METADATA; the file may be cut short');
  return mended;
}
