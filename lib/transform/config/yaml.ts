import type * as Yaml from 'yaml';

import { createError } from '../../core/errors';
import { lineAt } from '../../core/text';

/** A nested group takes two levels of YAML. The exact limit for transforms is checked once they are parsed. */
export const DEEPEST_YAML = 80;

export interface Span {
  start: number;
  end: number;
}

/** A key or list item of a YAML text, with the places that an edit needs. */
export interface YamlNode extends Span {
  key: string | undefined;
  /** The node's tag. The name of `!<BuiltinTransform>` is `BuiltinTransform`. */
  tag: (Span & { name: string }) | undefined;
  /** Its text, unquoted, if it is a scalar. */
  scalar: string | undefined;
  /** True if it lies inside `{}` or `[]`. */
  inFlow: boolean;
  children: YamlNode[];
}

export interface Edit extends Span {
  text: string;
}

export function loadYaml(): typeof Yaml {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on use
  return require('yaml') as typeof Yaml;
}

/** Parses YAML into tokens. It refuses nesting so deep that walking the result would overflow the stack. */
export function parseTokens(text: string, label: string): Yaml.CST.Token[] {
  const { Lexer, Parser } = loadYaml();
  const parser = new Parser();
  const tokens: Yaml.CST.Token[] = [];
  for (const lexeme of new Lexer().lex(text)) {
    tokens.push(...parser.next(lexeme));
    if (parser.stack.length > DEEPEST_YAML)
      throw createError('ERR_LIMIT', `${label}:${lineAt(text, parser.offset)}: this is nested too deeply`);
  }
  return [...tokens, ...parser.end()];
}

/** Lists every node, parents first. Syntax errors are left for OpenColorIO to report. */
export function scanYaml(text: string, label: string): YamlNode[] {
  const { CST } = loadYaml();
  const tokens = parseTokens(text, label);

  const nodes: YamlNode[] = [];
  const pending: { item: Yaml.CST.CollectionItem; siblings: YamlNode[]; inFlow: boolean }[] = tokens.flatMap((token) =>
    token.type === 'document' ? [{ item: token, siblings: [], inFlow: false }] : [],
  );
  for (const { item, siblings, inFlow } of pending) {
    const { key, value, start, sep = [] } = item;
    if (!value) continue;
    const tag = [...start, ...sep].findLast(({ type }) => type === 'tag');
    const node: YamlNode = {
      key: CST.resolveAsScalar(key, false, () => undefined)?.value,
      tag: tag && { name: tag.source.replace(/^!<|>$/g, ''), start: tag.offset, end: tag.offset + tag.source.length },
      start: value.offset,
      get end() {
        return value.offset + (CST.isScalar(value) ? value.source : CST.stringify(value)).trimEnd().length;
      },
      scalar: CST.resolveAsScalar(value, false, () => undefined)?.value,
      inFlow,
      children: [],
    };
    nodes.push(node);
    siblings.push(node);
    if (CST.isCollection(value)) {
      for (const child of value.items)
        pending.push({ item: child, siblings: node.children, inFlow: value.type === 'flow-collection' });
    }
  }
  return nodes;
}

/**
 * Applies edits without changing line numbers, so that OpenColorIO's errors point into the user's file. An edit inside
 * another is dropped.
 */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = '';
  let done = 0;
  for (const edit of [...edits].sort((a, b) => a.start - b.start)) {
    if (edit.start < done) continue;
    const lostLines = text.slice(edit.start, edit.end).split('\n').length - edit.text.split('\n').length;
    result += text.slice(done, edit.start) + edit.text + '\n'.repeat(Math.max(0, lostLines));
    done = edit.end;
  }
  return result + text.slice(done);
}
