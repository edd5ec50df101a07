import { type Command, InvalidArgumentError } from 'commander';

import { messageOf } from './print';

/** The state of one run of the command. It can be spread into any library call's options. */
export interface Session {
  readonly signal: AbortSignal;
  readonly onWarning: (message: string) => void;
  /** Set by a command that has reported a failure and carried on. */
  failed: boolean;
}

/** An error for flags that conflict or are missing. The process exits with 2. */
export class UsageError extends Error {}

export function addExamples(command: Command, examples: string[]): Command {
  const heading = examples.length === 1 ? 'Example' : 'Examples';
  return command.addHelpText('after', `\n${heading}:\n${examples.map((example) => `  ${example}`).join('\n')}`);
}

export const DEPTH_OF_BITS = { 8: 'uint8', 16: 'uint16', 32: 'float32' } as const;

/** Wraps one of the library's checks as a flag parser. A value that it refuses is wrong usage. */
export function checkedFlag<Value>(check: (text: string) => Value): (text: string) => Value {
  return (text) => {
    try {
      return check(text);
    } catch (error) {
      throw new InvalidArgumentError(`${messageOf(error)}.`);
    }
  };
}

interface Bounds {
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

function badFlag(wanted: string, value: string | number): InvalidArgumentError {
  return new InvalidArgumentError(`It must be ${wanted}, got ${typeof value === 'string' ? `"${value}"` : value}.`);
}

export function numberFlag(bounds: Bounds = {}): (text: string) => number {
  const { min = -Infinity, above = -Infinity, max = Infinity } = bounds;
  return (text) => {
    const value = Number(text);
    if (text.trim() === '' || Number.isNaN(value)) throw badFlag('a number', text);
    if (!Number.isFinite(value)) throw badFlag('finite', value);
    if (value < min || value <= above || value > max) throw badFlag(describeBounds(bounds), value);
    return value;
  };
}

export function integerFlag(bounds: Bounds = {}): (text: string) => number {
  return (text) => {
    const value = numberFlag(bounds)(text);
    if (!Number.isSafeInteger(value)) throw badFlag('a whole number', value);
    return value;
  };
}

/**
 * Lists a flag's choices from the option's type: `choicesOf<BarcodeType>({ color: true, brightness: true })`. The call
 * does not compile unless it lists exactly the values that the library takes.
 */
export function choicesOf<Choice extends string | undefined>(choices: Record<NonNullable<Choice>, true>): string[] {
  return Object.keys(choices);
}

/** Parses a flag that may be given several times. */
export function repeatedFlag(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/**
 * Refuses a second use of a flag that people may expect to be repeatable. Otherwise the last value would silently win.
 */
export function singleFlag(text: string, earlier: string | undefined): string {
  if (earlier !== undefined) throw new InvalidArgumentError('It can be given only once.');
  return text;
}
