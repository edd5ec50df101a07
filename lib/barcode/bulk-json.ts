// A feature film's barcode holds millions of numbers, on which JSON.parse and JSON.stringify would block the event loop
// for seconds. So nested lists of codes are read and written here, a piece at a time.
import { createError, messageOf } from '../core/errors';
import { createPacer, type TaskOptions } from '../core/task';
import { lineAt } from '../core/text';

/** Nested lists of 8-bit codes, flattened. */
export interface CodeArray {
  shape: number[];
  codes: Uint8Array;
}

const DEEPEST = 4;
const ITEMS_A_TURN = 8192;
const NUMBER = /-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y;

class CodeArrayReader {
  readonly #shape: number[] = [];
  /** The number of items read so far in each open list. */
  readonly #open: number[] = [];
  #codes = new Uint8Array(1024);
  #length = 0;
  #numberDepth = 0;

  constructor(
    private readonly text: string,
    public at: number,
    private readonly fail: (offset: number, problem: string) => Error,
  ) {}

  private addNumber(): void {
    NUMBER.lastIndex = this.at;
    const value = Number(NUMBER.exec(this.text)?.[0]);
    if (!(value >= 0 && value < 256))
      throw this.fail(
        this.at,
        this.at < this.text.length ? 'expected a number from 0 to 255' : 'the file ends too soon',
      );
    this.#numberDepth ||= this.#open.length;
    if (this.#numberDepth !== this.#open.length) throw this.fail(this.at, 'numbers and lists are mixed');
    if (this.#length === this.#codes.length) {
      const larger = new Uint8Array(2 * this.#length);
      larger.set(this.#codes);
      this.#codes = larger;
    }
    this.#codes[this.#length++] = value;
    this.#open[this.#open.length - 1]!++;
    this.at = NUMBER.lastIndex;
  }

  /** Reads a limited number of items. Returns the array once its last bracket has been read. */
  readSome(): CodeArray | undefined {
    const open = this.#open;
    for (let turn = 0; turn < ITEMS_A_TURN; turn++) {
      const character = this.text[this.at] ?? '';
      if (character === '[') {
        if (open.length > 0) open[open.length - 1]!++;
        if (open.push(0) > (this.#numberDepth || DEEPEST)) throw this.fail(this.at, 'the lists are nested too deeply');
      } else if (character === ']') {
        const count = open.pop()!;
        if ((this.#shape[open.length] ??= count) !== count) throw this.fail(this.at, 'the lists differ in length');
      } else if (character !== ',' && character !== ' ' && character !== '\n' && character !== '\t') {
        this.addNumber();
        continue;
      }
      this.at++;
      if (open.length === 0) return { shape: this.#shape, codes: this.#codes.slice(0, this.#length) };
    }
    return undefined;
  }
}

/** A JSON text in which some stretches are replaced by null. */
class Remainder {
  #text = '';
  #copied = 0;
  /** Where each null starts, and how far what follows it has moved. */
  readonly #cuts: [start: number, moved: number][] = [];

  constructor(private readonly original: string) {}

  omit(start: number, end: number): void {
    this.#text += `${this.original.slice(this.#copied, start)}null`;
    this.#cuts.push([this.#text.length - 'null'.length, end - this.#text.length]);
    this.#copied = end;
  }

  parse(path: string): unknown {
    try {
      return JSON.parse(this.#text + this.original.slice(this.#copied));
    } catch (error) {
      const [, reason = messageOf(error), found] = /^(.*) at position (\d+)/.exec(messageOf(error)) ?? [];
      if (found === undefined) throw createError('ERR_FILE_PARSE', `${path}: not valid JSON (${reason})`, error);
      const position = Number(found) + (this.#cuts.findLast(([start]) => start < Number(found))?.[1] ?? 0);
      const place = `${path}:${lineAt(this.original, position)}`;
      throw createError('ERR_FILE_PARSE', `${place}: not valid JSON (${reason} at position ${position})`, error);
    }
  }
}

/**
 * Parses JSON, but returns the lists under the top-level `keys` separately, leaving null in their place. The NaN and
 * Infinity that Python writes also become null.
 */
export async function parseWithArrays(
  path: string,
  text: string,
  keys: string[],
  { signal }: TaskOptions,
): Promise<{ rest: unknown; arrays: Map<string, CodeArray> }> {
  const fail = (offset: number, problem: string): Error =>
    createError('ERR_FILE_PARSE', `${path}:${lineAt(text, offset)}: ${problem}`);
  const pace = createPacer(signal);
  const arrays = new Map<string, CodeArray>();
  const rest = new Remainder(text);
  // The pattern accepts an unclosed string. Otherwise each escaped quote in a truncated file would start another search
  // to the end.
  const tokens = /[{}]|NaN|-?Infinity|"([^"\\]*(?:\\.[^"\\]*)*)"?(\s*:\s*\[)?/g;
  let depth = 0;
  for (let token = tokens.exec(text); token; token = tokens.exec(text)) {
    const [whole, key, opensList] = token;
    if (whole === '{') depth++;
    else if (whole === '}') depth--;
    else if (key === undefined) rest.omit(token.index, tokens.lastIndex);
    else if (opensList !== undefined && depth === 1 && keys.includes(key)) {
      const start = tokens.lastIndex - 1;
      const reader = new CodeArrayReader(text, start, fail);
      let array;
      while (!(array = reader.readSome())) await pace();
      arrays.set(key, array);
      rest.omit(start, (tokens.lastIndex = reader.at));
    }
    await pace();
  }
  return { rest: rest.parse(path), arrays };
}

/** Yields the JSON of nested lists, in pieces that are quick to make. */
export function* formatArray({ shape, codes }: CodeArray): Generator<string, void> {
  const sizes = shape.map((_, axis) => shape.slice(axis).reduce((product, side) => product * side));
  let piece = '['.repeat(shape.length);
  for (let i = 1; i <= codes.length; i++) {
    let ending = 0;
    while (ending < sizes.length && i % sizes[sizes.length - 1 - ending]! === 0) ending++;
    piece += `${codes[i - 1]!}${']'.repeat(ending)}${i < codes.length ? `,${'['.repeat(ending)}` : ''}`;
    if (i % ITEMS_A_TURN !== 0) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}
