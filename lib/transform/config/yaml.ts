import type { CST } from 'yaml';

import { createPacer } from '../../core/task';

/** A key or list item of a YAML text, with the places that an edit needs. */
export interface YamlNode {
  key: string | undefined;
  /** Such as `BuiltinTransform`, from `!<BuiltinTransform>`. */
  tag: { name: string; start: number; end: number } | undefined;
  start: number;
  end: number;
  /** Its text, unquoted, if it is a scalar. */
  scalar: string | undefined;
  /** It lies between `{}` or `[]`. */
  inFlow: boolean;
  children: YamlNode[];
}

export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** Every node, parents first. Faults of syntax are left for OpenColorIO to report. */
export async function scanYaml(text: string, signal: AbortSignal | undefined): Promise<YamlNode[]> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports, @typescript-eslint/consistent-type-imports -- loaded on use
  const { CST, Lexer, Parser } = require('yaml') as typeof import('yaml');
  const pace = createPacer(signal);
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  for (const lexeme of new Lexer().lex(text)) {
    tokens.push(...parser.next(lexeme));
    const turn = pace();
    if (turn) await turn;
  }
  tokens.push(...parser.end());

  const nodes: YamlNode[] = [];
  const pending: { item: CST.CollectionItem; siblings: YamlNode[]; inFlow: boolean }[] = tokens.flatMap((token) =>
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
    const turn = pace();
    if (turn) await turn;
  }
  return nodes;
}

/** Keeps every line at its number, so that OpenColorIO's errors point into the user's file. An edit inside another is dropped. */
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
