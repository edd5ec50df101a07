import { badArgument, checkChoice, checkInteger, checkPath, checkRecord, checkString } from '../core/check';
import { createError } from '../core/errors';
import { statFile } from '../core/files';
import { beginTask, type TaskOptions, throwIfAborted, warn, type WarningOptions } from '../core/task';
import { tidyText } from '../core/text';
import { type Choice, type Corrections, parseCorrections, readCorrections } from './files/cdl';
import { normalizeTransform } from './normalize';
import { onTextThread } from './text-thread';
import type { Cdl, CdlTransform } from './types';

export type { Cdl };

export interface ParseCdlOptions extends WarningOptions {
  /**
   * Which correction to read. Give its id, clip, reel or EDL event number (all case-sensitive), or its index from 0.
   * The default is the first, with a warning if the file has others that differ.
   */
  id?: string | number;
}

export interface FormatCdlOptions {
  /** The kind of CDL file to write. The default is `'cc'` for one correction and `'ccc'` for a list. */
  format?: 'cc' | 'ccc' | 'cdl';
}

/** Parsing more XML than this would block the event loop. */
const MOST_BYTES_ON_THIS_THREAD = 8 * 1024;

function choiceOf(options: ParseCdlOptions): Choice {
  const { id = '' } = checkRecord('options', options);
  return { id: typeof id === 'number' ? checkInteger('id', id, { min: 0 }) : checkString('id', id) };
}

function reported({ corrections, warnings }: Corrections, options: WarningOptions): Cdl[] {
  for (const warning of warnings) warn(options, warning);
  return corrections;
}

function parse(xml: string, choice: Choice, options: WarningOptions): Cdl[] {
  checkRecord('options', options);
  return reported(parseCorrections('the CDL', tidyText(checkString('xml', xml)), choice), options);
}

async function read(path: string, choice: Choice, options: WarningOptions & TaskOptions): Promise<Cdl[]> {
  beginTask(options);
  const found =
    (await statFile(checkPath('path', path))).size <= MOST_BYTES_ON_THIS_THREAD
      ? await readCorrections(path, choice)
      : await onTextThread('readCorrections', [path, choice], options);
  throwIfAborted(options.signal);
  return reported(found, options);
}

/** Parses one ASC CDL correction from the text of a `.cc`, `.ccc`, `.cdl`, `.edl` or `.ale` file. */
export function parseCdl(xml: string, options: ParseCdlOptions = {}): Cdl {
  return parse(xml, choiceOf(options), options)[0]!;
}

/** Reads one ASC CDL correction from a `.cc`, `.ccc`, `.cdl`, `.edl` or `.ale` file. */
export async function readCdl(path: string, options: ParseCdlOptions & TaskOptions = {}): Promise<Cdl> {
  return (await read(path, choiceOf(options), options))[0]!;
}

/** Parses every ASC CDL correction from the text of a `.cc`, `.ccc`, `.cdl`, `.edl` or `.ale` file, in order. */
export function parseCdlCollection(xml: string, options: WarningOptions = {}): Cdl[] {
  return parse(xml, 'all', options);
}

/**
 * Reads every ASC CDL correction from a `.cc`, `.ccc`, `.cdl`, `.edl` or `.ale` file, in order.
 *
 * @example
 * const byShot = new Map((await readCdlCollection('shots.ccc')).map((cdl) => [cdl.id, cdl]));
 */
export function readCdlCollection(path: string, options: WarningOptions & TaskOptions = {}): Promise<Cdl[]> {
  return read(path, 'all', options);
}

function escapeXml(name: string, text: string): string {
  // eslint-disable-next-line no-control-regex -- XML has no way to write these
  if (/[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|\p{Surrogate}/u.test(text))
    throw badArgument('ERR_INVALID_VALUE', name, 'text without control characters', text);
  const entities: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
  return text.replace(/[&<>"\t\n\r\u0085\u2028\u2029]/g, (found) => entities[found] ?? `&#${found.charCodeAt(0)};`);
}

function element(tag: string, lines: string[]): string[] {
  return [`<${tag}>`, ...lines.map((line) => `  ${line}`), `</${tag.split(' ')[0]!}>`];
}

function correctionLines(input: unknown): string[] {
  const cdl = normalizeTransform(input) as unknown as Cdl;
  checkChoice('the type of a correction', cdl.type, ['cdl']);
  if (cdl.direction === 'inverse')
    throw createError('ERR_TRANSFORM', 'a CDL file cannot hold an inverse; export CLF, or invert it when it is read');
  return element(cdl.id === undefined ? 'ColorCorrection' : `ColorCorrection id="${escapeXml('cdl.id', cdl.id)}"`, [
    ...element('SOPNode', [
      ...(cdl.description === undefined
        ? []
        : [`<Description>${escapeXml('cdl.description', cdl.description)}</Description>`]),
      `<Slope>${cdl.slope.join(' ')}</Slope>`,
      `<Offset>${cdl.offset.join(' ')}</Offset>`,
      `<Power>${cdl.power.join(' ')}</Power>`,
    ]),
    ...element('SatNode', [`<Saturation>${cdl.saturation}</Saturation>`]),
  ]);
}

/** Formats corrections as ASC CDL XML, at full precision. The format cannot store `style`, `clip` or `reel`. */
export function formatCdl(cdl: CdlTransform | readonly CdlTransform[], options: FormatCdlOptions = {}): string {
  const corrections = (Array.isArray(cdl) ? cdl : [cdl]).map(correctionLines);
  const format = checkChoice('format', checkRecord('options', options).format ?? (Array.isArray(cdl) ? 'ccc' : 'cc'), [
    'cc',
    'ccc',
    'cdl',
  ]);
  if (corrections.length === 0 || (format === 'cc' && corrections.length > 1)) {
    throw createError(
      'ERR_INVALID_VALUE',
      `a .${format} file holds ${format === 'cc' ? 'one correction' : 'one or more corrections'}, got ${corrections.length}`,
    );
  }
  const namespace = 'xmlns="urn:ASC:CDL:v1.01"';
  const lines = {
    cc: corrections.flat(),
    ccc: element(`ColorCorrectionCollection ${namespace}`, corrections.flat()),
    cdl: element(
      `ColorDecisionList ${namespace}`,
      corrections.flatMap((correction) => element('ColorDecision', correction)),
    ),
  }[format];
  return ['<?xml version="1.0" encoding="UTF-8"?>', ...lines, ''].join('\n');
}
