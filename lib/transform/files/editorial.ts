// Reads the CDLs in editorial lists: CMX 3600 EDLs, and Avid Log Exchange (ALE) tables.
import { distance } from 'fastest-levenshtein';

import { describe } from '../../core/check';
import { createError } from '../../core/errors';
import type { Cdl } from '../types';
import { checkLineLengths } from './hazards';
import { NumberReader, parseError } from './numbers';

/** A correction in a file. Its numbers are parsed only on demand, so bad numbers in another do not cause an error. */
export interface ListedCorrection extends Pick<Cdl, 'id' | 'clip' | 'reel'> {
  /** An EDL's event number, as it is written. */
  event?: string;
  line: number;
  readNumbers: () => Omit<Cdl, 'type'>;
}

interface Field {
  text: string;
  line: number;
}

/** One source of an event, or one row of a table. */
interface Shot extends Pick<ListedCorrection, 'id' | 'clip' | 'reel' | 'event'> {
  sourceFile?: string;
  sop?: Field;
  sat?: Field;
}

const MOST_CORRECTIONS = 100_000;
const MOST_COLUMNS = 1024;
const LONGEST_FIELD = 1024;
/** The event's number, its reel, its tracks, and a cut or a transition, before the first timecode. */
const EVENT =
  /^(\d+)\s+(\S.{0,255}?)\s+\S{1,12}\s+(?:C|D|W\d{3}|K\s?[BO]?)\s+(?:\S{1,8}\s+){0,2}?\d+[:;.,]\d+[:;.,]\d+/i;
const COMMENT = /^\*?\s*(ASC[_ ]SOP|ASC[_ ]SAT|ASC_CC_XML|(?:FROM |TO )?CLIP NAME|SOURCE FILE)(?![a-z_])\s*[:=]?(.*)/i;
/** These stand for black, or for a source that has no reel. */
const NO_REEL = /^(?:AX|AUX|BL|BLK|BLACK)$/i;
const ALE_COLUMNS = /^[ \t]*"?Column"?[ \t,;]*$/im;

function numbersOf(label: string, { sop, sat }: Shot, numbers: NumberReader): Omit<Cdl, 'type'> {
  const read = (text: string, line: number, count: number): number[] => numbers.read(text, line, count).map(Number);
  const saturation = sat ? read(sat.text.replace(/^\((.*)\)$/, '$1'), sat.line, 1)[0]! : 1;
  if (!sop) return { slope: [1, 1, 1], offset: [0, 0, 0], power: [1, 1, 1], saturation };
  const [, ...groups] = /^\(([^()]*)\)[\s,]*\(([^()]*)\)[\s,]*\(([^()]*)\)$/.exec(sop.text) ?? [];
  if (groups.length === 0)
    throw parseError(
      label,
      sop.line,
      `ASC_SOP must be three groups of three numbers in brackets, got ${describe(sop.text)}`,
    );
  const [slope, offset, power] = groups.map((group) => read(group, sop.line, 3));
  return { slope: slope!, offset: offset!, power: power!, saturation };
}

function listed(label: string, text: string, shots: Shot[]): ListedCorrection[] {
  if (shots.length === 0) throw createError('ERR_LUT_PARSE', `${label}: no clip in it has an ASC_SOP or an ASC_SAT`);
  const numbers = new NumberReader(label, text);
  return shots.map((shot) => {
    const { reel, event } = shot;
    const clip = shot.clip ?? shot.sourceFile;
    const line = (shot.sop ?? shot.sat)!.line;
    return { id: shot.id ?? clip ?? reel, clip, reel, event, line, readNumbers: () => numbersOf(label, shot, numbers) };
  });
}

/** Yields each line that is not blank, with its number. */
function* linesOf(label: string, text: string): Generator<Field> {
  checkLineLengths(label, text);
  for (let start = 0, line = 1; start < text.length; line++) {
    const found = text.indexOf('\n', start);
    const end = found === -1 ? text.length : found;
    if (end > start) yield { text: text.slice(start, end), line };
    start = end + 1;
  }
}

function fieldOf(label: string, given: string, line: number): Field | undefined {
  const text = given.trim();
  if (text.length > LONGEST_FIELD)
    throw createError('ERR_LIMIT', `${label}:${line}: this value is over the limit of ${LONGEST_FIELD} characters`);
  return text === '' ? undefined : { text, line };
}

function keep(label: string, shots: Shot[], shot: Shot): void {
  if (!shot.sop && !shot.sat) return;
  if (shots.push(shot) > MOST_CORRECTIONS)
    throw createError('ERR_LIMIT', `${label} is over the limit of ${MOST_CORRECTIONS} corrections`);
}

/**
 * Assigns a comment to one of an event's sources. A dissolve or a wipe has two sources, outgoing and incoming. A single
 * correction after both belongs to the incoming one, since the previous event has the other.
 */
function addComment(label: string, sources: Shot[], keyword: string, field: Field): void {
  const [first, last] = [sources[0]!, sources.at(-1)!];
  if (keyword === 'FROM CLIP NAME') first.clip ??= field.text;
  else if (keyword.endsWith('CLIP NAME')) last.clip = field.text;
  else if (keyword === 'SOURCE FILE') last.sourceFile = field.text;
  else if (keyword === 'ASC_CC_XML') last.id = field.text;
  else {
    const part = keyword.endsWith('SOP') ? 'sop' : 'sat';
    const earlier = last[part];
    if (earlier && first !== last && !first[part]) first[part] = earlier;
    else if (earlier && earlier.text !== field.text)
      throw parseError(
        label,
        field.line,
        `event ${last.event!} has a second ${keyword}, which differs from that on line ${earlier.line}`,
      );
    last[part] = field;
  }
}

function readEdl(label: string, text: string): Shot[] {
  const shots: Shot[] = [];
  let sources: Shot[] = [];
  const endEvent = (): void => {
    for (const source of sources) keep(label, shots, source);
    sources = [];
  };
  for (const { text: given, line } of linesOf(label, text)) {
    const content = given.trim().replace(/\s+/g, ' ');
    const [, event, reel] = EVENT.exec(content) ?? [];
    if (event !== undefined) {
      if (event !== sources[0]?.event) endEvent();
      sources.push({ event, reel: NO_REEL.test(reel!) ? undefined : reel });
      continue;
    }
    // Skipping this line would attach its comments to the previous event.
    if (/^\d+ .*\d[:;]\d\d[:;]\d/.test(content))
      throw parseError(label, line, `${describe(content)} is not a CMX 3600 event`);
    const [, keyword, value] = COMMENT.exec(content) ?? [];
    const field = value === undefined ? undefined : fieldOf(label, value, line);
    const isCorrection = /^ASC.S/i.test(keyword ?? '');
    if (isCorrection && sources.length === 0) throw parseError(label, line, `${keyword!} must follow an event`);
    if (isCorrection && !field) throw parseError(label, line, `${keyword!} has no numbers`);
    if (field && sources.length > 0) addComment(label, sources, keyword!.toUpperCase(), field);
  }
  endEvent();
  return shots;
}

/** A spreadsheet puts quotes around a cell that holds the separator or a quote. */
function cellsOf(row: string, separator: string): string[] {
  const cell = new RegExp(
    `(?:^|${separator})(?: *"((?:[^"]|""){0,${LONGEST_FIELD}})" *(?=${separator}|$)|([^${separator}]*))`,
    'g',
  );
  // An empty first cell would match without moving on.
  return [...` ${row}`.matchAll(cell)].map(([, quoted, plain]) => (quoted?.replaceAll('""', '"') ?? plain!).trim());
}

/** Refuses a misspelt ASC_SOP or ASC_SAT column. Ignoring it would drop that part of every clip's grade. */
function checkCdlColumns(label: string, line: number, columns: string[]): void {
  for (const wanted of ['ASC_SOP', 'ASC_SAT'].filter((name) => !columns.includes(name))) {
    const near = columns.find((name) => name.startsWith(wanted) || distance(name, wanted) === 1);
    if (near !== undefined)
      throw parseError(label, line, `the column ${describe(near)} is not known; rename it if it is meant as ${wanted}`);
  }
}

function readAle(label: string, text: string): Shot[] {
  const shots: Shot[] = [];
  let section = 'heading';
  let separator = '\t';
  let columns: string[] = [];
  for (const { text: row, line } of linesOf(label, text)) {
    if (!/[^\s,;"]/.test(row)) continue;
    const heading = /^\s*"?(Column|Data)"?[\s,;]*$/i.exec(row)?.[1]?.toLowerCase();
    if (heading !== undefined) section = heading;
    if (heading !== undefined || section === 'heading') continue;
    if (section === 'column') {
      separator = ['\t', ';', ','].find((sign) => row.includes(sign)) ?? '\t';
      columns = cellsOf(row, separator).map((name) => name.toUpperCase().replace(/\s/g, '_'));
      columns.length = columns.findLastIndex(Boolean) + 1;
      if (columns.length > MOST_COLUMNS)
        throw createError('ERR_LIMIT', `${label} is over the limit of ${MOST_COLUMNS} columns`);
      checkCdlColumns(label, line, columns);
      section = 'data';
      continue;
    }
    const cells = cellsOf(row, separator);
    if (cells.slice(columns.length).some(Boolean))
      throw parseError(label, line, 'this row has more cells than there are columns');
    const cell = (...names: string[]): Field | undefined =>
      names.map((name) => fieldOf(label, cells[columns.indexOf(name)] ?? '', line)).find(Boolean);
    // Some programs write one column, with the saturation as a fourth group.
    const [, sop = '', sat = ''] = /^((?:\([^()]*\)\s*){3})(.*)/.exec(cell('CDL')?.text ?? '') ?? [];
    keep(label, shots, {
      id: cell('ASC_CC_XML')?.text,
      clip: cell('NAME', 'CLIP_NAME', 'CLIP', 'SOURCE_FILE')?.text,
      reel: cell('TAPE', 'REEL', 'REEL_NAME', 'CAMROLL')?.text,
      sop: cell('ASC_SOP') ?? fieldOf(label, sop, line),
      sat: cell('ASC_SAT') ?? fieldOf(label, sat, line),
    });
  }
  return shots;
}

/** Returns the corrections of an EDL or an ALE in order, or undefined if the text is neither. */
export function editorialCorrections(label: string, given: string): ListedCorrection[] | undefined {
  if (/^\s*</.test(given)) return undefined;
  // Some programs pad their fields with NULs.
  const text = given.replaceAll('\0', '');
  if (ALE_COLUMNS.test(text)) return listed(label, text, readAle(label, text));
  const isEdl = /^[ \t]*(?:TITLE:|FCM:|\*[ \t]*ASC_S)|\d\d:\d\d:\d\d[:;]\d\d/im.test(text);
  return isEdl ? listed(label, text, readEdl(label, text)) : undefined;
}
