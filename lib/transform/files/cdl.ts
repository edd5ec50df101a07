import { describe, unknownName } from '../../core/check';
import { prefixError, createError } from '../../core/errors';
import { readText } from '../../core/text';
import { normalizeTransform } from '../normalize';
import type { Cdl } from '../types';
import { editorialCorrections, type ListedCorrection } from './editorial';
import { NumberReader, parseError } from './numbers';
import { ignoredElements, mendXml } from './xml';

/** Which corrections to read: all, or one by id or index. An id of `''` means the first. */
export type Choice = 'all' | { id: string | number };

export interface Corrections {
  corrections: Cdl[];
  warnings: string[];
}

interface Element {
  /** The element's name, without any namespace prefix. */
  name: string;
  id: string | undefined;
  line: number;
  text: string;
  children: Element[];
}

function correctionElements(label: string, xml: string): Element[] {
  // eslint-disable-next-line @typescript-eslint/no-require-imports, @typescript-eslint/consistent-type-imports -- loaded on use
  const parser = (require('sax') as typeof import('sax')).parser(true);
  const fail = (reason: string): never => {
    throw parseError(label, parser.line + 1, `not well-formed XML (${reason})`);
  };
  const found: Element[] = [];
  const open: Element[] = [];
  parser.onerror = ({ message }) => fail(message.split('\n')[0]!);
  parser.onopentag = ({ name, attributes }) => {
    const id = attributes.id as string | undefined;
    const element = { name: name.slice(name.lastIndexOf(':') + 1), id, line: parser.line + 1, text: '', children: [] };
    if (element.name === 'ColorCorrection') found.push(element);
    open.at(-1)?.children.push(element);
    open.push(element);
  };
  parser.onclosetag = () => open.pop();
  parser.ontext = parser.oncdata = (text) => {
    if (open.length > 0) open.at(-1)!.text += text;
  };
  if (!/\S/.test(xml)) fail('it is empty');
  parser.write(xml).close();
  if (found.length === 0) throw createError('ERR_LUT_PARSE', `${label}: there is no ColorCorrection in it`);
  return found;
}

function nameOf(correction: ListedCorrection): string {
  return correction.id === undefined ? `the one on line ${correction.line}` : describe(correction.id);
}

function chooseByIndex(
  label: string,
  listed: ListedCorrection[],
  id: string | number,
  warnings: string[],
): ListedCorrection {
  const digits = String(id);
  const found = /^\d+$/.test(digits) ? listed[Number(id)] : undefined;
  if (!found) {
    const names = listed.flatMap(({ id, clip, reel }) => [id, clip, reel].filter((name) => name !== undefined));
    throw prefixError(label, unknownName(`correction (of ${listed.length}) with the id or index`, digits, names));
  }
  const endsInIt = (name = ''): boolean => Number(/(?<!\d)\d+$/.exec(name)?.[0]) === Number(id);
  const lookalike = [found, ...listed].flatMap((item) =>
    [item.id, item.event].filter(endsInIt).map((name) => ({ item, name })),
  )[0];
  if (lookalike ? lookalike.item !== found : /^0\d/.test(digits)) {
    const advice = lookalike ? `; for ${describe(lookalike.name)}, give it exactly` : '';
    warnings.push(`${label}: ${digits} is taken as an index from 0, which is ${nameOf(found)}${advice}`);
  }
  return found;
}

function choose(label: string, listed: ListedCorrection[], id: string | number, warnings: string[]): ListedCorrection {
  const byName = (['id', 'clip', 'reel', 'event'] as const).map((key) => listed.filter((item) => item[key] === id));
  const fitting = id === '' ? listed : byName.find(({ length }) => length > 0);
  if (!fitting) return chooseByIndex(label, listed, id, warnings);
  const first = fitting[0]!;
  if (fitting.length > 1 && !areAlike(fitting)) {
    const among =
      id === '' ? `it holds ${fitting.length} corrections` : `${fitting.length} corrections are named ${describe(id)}`;
    warnings.push(
      `${label}: ${among}, and the first, ${nameOf(first)}, is used; choose one by its id or index (--cdl-id)`,
    );
  }
  return first;
}

/** Returns true if the corrections all have the same numbers, as they do for a shot that is used twice in an edit. */
function areAlike(listed: ListedCorrection[]): boolean {
  const gradeOf = (item: ListedCorrection): string => JSON.stringify({ ...item.readNumbers(), description: undefined });
  try {
    const first = gradeOf(listed[0]!);
    return listed.every((item) => gradeOf(item) === first);
  } catch {
    return false;
  }
}

function childNamed(parent: Element | undefined, ...names: string[]): Element | undefined {
  return parent?.children.find(({ name }) => names.includes(name));
}

function numbersOf(label: string, correction: Element, numbers: NumberReader): Omit<Cdl, 'type'> {
  const sop = childNamed(correction, 'SOPNode');
  const read = (node: Element | undefined, name: string, absent: number[]): number[] => {
    if (!node) return absent;
    const element = childNamed(node, name);
    if (!element) throw parseError(label, node.line, `${node.name} has no ${name}`);
    return numbers.read(element.text, element.line, absent.length).map(Number);
  };

  const description = (childNamed(sop, 'Description') ?? childNamed(correction, 'Description'))?.text;
  return {
    slope: read(sop, 'Slope', [1, 1, 1]),
    offset: read(sop, 'Offset', [0, 0, 0]),
    power: read(sop, 'Power', [1, 1, 1]),
    saturation: read(childNamed(correction, 'SatNode', 'SATNode'), 'Saturation', [1])[0]!,
    ...(description && { description }),
  };
}

function xmlCorrections(label: string, xml: string, warnings: string[]): ListedCorrection[] {
  const elements = correctionElements(label, mendXml(label, xml));
  const numbers = new NumberReader(label, xml);
  warnings.push(...ignoredElements(label, xml));
  return elements.map((element) => ({
    id: element.id || undefined,
    line: element.line,
    readNumbers: () => numbersOf(label, element, numbers),
  }));
}

function correctionOf(label: string, { id, clip, reel, line, readNumbers }: ListedCorrection): Cdl {
  const { description, ...numbers } = readNumbers();
  const texts = Object.entries({ id, description, clip, reel }).filter(([, text]) => text !== undefined);
  const cdl: Cdl = { type: 'cdl', ...numbers, ...Object.fromEntries(texts) };
  try {
    normalizeTransform(cdl);
  } catch (error) {
    throw prefixError(`${label}:${line}`, error);
  }
  return cdl;
}

/** Parses CDL XML, an EDL or an ALE. Bad numbers are an error only in the corrections that are chosen. */
export function parseCorrections(label: string, text: string, choice: Choice): Corrections {
  const warnings: string[] = [];
  const listed = editorialCorrections(label, text) ?? xmlCorrections(label, text, warnings);
  const chosen = choice === 'all' ? listed : [choose(label, listed, choice.id, warnings)];
  return { corrections: chosen.map((item) => correctionOf(label, item)), warnings };
}

export async function readCorrections(path: string, choice: Choice): Promise<Corrections> {
  return parseCorrections(path, await readText(path), choice);
}
