// OpenColorIO follows YAML aliases without any limit, so we expand each one here, within our limits, before it sees
// them.
import type * as Yaml from 'yaml';

import { createError } from '../../core/errors';
import { lineAt } from '../../core/text';
import { MOST_TRANSFORMS } from '../normalize';
import { DEEPEST_YAML, type Edit } from './yaml';

export const LONGEST_CONFIG = 16 * 1024 * 1024;
export const MOST_VALUES = 1024 * 1024;

/** A node written on one line in YAML's flow style, with counts of what it holds. */
interface Written {
  text: string;
  values: number;
  transforms: number;
}

/**
 * Finds everything that a parser might read as the name of an anchor or an alias, even in comments and quoted text.
 * Neither can directly follow a letter or a quote mark.
 */
function namesAfter(sign: '&' | '\\*', text: string): RegExpExecArray[] {
  return [...text.matchAll(new RegExp(String.raw`(?<![a-zA-Z\d"'])${sign}(?=([^ \t\n,[\]{}]{1,64}))`, 'g'))];
}

/** Returns the offset of everything that looks like an anchor and has something that looks like its alias. */
export function possibleAnchors(text: string): number[] {
  const anchors = namesAfter('&', text);
  if (anchors.length === 0) return [];
  const aliases = new Set(namesAfter('\\*', text).map(([, name]) => name));
  return anchors.filter(([, name]) => aliases.has(name)).map(({ index }) => index);
}

/** Returns the edits that put a copy of its anchor's node in the place of each alias. */
export function aliasEdits(yaml: typeof Yaml, document: Yaml.Document.Parsed, text: string, label: string): Edit[] {
  const place = (node: Yaml.Node): string => `${label}:${lineAt(text, node.range![0])}`;
  const anchors = new Map<string, Yaml.Node>();
  const targets = new Map<Yaml.Alias, Yaml.Node>();
  yaml.visit(document, {
    Node(_key, node) {
      if (!yaml.isAlias(node) && node.anchor !== undefined) anchors.set(node.anchor, node);
      if (!yaml.isAlias(node)) return;
      const target = anchors.get(node.source);
      if (!target) throw createError('ERR_CONFIG', `${place(node)}: this alias has no anchor before it`);
      targets.set(node, target);
    },
  });

  const checkSize = (node: Yaml.Node, { length }: string, values: number, transforms: number): void => {
    if (length <= LONGEST_CONFIG && values <= MOST_VALUES && transforms <= MOST_TRANSFORMS) return;
    const limits = `${LONGEST_CONFIG} characters, ${MOST_VALUES} values, or ${MOST_TRANSFORMS} transforms in one`;
    throw createError(
      'ERR_LIMIT',
      `${place(node)}: with its aliases written out, the config is over the limit of ${limits}`,
    );
  };

  const known = new Map<unknown, Written>();
  const write = (given: unknown, depth: number): Written => {
    const node = yaml.isAlias(given) ? targets.get(given) : given;
    if (!yaml.isNode(node)) return { text: '~', values: 1, transforms: 0 };
    if (depth > DEEPEST_YAML)
      throw createError('ERR_LIMIT', `${place(node)}: this is nested too deeply, or holds an alias of itself`);
    if (!known.has(node)) known.set(node, writeAnew(node, depth));
    return known.get(node)!;
  };

  const writeAnew = (node: Yaml.Node, depth: number): Written => {
    const tag = node.tag === undefined ? '' : `!<${node.tag.replace(/[^\w:,.!-]/g, '')}> `;
    const isTransform = node.tag?.endsWith('Transform') === true;
    const written = { text: '', values: 1, transforms: Number(isTransform) };
    if (!yaml.isCollection(node)) {
      const { value, type } = node as Yaml.Scalar<string | null>;
      const isNull = type === 'PLAIN' && /^(?:|~|null|Null|NULL)$/.test(value ?? '');
      return { ...written, text: tag + (isNull ? '~' : JSON.stringify(value).replace(/&/g, '\\u0026')) };
    }
    const add = (item: unknown, before: string): void => {
      const child = write(item, depth + 1);
      written.text += before + child.text;
      written.values += child.values;
      written.transforms += child.transforms;
      checkSize(node, written.text, written.values, isTransform ? written.transforms : 0);
    };
    for (const [index, item] of (node.items as unknown[]).entries()) {
      add(yaml.isPair(item) ? item.key : item, index === 0 ? '' : ', ');
      if (yaml.isPair(item)) add(item.value, ': ');
    }
    return { ...written, text: yaml.isMap(node) ? `${tag}{${written.text}}` : `${tag}[${written.text}]` };
  };

  // If a node has a syntax error, our copy of it might differ from what OpenColorIO reads in the original.
  const [fault] = document.errors.filter(({ pos: [at] }) =>
    [...new Set(targets.values())].some(({ range }) => at >= range![0] && at <= range![1]),
  );
  if (fault) throw createError('ERR_CONFIG', `${label}:${lineAt(text, fault.pos[0])}: ${fault.message}`);
  if (targets.size > 0) write(document.contents, 0);
  return [...targets.keys()].map((alias) => ({
    start: alias.range![0],
    end: alias.range![1],
    text: write(alias, 0).text,
  }));
}

/**
 * Makes sure that no alias is left that OpenColorIO's parser sees and ours did not. A pair in a comment is harmless,
 * but is blanked anyway.
 */
export function withoutAnchors(text: string, label: string): string {
  if (possibleAnchors(text).length === 0) return text;
  const disarmed = text.replace(/^[ \t]*#.*/gm, (comment) => comment.replace(/[&*]/g, ' '));
  const [left] = possibleAnchors(disarmed);
  if (left === undefined) return disarmed;
  throw createError(
    'ERR_CONFIG',
    `${label}:${lineAt(disarmed, left)}: this could be read as an anchor or as text; remove its & or reword it`,
  );
}
