import { describe } from '../../core/check';
import { createError } from '../../core/errors';
import { LARGEST_LUT3D, LONGEST_LUT1D } from '../fields';
import { mendLines } from './lines';
import { NumberReader, parseError } from './numbers';

const CLEAN_LINES = /(?:[-+.\deE \t]*\n){1,500}/y;
/** Numbers, perhaps after a keyword, perhaps before a comment. */
const LINE_OF_NUMBERS = /^(\s*(?:[a-z_][\w]*:?\s+)?)([-+.,\d\u2212][-+.,;\deE\s\u2212]*)(?:#.*)?$/i;
/** These hold whole numbers only, so a comma there is no decimal point. */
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

/** For the other formats made of lines of numbers: drops comments after the numbers, and reads decimal commas. */
export async function mendTable(
  path: string,
  text: string,
  extension: string,
  signal: AbortSignal | undefined,
): Promise<string> {
  checkDeclaredSize(path, text);
  const numbers = new NumberReader(path, text);
  let inMetadata = false;
  const mend = (source: string, line: number): string => {
    // A CineSpace file's free text.
    if (/^\s*(BEGIN|END) METADATA/i.test(source)) inMetadata = /BEGIN/i.test(source);
    const [, keyword, values] = LINE_OF_NUMBERS.exec(source) ?? [];
    if (inMetadata || keyword === undefined || values === undefined || !/\d/.test(values) || /^\s*TITLE/i.test(keyword))
      return source.trimEnd();
    if (!/[,;\u2212\u00a0]/.test(values)) return source.includes('#') ? keyword + values.trimEnd() : source;
    if (INTEGER_FORMATS.has(extension) && values.includes(',')) {
      throw parseError(path, line, `this format takes whole numbers between spaces, found ${describe(values.trim())}`);
    }
    return keyword + numbers.read(values, line).join(' ');
  };
  return mendLines(text, { clean: CLEAN_LINES, mend }, signal);
}
