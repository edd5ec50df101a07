// Holds a config's text to the limits before OpenColorIO parses it.
import type * as Yaml from 'yaml';

import { createError } from '../../core/errors';
import { lineAt } from '../../core/text';
import { aliasEdits, LONGEST_CONFIG, MOST_VALUES, possibleAnchors, withoutAnchors } from './aliases';
import { applyEdits, type Edit } from './yaml';

const LONGEST_RULE = 1024;
const MOST_REPEATS = 4;
const MOST_CHOICES = 8;
/** Each value of a YAML text, and each anchor and alias, comes with one of these. */
const VALUE_SIGN = /[,[{:?&*]|-\s/g;
const LONG_LINE = new RegExp(`^.{${LONGEST_RULE}}`, 'm');

export function checkLength(text: string, label: string): void {
  if (text.length > LONGEST_CONFIG)
    throw createError('ERR_LIMIT', `${label} is over the limit of ${LONGEST_CONFIG} characters`);
}

/** A parser takes hundreds of bytes for each value. A text no longer than {@link MOST_VALUES} always passes. */
export function checkValueCount(text: string, label: string): void {
  VALUE_SIGN.lastIndex = 0;
  for (let count = 0; VALUE_SIGN.test(text); count++) {
    if (count === MOST_VALUES) throw createError('ERR_LIMIT', `${label} is over the limit of ${MOST_VALUES} values`);
  }
}

/** False for most configs, which are then spared the loading of a YAML parser. */
export function needsLimiting(text: string, isConfined: boolean): boolean {
  if (text.length > MOST_VALUES || possibleAnchors(text).length > 0 || LONG_LINE.test(text)) return true;
  // A backslash can spell a key in other letters.
  return isConfined && /pattern|regex|extension|\\/.test(text);
}

/** OpenColorIO matches a rule by backtracking, and cannot be stopped. */
function mayBeSlowToMatch(key: string, rule: string): boolean {
  const count = (signs: RegExp): number => rule.match(signs)?.length ?? 0;
  if (key !== 'regex') return count(/\*+/g) > MOST_REPEATS;
  return count(/[*+{]/g) > MOST_REPEATS || count(/[?|]/g) > MOST_CHOICES || /\)[*+{]|[*+?}][*+{]/.test(rule);
}

function checkFileRules(
  yaml: typeof Yaml,
  document: Yaml.Document,
  text: string,
  label: string,
  isConfined: boolean,
): void {
  yaml.visit(document, {
    Pair(_key, { key, value }) {
      if (!yaml.isScalar<string>(key) || !yaml.isScalar<string>(value)) return;
      if (!['pattern', 'regex', 'extension'].includes(key.value)) return;
      const refuse = (reason: string): never => {
        throw createError('ERR_LIMIT', `${label}:${lineAt(text, value.range![0])}: this file rule ${reason}`);
      };
      if (value.value.length > LONGEST_RULE) refuse(`is over the limit of ${LONGEST_RULE} characters`);
      if (isConfined && mayBeSlowToMatch(key.value, value.value))
        refuse(
          `could take too long to match; with allowFiles it may have ${MOST_REPEATS} wildcards, ${MOST_CHOICES} choices and no repeated group`,
        );
    },
  });
}

function anchorEdits(yaml: typeof Yaml, text: string): Edit[] {
  const edits: Edit[] = [];
  let start = 0;
  for (const token of new yaml.Lexer().lex(text)) {
    // The lexer puts in these marks, which the text does not have.
    if ([yaml.CST.DOCUMENT, yaml.CST.FLOW_END, yaml.CST.SCALAR].includes(token)) continue;
    if (/^&\S+$/.test(token)) edits.push({ start, end: start + token.length, text: '' });
    start += token.length;
  }
  return edits;
}

/** Returns the text with each YAML alias written out. Every line keeps its number. */
export function limitConfig(text: string, label: string, isConfined: boolean): string {
  checkValueCount(text, label);
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on use
  const yaml = require('yaml') as typeof Yaml;
  const parse = (source: string): Yaml.Document.Parsed => {
    const document = yaml.parseDocument(source, {
      schema: 'failsafe',
      uniqueKeys: false,
      prettyErrors: false,
      logLevel: 'silent',
    });
    if (document.errors.some(({ code }) => code === 'RESOURCE_EXHAUSTION')) throw new RangeError();
    return document;
  };
  try {
    const document = parse(text);
    const edits = aliasEdits(yaml, document, text, label);
    const written = edits.length === 0 ? text : applyEdits(text, [...edits, ...anchorEdits(yaml, text)]);
    checkFileRules(yaml, edits.length === 0 ? document : parse(written), written, label, isConfined);
    return withoutAnchors(written, label);
  } catch (error) {
    // The parser recurses, and has run out of stack.
    if (error instanceof RangeError && !('code' in error))
      throw createError('ERR_LIMIT', `${label} is nested too deeply`);
    throw error;
  }
}
