import { describe } from '../../core/check';
import { createError } from '../../core/errors';
import { LARGEST_LUT3D, LONGEST_LUT1D } from '../fields';
import { mendLines } from './lines';
import { NUMBER_PATTERN, NumberReader, parseError } from './numbers';

const CLEAN_ROWS = new RegExp(
  String.raw`(?:[ \t]*${NUMBER_PATTERN}[ \t]+${NUMBER_PATTERN}[ \t]+${NUMBER_PATTERN}[ \t]*\n){1,500}`,
  'y',
);

/** How many numbers follow each keyword. */
const KEYWORDS = new Map([
  ['LUT_1D_SIZE', 1],
  ['LUT_3D_SIZE', 1],
  ['DOMAIN_MIN', 3],
  ['DOMAIN_MAX', 3],
  ['LUT_1D_INPUT_RANGE', 2],
  ['LUT_3D_INPUT_RANGE', 2],
]);

type Header = Map<string, number[]>;

function checkSize(path: string, line: number, keyword: string, size: number): void {
  const most = keyword === 'LUT_3D_SIZE' ? LARGEST_LUT3D : LONGEST_LUT1D;
  if (size > most) throw createError('ERR_LIMIT', `${path}:${line}: ${keyword} ${size} is over the limit of ${most}`);
  if (!Number.isInteger(size) || size < 2)
    throw parseError(path, line, `${keyword} must be a whole number from 2, got ${size}`);
}

/** OpenColorIO reads Adobe's flavour or Resolve's, and files that mix their keywords are common. */
function settleFlavour(path: string, header: Header): void {
  const tables = ['LUT_1D', 'LUT_3D'].filter((table) => header.has(`${table}_SIZE`));
  if (tables.length === 0)
    throw createError('ERR_LUT_PARSE', `${path}: not a .cube file: it has no LUT_3D_SIZE or LUT_1D_SIZE`);
  // Resolve ignores the range of a table that the file does not have.
  for (const table of ['LUT_1D', 'LUT_3D']) if (!tables.includes(table)) header.delete(`${table}_INPUT_RANGE`);
  const domain = [header.get('DOMAIN_MIN') ?? [0, 0, 0], header.get('DOMAIN_MAX') ?? [1, 1, 1]] as const;
  const rangeKeyword = `${tables[0]!}_INPUT_RANGE`;
  const range = header.get(rangeKeyword);
  const [lows, highs] = range ? [[range[0]!], [range[1]!]] : domain;
  if (lows.some((low, c) => low >= highs[c]!))
    throw createError(
      'ERR_LUT_PARSE',
      `${path}: the input range must rise, got ${lows.join(' ')} to ${highs.join(' ')}`,
    );
  if ((!header.has('DOMAIN_MIN') && !header.has('DOMAIN_MAX')) || (tables.length === 1 && !range)) return;

  const settled = range ?? domain.map((bound) => bound[0]!);
  if (domain.some((bound, i) => bound.some((value) => value !== settled[i]))) {
    throw createError(
      'ERR_LUT_PARSE',
      `${path}: DOMAIN_MIN and DOMAIN_MAX do not agree with one ${rangeKeyword} for all channels; keep one of the two`,
    );
  }
  header.delete('DOMAIN_MIN');
  header.delete('DOMAIN_MAX');
  header.set(rangeKeyword, settled);
}

/** Video levels run from 64 to 940 of 1023. */
function fromVideoLevel(level: number): number {
  return (level * 1023 - 64) / (940 - 64);
}

/**
 * Handles a LUT that is marked as taking video levels. Resolve works at full range and scales to video levels before
 * such a LUT, which is the same as widening the first table's input range.
 */
function widenInputRange(header: Header): void {
  const keyword = header.has('LUT_1D_SIZE') ? 'LUT_1D_INPUT_RANGE' : 'LUT_3D_INPUT_RANGE';
  const hasDomain = header.has('DOMAIN_MIN') || header.has('DOMAIN_MAX');
  const ranges = hasDomain ? { DOMAIN_MIN: [0, 0, 0], DOMAIN_MAX: [1, 1, 1] } : { [keyword]: [0, 1] };
  for (const [name, usual] of Object.entries<number[]>(ranges))
    header.set(name, (header.get(name) ?? usual).map(fromVideoLevel));
}

/**
 * Handles a LUT that is marked as giving video levels. Resolve scales back after it, which is the same as scaling the
 * last table's values.
 */
function withFullRangeOutput(rows: string, header: Header, signal: AbortSignal | undefined): Promise<string> {
  let shaperRows = header.has('LUT_3D_SIZE') ? (header.get('LUT_1D_SIZE')?.[0] ?? 0) : 0;
  const mend = (row: string): string => {
    if (row.trim() === '' || shaperRows-- > 0) return row;
    return row.replace(/\S+/g, (value) => fromVideoLevel(Number(value)).toPrecision(9));
  };
  return mendLines(rows, { clean: /\n+/y, mend }, signal);
}

/**
 * Checks a `.cube` line by line. Returns the same string if OpenColorIO will read it correctly, or else a copy with
 * only a plain header and rows.
 */
export async function mendCube(path: string, text: string, signal: AbortSignal | undefined): Promise<string> {
  const numbers = new NumberReader(path, text);
  const header: Header = new Map();
  const videoRange = { input: false, output: false };
  const seen = { rows: 0, lastRow: 1, title: false, oddity: false };

  const mendKeyword = (word: string, rest: string, line: number): void => {
    const keyword = word.toUpperCase();
    const count = KEYWORDS.get(keyword);
    if (keyword === 'LUT_IN_VIDEO_RANGE' || keyword === 'LUT_OUT_VIDEO_RANGE') {
      videoRange[keyword === 'LUT_IN_VIDEO_RANGE' ? 'input' : 'output'] = true;
      seen.oddity = true;
      return;
    }
    if (count === undefined)
      throw parseError(path, line, `${describe(word)} is neither a number nor a keyword of .cube files`);
    const words = numbers.read(rest, line, count);
    const values = words.map(Number);
    if (count === 1) checkSize(path, line, keyword, values[0]!);
    if ((header.get(keyword) ?? values).join() !== values.join())
      throw parseError(path, line, `${keyword} is given twice, with different values`);
    header.set(keyword, values);
    seen.oddity ||= seen.rows > 0 || words.join(' ') !== rest.trim().replace(/[ \t]+/g, ' ');
  };

  const mend = (source: string, line: number): string => {
    if (/^[ \t]*$/.test(source)) return source;
    const isTitle = /^\s*TITLE\b/i.test(source);
    const content = isTitle ? '' : source.replace(/(?:#|\/\/).*/, '').trim();
    const [, word, rest] = /^([a-z_]\S*)(.*)$/i.exec(content) ?? [];
    seen.title ||= isTitle;
    // Only these forms of title and comment are safe in both flavours.
    if (content === '') seen.oddity ||= seen.rows > 0 || !/^(?:#|TITLE ")/.test(source);
    else seen.oddity ||= content !== source.replace(/^[ \t]+|[ \t]+$/g, '');
    if (word !== undefined) mendKeyword(word, rest!, line);
    if (word !== undefined || content === '') return '';

    const row = numbers.read(content, line, 3).join(' ');
    seen.oddity ||= row !== content.replace(/[ \t]+/g, ' ');
    seen.rows++;
    seen.lastRow = line;
    return row;
  };

  const onClean = (count: number, line: number): void => {
    seen.rows += count;
    seen.lastRow = line + count - 1;
  };
  const rows = await mendLines(text, { clean: CLEAN_ROWS, onClean, mend }, signal);

  const given = [...header.keys()].join();
  settleFlavour(path, header);
  const wanted = (header.get('LUT_1D_SIZE')?.[0] ?? 0) + (header.get('LUT_3D_SIZE')?.[0] ?? 0) ** 3;
  if (seen.rows !== wanted)
    throw parseError(path, seen.lastRow, `the size calls for ${wanted} rows, and there are ${seen.rows}`);

  const isResolves = given.includes('INPUT_RANGE') || (header.has('LUT_1D_SIZE') && header.has('LUT_3D_SIZE'));
  if (!seen.oddity && !(seen.title && isResolves) && given === [...header.keys()].join()) return text;
  if (videoRange.input) widenInputRange(header);
  const body = videoRange.output ? await withFullRangeOutput(rows, header, signal) : rows;
  return [...header].map(([keyword, values]) => `${keyword} ${values.join(' ')}\n`).join('') + body;
}
