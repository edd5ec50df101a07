import { createReadStream } from 'node:fs';
import { basename, dirname, join } from 'node:path';

import { checkChoice, checkPath, describe, isRecord } from '../../core/check';
import { createError } from '../../core/errors';
import { fileError, statFile } from '../../core/files';
import { readJson } from '../../core/json';
import { type TaskOptions, throwIfAborted, warn, type WarningOptions } from '../../core/task';
import { isFolder } from '../dataset/locate';
import { beginSimTask, inheritedOptions } from '../options';

export const EVENTS_NAME = 'events.txt';
export const PARAMETERS_NAME = 'params.json';

/** Events in time order, stored as arrays of equal length. */
export interface Events {
  /** Each event's time, in whole microseconds from the first frame. */
  t: Float64Array;
  x: Uint16Array;
  y: Uint16Array;
  /** Each event's polarity: 1 if the pixel brightened (ON), and −1 if it darkened (OFF). */
  p: Int8Array;
}

/** One batch of the events in a file. */
export interface EventBatch extends Events {
  /** The sensor's width in pixels, if the file or the params.json beside it states it. The same goes for `height`. */
  width?: number;
  height?: number;
}

export interface ReadEventsOptions extends TaskOptions, WarningOptions {
  /**
   * The unit of the file's times. By default, whole numbers are microseconds, and numbers with a decimal point or an
   * exponent are seconds.
   */
  timeUnit?: 'microseconds' | 'seconds';
}

interface SensorSize {
  width: number;
  height: number;
}

export function createEvents(count: number): Events {
  return { t: new Float64Array(count), x: new Uint16Array(count), y: new Uint16Array(count), p: new Int8Array(count) };
}

const PIECE_BYTES = 1 << 15;
const LONGEST_LINE = 200;
/** v2e may add a fifth field, which labels the event as signal or noise. */
const EVENT_LINE = /^\s*(\d+(?:\.\d*)?(?:e[+-]?\d+)?)[\s,]+(\d+)[\s,]+(\d+)[\s,]+(-?1|0)(?:[\s,]+[01])?\s*$/i;
const EVENT_RULE = 'an event is "t x y p", with p 1, and -1 or 0';

/** Like `decodeText`, this detects UTF-16 by a byte-order mark or by a zero beside a digit. */
function encodingOf([first, second]: Buffer): string {
  if (first === 0xfe || first === 0) return 'utf-16be';
  return first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
}

/** Yields the file in batches of whole lines. */
async function* piecesOf(path: string): AsyncGenerator<string[]> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let rest = '';
  // Each piece waits for the next, so that a last line without a line end joins the lines before it.
  let waiting: string[] = [];
  for await (const bytes of createReadStream(path, { highWaterMark: PIECE_BYTES }) as AsyncIterable<Buffer>) {
    decoder ??= new TextDecoder(encodingOf(bytes));
    // A carriage return at the end of a piece may be half of a line end.
    const lines = (rest + decoder.decode(bytes, { stream: true })).split(/\r*\n|\r(?!\r*$)/);
    rest = lines.at(-1)!.length > LONGEST_LINE ? '' : lines.pop()!;
    if (waiting.length > 0) yield waiting;
    waiting = lines;
  }
  yield [...waiting, rest.replace(/\cZ$/, '')];
}

/** Returns the first lines of a file in v2e's format. Its readers skip comments. */
export function v2eHeader({ width, height }: SensorSize): string {
  return `# time (s), x, y, polarity (0 for OFF, 1 for ON)\n# width ${width} height ${height}\n`;
}

/** Reads the sensor's size from our own comment, or from the line that starts E2VID's files. */
function sizeInLine(line: string): SensorSize | undefined {
  const [, width, height] = /^# width (\d+) height (\d+)\s*$/.exec(line) ?? /^\s*(\d+)\s+(\d+)\s*$/.exec(line) ?? [];
  return width === undefined ? undefined : { width: Number(width), height: Number(height) };
}

async function sizeInParameters(file: string, options: TaskOptions): Promise<SensorSize | undefined> {
  const path = join(dirname(file), PARAMETERS_NAME);
  if (basename(file) !== EVENTS_NAME) return undefined;
  // The events are readable whether or not the file beside them is.
  const parameters = await readJson(path, options).catch(() => undefined);
  const { width, height } = isRecord(parameters) ? parameters : {};
  return typeof width === 'number' && typeof height === 'number' ? { width, height } : undefined;
}

/** Parses one file's lines, a piece at a time. */
class EventParser {
  #lineNumber = 0;
  #hasEvents = false;
  #unit: ReadEventsOptions['timeUnit'];

  constructor(
    private readonly file: string,
    private size: SensorSize | undefined,
    private readonly options: ReadEventsOptions,
  ) {
    this.#unit = options.timeUnit;
  }

  parse(lines: string[]): EventBatch {
    this.#unit ??= this.#guessUnit(lines);
    const { t, x, y, p } = createEvents(lines.length);
    let count = 0;
    for (const line of lines) {
      this.#lineNumber++;
      const fields = EVENT_LINE.exec(line);
      if (!fields) {
        this.#readOtherLine(line);
        continue;
      }
      if (Math.max(Number(fields[2]), Number(fields[3])) > 0xffff) throw this.#badLine(EVENT_RULE, line);
      this.#hasEvents = true;
      t[count] = this.#microsecondsOf(fields[1]!, line);
      x[count] = Number(fields[2]);
      y[count] = Number(fields[3]);
      p[count++] = fields[4] === '1' ? 1 : -1;
    }
    const columns = { t: t.subarray(0, count), x: x.subarray(0, count), y: y.subarray(0, count) };
    return { ...columns, p: p.subarray(0, count), ...this.size };
  }

  /** Whole numbers are microseconds, and decimals are seconds. If no line has an event, the unit stays undecided. */
  #guessUnit(lines: string[]): ReadEventsOptions['timeUnit'] {
    const times = lines.flatMap((line) => EVENT_LINE.exec(line)?.[1] ?? []);
    if (times.length === 0) return undefined;
    if (!times.some((time) => /\D/.test(time))) return 'microseconds';
    if (times.every((time) => Number.isInteger(Number(time))) && Number(times.at(-1)) > 0)
      warn(
        this.options,
        `${this.file}: times such as ${times.at(-1)!} are taken as seconds; set timeUnit to choose the unit`,
      );
    return 'seconds';
  }

  #microsecondsOf(text: string, line: string): number {
    const time = Number(text);
    if (!Number.isFinite(time)) throw this.#badLine(EVENT_RULE, line);
    if (this.#unit === 'seconds') return Math.round(time * 1e6);
    if (this.options.timeUnit === undefined && !Number.isInteger(time))
      throw this.#badLine('the times before were whole microseconds, so a fraction needs timeUnit', line);
    return Math.round(time);
  }

  #readOtherLine(line: string): void {
    const size = this.#hasEvents ? undefined : sizeInLine(line);
    if (size) this.size = size;
    else if (!/^\s*(#|$)/.test(line)) throw this.#badLine(EVENT_RULE, line);
  }

  #badLine(rule: string, line: string): Error {
    return createError('ERR_FILE_PARSE', `${this.file}:${this.#lineNumber}: ${rule}, got ${describe(line)}`);
  }
}

/**
 * Reads an event camera's events in batches, from an events.txt or the folder that holds one. Each line is `t x y p`,
 * separated by spaces or commas, as visionsim and v2e write it. Times are always returned in microseconds, and
 * polarities as 1 or −1.
 *
 * @example
 * for await (const { t, x, y, p } of readEvents('events')) total += t.length;
 */
export async function* readEvents(path: string, options: ReadEventsOptions = {}): AsyncGenerator<EventBatch, void> {
  beginSimTask(options, ['timeUnit']);
  if (options.timeUnit !== undefined) checkChoice('timeUnit', options.timeUnit, ['microseconds', 'seconds']);
  const file = (await isFolder(checkPath('path', path))) ? join(path, EVENTS_NAME) : path;
  const { size } = await statFile(file);
  const parser = new EventParser(file, await sizeInParameters(file, inheritedOptions(options)), options);
  let pieces = 0;
  try {
    for await (const lines of piecesOf(file)) {
      throwIfAborted(options.signal);
      const batch = parser.parse(lines);
      options.onProgress?.(Math.min(1, (++pieces * PIECE_BYTES) / size));
      if (batch.t.length > 0) yield batch;
    }
  } catch (error) {
    throw fileError(file, error);
  }
}
