import { describe } from '../../core/check';
import { createError, type TristimError } from '../../core/errors';

export const NUMBER_PATTERN = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?`;
export const DECIMAL_COMMA = /^[-+]?\d*,\d+(?:[eE][-+]?\d+)?$/;
const NUMBER = new RegExp(`^${NUMBER_PATTERN}$`);
const GROUPED_THOUSANDS = /^[-+]?[1-9]\d{0,2},\d{3}$/;

export function isNumber(word: string): boolean {
  return NUMBER.test(word);
}

export function parseError(path: string, line: number, reason: string): TristimError {
  return createError('ERR_LUT_PARSE', `${path}:${line}: ${reason}`);
}

/** Reads the lines of numbers in one file, taking commas only where they have one meaning. */
export class NumberReader {
  #commaStyle: 'decimal' | 'separator' | undefined;
  readonly #hasDecimalPoints: () => boolean;

  constructor(
    private readonly path: string,
    text: string,
  ) {
    let known: boolean | undefined;
    this.#hasDecimalPoints = () => (known ??= /(?:^|>)[-+\d \t,;]*\.\d/m.test(text));
  }

  /** Returns the line's numbers, written with decimal points. `count` is how many it must have, if the format says. */
  read(source: string, line: number, count?: number): string[] {
    const fail = (reason: string): never => {
      throw parseError(this.path, line, reason);
    };
    const tidy = source.trim().replaceAll('\u2212', '-');
    const words = tidy.split(/[\s;]+/).filter((word) => word !== '');
    if (words.every(isNumber))
      return count === undefined || words.length === count ? words : fail(this.#wrongCount(count, words, tidy));

    const separated = tidy.replace(/,$/, '').split(/\s*,\s*|\s+/);
    const asDecimals = words.every((word) => isNumber(word) || DECIMAL_COMMA.test(word));
    let style: 'decimal' | 'separator' | undefined;
    if (asDecimals && (count ?? words.length) === words.length) style = 'decimal';
    else if (separated.length === count && separated.every(isNumber)) style = 'separator';
    if (style === undefined) {
      if (asDecimals) fail(this.#wrongCount(count!, words, tidy));
      const stray = words.find((word) => !word.split(',').every((part) => part === '' || isNumber(part)));
      fail(
        stray === undefined
          ? `the commas in ${describe(tidy)} could be decimal points or separators; write decimal points`
          : `${describe(stray)} is not a number`,
      );
    }
    if (style !== (this.#commaStyle ??= style))
      fail('this file uses commas both as decimal points and as separators; write decimal points');
    if (style === 'separator') return separated;

    const grouped = words.find((word) => GROUPED_THOUSANDS.test(word));
    if (grouped !== undefined && this.#hasDecimalPoints())
      fail(`the comma in ${describe(grouped)} could be a decimal point or mark thousands; write a decimal point`);
    return words.map((word) => word.replace(',', '.'));
  }

  #wrongCount(count: number, words: string[], source: string): string {
    return `this needs ${count} ${count === 1 ? 'number' : 'numbers'}, found ${words.length} in ${describe(source)}`;
  }
}
