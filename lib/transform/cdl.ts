import type { Element } from '@xmldom/xmldom';

import {
  badArgument,
  checkChoice,
  checkInteger,
  checkPath,
  checkRecord,
  checkString,
  unknownName,
} from '../core/check';
import { about, createError, messageOf } from '../core/errors';
import { beginTask, type TaskOptions, warn, type WarningOptions } from '../core/task';
import { readText, tidyText } from '../core/text';
import { NumberReader, parseError } from './files/numbers';
import { ignoredElements, mendXml } from './files/xml';
import { normalizeTransform } from './normalize';
import type { CdlTransform } from './types';

/** A CDL with all ten of its numbers spelt out. */
export interface Cdl extends CdlTransform {
  slope: number[];
  offset: number[];
  power: number[];
  saturation: number;
}

export interface ParseCdlOptions extends WarningOptions {
  /** Which correction: its id, which is case-sensitive, or else its index from 0. By default the first. */
  id?: string | number;
}

export interface FormatCdlOptions {
  /** By default `'cc'` for one correction and `'ccc'` for a list. */
  format?: 'cc' | 'ccc' | 'cdl';
}

function childrenNamed(parent: Element | undefined, ...names: string[]): Element[] {
  return Array.from(parent?.childNodes ?? []).filter((node): node is Element => names.includes(node.localName ?? ''));
}

function correctionsIn(label: string, xml: string): Element[] {
  // eslint-disable-next-line @typescript-eslint/no-require-imports, @typescript-eslint/consistent-type-imports -- loaded on use
  const { DOMParser, onErrorStopParsing } = require('@xmldom/xmldom') as typeof import('@xmldom/xmldom');
  const text = mendXml(label, xml);
  try {
    return Array.from(
      new DOMParser({ onError: onErrorStopParsing })
        .parseFromString(text, 'text/xml')
        .getElementsByTagNameNS('*', 'ColorCorrection'),
    );
  } catch (error) {
    const line = (error as { locator?: { lineNumber?: number } }).locator?.lineNumber ?? 1;
    throw parseError(label, Math.max(line, 1), `not well-formed XML (${messageOf(error).split('\n')[0]!})`);
  }
}

function choose(label: string, corrections: Element[], id: string | number | undefined): Element {
  if (corrections.length === 0) throw createError('ERR_LUT_PARSE', `${label}: there is no ColorCorrection in it`);
  if (id === undefined || id === '') return corrections[0]!;
  const ids = corrections.map((correction) => correction.getAttribute('id') ?? '');
  const wanted = typeof id === 'number' ? checkInteger('id', id, { min: 0 }) : checkString('id', id);
  const named = typeof wanted === 'string' ? ids.indexOf(wanted) : -1;
  const found = corrections[named === -1 && /^\d+$/.test(String(wanted)) ? Number(wanted) : named];
  if (!found)
    throw about(
      label,
      unknownName(`correction (of ${ids.length}) with the id or index`, String(id), ids.filter(Boolean)),
    );
  return found;
}

function parse(label: string, xml: string, options: ParseCdlOptions): Cdl {
  const correction = choose(label, correctionsIn(label, xml), options.id);
  for (const warning of ignoredElements(label, xml)) warn(options, warning);
  const numbers = new NumberReader(label, xml);
  const [sop] = childrenNamed(correction, 'SOPNode');
  const [sat] = childrenNamed(correction, 'SatNode', 'SATNode');
  const read = (node: Element | undefined, name: string, absent: number[]): number[] => {
    if (!node) return absent;
    const [element] = childrenNamed(node, name);
    if (!element) throw parseError(label, node.lineNumber ?? 1, `${node.tagName} has no ${name}`);
    return numbers.read(element.textContent ?? '', element.lineNumber ?? 1, absent.length).map(Number);
  };

  const cdl: Cdl = {
    type: 'cdl',
    slope: read(sop, 'Slope', [1, 1, 1]),
    offset: read(sop, 'Offset', [0, 0, 0]),
    power: read(sop, 'Power', [1, 1, 1]),
    saturation: read(sat, 'Saturation', [1])[0]!,
  };
  const name = correction.getAttribute('id');
  const description = [sop, correction].flatMap((parent) => childrenNamed(parent, 'Description'))[0]?.textContent;
  if (name) cdl.id = name;
  if (description) cdl.description = description;
  try {
    normalizeTransform(cdl);
  } catch (error) {
    throw about(`${label}:${correction.lineNumber ?? 1}`, error);
  }
  return cdl;
}

/** Reads one correction from the XML of a `.cc`, `.ccc` or `.cdl` file. */
export function parseCdl(xml: string, options: ParseCdlOptions = {}): Cdl {
  return parse('the CDL', tidyText(checkString('xml', xml)), checkRecord('options', options));
}

/** Reads one correction from a `.cc`, `.ccc` or `.cdl` file. */
export async function readCdl(path: string, options: ParseCdlOptions & TaskOptions = {}): Promise<Cdl> {
  beginTask(options);
  return parse(path, await readText(checkPath('path', path), options), options);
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

/** Writes corrections as ASC CDL XML, with every digit. The format has no place for `style`. */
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
