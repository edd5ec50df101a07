// This folder runs in browsers and imports nothing from outside, so it makes its own errors. They match those of
// lib/core.
type Code = 'ERR_INVALID_TYPE' | 'ERR_INVALID_VALUE' | 'ERR_OUT_OF_RANGE';

const LONGEST_QUOTE = 80;

function describe(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
  }
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export function badArgument(code: Code, name: string, wanted: string, value: unknown): Error {
  const Kind = code === 'ERR_OUT_OF_RANGE' ? RangeError : TypeError;
  return Object.assign(new Kind(`${name} must be ${wanted}, got ${describe(value)}`), { code });
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

export function checkFinite(name: string, value: unknown): number {
  if (typeof value !== 'number') throw badArgument('ERR_INVALID_TYPE', name, 'a number', value);
  if (!Number.isFinite(value)) throw badArgument('ERR_OUT_OF_RANGE', name, 'finite', value);
  return value;
}

export function checkTriple(name: string, value: unknown): [number, number, number] {
  const wanted = 'a list of 3 numbers';
  if (!isList(value)) throw badArgument('ERR_INVALID_TYPE', name, wanted, value);
  if (value.length !== 3) throw badArgument('ERR_INVALID_VALUE', name, wanted, Array.from(value));
  const check = (index: number): number => checkFinite(`${name}[${index}]`, value[index]);
  return [check(0), check(1), check(2)];
}

/** Reads one option that has a few possible values, of which the first is the default. */
export function checkOption<Choice>(options: unknown, name: string, choices: readonly [Choice, ...Choice[]]): Choice {
  if (typeof options !== 'object' || options === null) {
    throw badArgument('ERR_INVALID_TYPE', 'options', 'an object', options);
  }
  const value = (options as Record<string, Choice | undefined>)[name] ?? choices[0];
  if (choices.includes(value)) return value;
  throw badArgument('ERR_INVALID_VALUE', name, choices.map(describe).join(' or '), value);
}
