import { distance } from 'fastest-levenshtein';

import { createError, type ErrorCode, type TristimError } from './errors';

const LONGEST_QUOTE = 80;
/** This is the limit on Windows, which is the highest of any system. */
const LONGEST_PATH = 32767;

/** Formats a value for an error message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
  }
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  if (kind === 'Object') return 'an object';
  return `${/^[AEIO]/.test(kind) ? 'an' : 'a'} ${kind}`;
}

/** Every bad argument gets this shape of message: the name, the rule, and what arrived. */
export function badArgument(code: ErrorCode, name: string, wanted: string, value: unknown): TristimError {
  return createError(code, `${name} must be ${wanted}, got ${describe(value)}`);
}

export interface Bounds {
  min?: number;
  /** An exclusive lower bound. */
  above?: number;
  max?: number;
}

function describeBounds({ min, above, max }: Bounds): string {
  if (min !== undefined && max !== undefined) return `from ${min} to ${max}`;
  const words = [];
  if (min !== undefined) words.push(`${min} or more`);
  if (above !== undefined) words.push(`above ${above}`);
  if (max !== undefined) words.push(`at most ${max}`);
  return words.join(' and ');
}

export function checkNumber(name: string, value: unknown, bounds: Bounds = {}): number {
  if (typeof value !== 'number') throw badArgument('ERR_INVALID_TYPE', name, 'a number', value);
  if (!Number.isFinite(value)) throw badArgument('ERR_OUT_OF_RANGE', name, 'finite', value);
  const { min = -Infinity, above = -Infinity, max = Infinity } = bounds;
  if (value < min || value <= above || value > max)
    throw badArgument('ERR_OUT_OF_RANGE', name, describeBounds(bounds), value);
  return value;
}

export function checkInteger(name: string, value: unknown, bounds: Bounds = {}): number {
  const number = checkNumber(name, value, bounds);
  if (!Number.isSafeInteger(number)) throw badArgument('ERR_OUT_OF_RANGE', name, 'a whole number', value);
  return number;
}

/** Accepts an array or a typed array, of one of the given lengths. */
export function checkNumbers(name: string, value: unknown, lengths: readonly number[], bounds: Bounds = {}): number[] {
  const wanted = `a list of ${lengths.join(' or ')} numbers`;
  if (!Array.isArray(value) && !ArrayBuffer.isView(value)) throw badArgument('ERR_INVALID_TYPE', name, wanted, value);
  const items = value as ArrayLike<unknown>;
  if (!lengths.includes(items.length)) throw badArgument('ERR_INVALID_VALUE', name, wanted, value);
  return Array.from(items, (item, index) => checkNumber(`${name}[${index}]`, item, bounds));
}

export function checkBoolean(name: string, value: unknown): boolean {
  if (typeof value !== 'boolean') throw badArgument('ERR_INVALID_TYPE', name, 'true or false', value);
  return value;
}

export function checkString(name: string, value: unknown): string {
  if (typeof value !== 'string') throw badArgument('ERR_INVALID_TYPE', name, 'a string', value);
  // C libraries would stop reading there and act on a different name.
  if (value.includes('\0')) throw badArgument('ERR_INVALID_VALUE', name, 'text without a NUL character', value);
  return value;
}

export function checkPath(name: string, value: unknown): string {
  const path = checkString(name, value);
  if (/^data:[\w+-]+\/[^,]*,/.test(path))
    throw badArgument('ERR_INVALID_VALUE', name, 'a path or decoded bytes, not a data URL', value);
  if (path === '' || path.length > LONGEST_PATH) throw badArgument('ERR_INVALID_VALUE', name, 'a path', value);
  return path;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value) || ArrayBuffer.isView(value)) return false;
  // A promise here is a forgotten await, and a URL is a path in the wrong form.
  return !['Promise', 'URL'].includes((value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] ?? '');
}

export function checkRecord(name: string, value: unknown): Record<string, unknown> {
  if (!isRecord(value)) throw badArgument('ERR_INVALID_TYPE', name, 'an object', value);
  return value;
}

export function checkList(name: string, value: unknown): unknown[] {
  if (!Array.isArray(value)) throw badArgument('ERR_INVALID_TYPE', name, 'a list', value);
  return value;
}

export function checkChoice<Choice extends string | number>(
  name: string,
  value: unknown,
  choices: readonly Choice[],
): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw badArgument('ERR_INVALID_VALUE', name, `one of ${choices.map(describe).join(', ')}`, value);
}

/** Makes the error for a name that is not found, such as a colour space's. It suggests the nearest known names. */
export function unknownName(kind: string, name: string, known: readonly string[]): TristimError {
  const wanted = name.slice(0, LONGEST_QUOTE).toLowerCase();
  const remoteness = (candidate: string): number => {
    const text = candidate.toLowerCase();
    const edits = distance(wanted, text) / Math.max(wanted.length, text.length);
    // People often type part of a long name.
    return text.includes(wanted) ? edits / 4 : edits;
  };
  const nearest = [...new Set(known)]
    .sort((a, b) => remoteness(a) - remoteness(b))
    .slice(0, known.length <= 6 ? undefined : 3)
    .map((candidate) => JSON.stringify(candidate));
  const hint = nearest.length === 0 ? 'there are none' : `the nearest are ${nearest.join(', ')}`;
  return createError('ERR_UNKNOWN_NAME', `there is no ${kind} ${describe(name)}; ${hint}`);
}
