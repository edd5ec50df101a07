import { createReadStream } from 'node:fs';
import { join } from 'node:path';

import { checkPath, describe } from '../../core/check';
import { createError } from '../../core/errors';
import { fileError, statFile } from '../../core/files';
import { type TaskOptions, throwIfAborted } from '../../core/task';
import { isFolder } from '../dataset/locate';
import { beginSimTask } from '../options';

export const EVENTS_NAME = 'events.txt';

/** Events in order of time, as columns of one length. */
export interface Events {
  /** Whole microseconds from the first frame. */
  t: Float64Array;
  x: Uint16Array;
  y: Uint16Array;
  /** 1 where the pixel brightened (ON), and −1 where it darkened (OFF). */
  p: Int8Array;
}

export function createEvents(count: number): Events {
  return { t: new Float64Array(count), x: new Uint16Array(count), y: new Uint16Array(count), p: new Int8Array(count) };
}

const PIECE_BYTES = 1 << 15;
const LONGEST_LINE = 200;
const EVENT_LINE = /^\s*(\d+)[\s,]+(\d+)[\s,]+(\d+)[\s,]+(-?1)\s*$/;

/** The file in pieces of whole lines. As `decodeText`, it tells UTF-16 by its mark or by a zero beside a digit. */
async function* piecesOf(path: string): AsyncGenerator<string[]> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let rest = '';
  for await (const bytes of createReadStream(path, { highWaterMark: PIECE_BYTES }) as AsyncIterable<Buffer>) {
    const [first, second] = bytes;
    decoder ??= new TextDecoder(
      first === 0xfe || first === 0 ? 'utf-16be' : first === 0xff || second === 0 ? 'utf-16le' : 'utf-8',
    );
    // A carriage return at the end of a piece may be half of a line end.
    const lines = (rest + decoder.decode(bytes, { stream: true })).split(/\r*\n|\r(?!\r*$)/);
    rest = lines.at(-1)!.length > LONGEST_LINE ? '' : lines.pop()!;
    yield lines;
  }
  yield [rest.replace(/\cZ$/, '')];
}

/**
 * Reads an events.txt, or the one in a folder, in batches. Its lines are `t x y p`, with spaces or commas between.
 *
 * @example
 * for await (const { t, x, y, p } of readEvents('events')) total += t.length;
 */
export async function* readEvents(path: string, options: TaskOptions = {}): AsyncGenerator<Events, void> {
  beginSimTask(options, []);
  const file = (await isFolder(checkPath('path', path))) ? join(path, EVENTS_NAME) : path;
  const { size } = await statFile(file);
  let [lineNumber, pieces] = [0, 0];
  try {
    for await (const lines of piecesOf(file)) {
      throwIfAborted(options.signal);
      const { t, x, y, p } = createEvents(lines.length);
      let count = 0;
      for (const line of lines) {
        lineNumber++;
        const fields = EVENT_LINE.exec(line);
        if (!fields && line.trim() === '') continue;
        if (!fields || Math.max(Number(fields[2]), Number(fields[3])) > 0xffff)
          throw createError(
            'ERR_FILE_PARSE',
            `${file}:${lineNumber}: an event is "t x y p", with p 1 or -1, got ${describe(line)}`,
          );
        t[count] = Number(fields[1]);
        x[count] = Number(fields[2]);
        y[count] = Number(fields[3]);
        p[count++] = Number(fields[4]);
      }
      options.onProgress?.(Math.min(1, (++pieces * PIECE_BYTES) / size));
      if (count > 0)
        yield { t: t.subarray(0, count), x: x.subarray(0, count), y: y.subarray(0, count), p: p.subarray(0, count) };
    }
  } catch (error) {
    throw fileError(file, error);
  }
}
