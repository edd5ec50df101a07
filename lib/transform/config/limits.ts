// Checks a config's text against the size limits before OpenColorIO parses it.
import type * as Yaml from 'yaml';

import { createError } from '../../core/errors';
import { lineAt } from '../../core/text';
import { aliasEdits, LONGEST_CONFIG, MOST_VALUES, possibleAnchors, withoutAnchors } from './aliases';
import { applyEdits, type Edit, loadYaml, parseTokens } from './yaml';

const LONGEST_RULE = 1024;
const MOST_CONFINED_VALUES = 65536;
const MOST_CONFINED_DEFINITIONS = 2048;
const MOST_REPEATS = 4;
const MOST_CHOICES = 8;
/** Every value, anchor and alias in YAML comes with one of these characters, so counting them gives an upper bound. */
const VALUE_SIGN = /[,[{:?&*]|-\s/g;
/** Matches any YAML tag except that of a transform. */
const DEFINITION = /!(?!<(?!(?:Named|View)Transform)\w+Transform>)\S/g;
const LONG_LINE = new RegExp(`^.{${LONGEST_RULE}}`, 'm');

export function checkLength(text: string, label: string): void {
  if (text.length > LONGEST_CONFIG)
    throw createError('ERR_LIMIT', `${label} is over the limit of ${LONGEST_CONFIG} characters`);
}

function hasMoreThan(most: number, sign: RegExp, text: string): boolean {
  const matches = text.matchAll(sign);
  for (let count = 0; count <= most; count++) if (matches.next().done) return false;
  return true;
}

/**
 * A parser takes hundreds of bytes for each value. OpenColorIO also compares every name with every other, and cannot be stopped,
 * so a config that is not trusted may hold far fewer.
 */
export function checkValueCount(text: string, label: string, isConfined: boolean): void {
  const most = isConfined ? MOST_CONFINED_VALUES : MOST_VALUES;
  if (hasMoreThan(most, VALUE_SIGN, text))
    throw createError('ERR_LIMIT', `${label} is over the limit of ${most} values`);
  if (isConfined && hasMoreThan(MOST_CONFINED_DEFINITIONS, DEFINITION, text))
    throw createError(
      'ERR_LIMIT',
      `${label} is over the limit of ${MOST_CONFINED_DEFINITIONS} colour spaces, views, looks and rules`,
    );
}

/** Returns false for most configs, which saves loading a YAML parser for them. */
export function needsLimiting(text: string, isConfined: boolean): boolean {
  if (text.length > MOST_VALUES || possibleAnchors(text).length > 0 || LONG_LINE.test(text)) return true;
  // A backslash escape could disguise one of these keys.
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
  checkValueCount(text, label, isConfined);
  const yaml = loadYaml();
  const parse = (source: string): Yaml.Document.Parsed => {
    const composer = new yaml.Composer({ schema: 'failsafe', uniqueKeys: false, logLevel: 'silent' });
    return composer.compose(parseTokens(source, label), true, source.length).next().value!;
  };
  const document = parse(text);
  const edits = aliasEdits(yaml, document, text, label);
  if (edits.length === 0) {
    checkFileRules(yaml, document, text, label, isConfined);
    return withoutAnchors(text, label);
  }
  const written = applyEdits(text, [...edits, ...anchorEdits(yaml, text)]);
  checkValueCount(written, label, isConfined);
  checkFileRules(yaml, parse(written), written, label, isConfined);
  return withoutAnchors(written, label);
}
