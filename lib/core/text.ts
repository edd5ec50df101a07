import { isUtf8 } from 'node:buffer';

import { readBytes } from './files';
import type { TaskOptions } from './task';

export const MAX_TEXT_BYTES = 256 * 1024 * 1024;

function decodeUtf16(bytes: Buffer, bigEndian: boolean): string {
  const whole = bytes.subarray(0, bytes.length - (bytes.length % 2));
  return (bigEndian ? Buffer.from(whole).swap16() : whole).toString('utf16le');
}

function decodeCharacters(bytes: Buffer): string {
  const [first, second] = bytes;
  // Our formats all start with an ASCII character, so a zero byte beside it means UTF-16 even without a byte-order
  // mark.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return decodeUtf16(bytes, false);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return decodeUtf16(bytes, true);
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}

/** Removes any byte-order mark and DOS end-of-file mark, and ends every line with `\n`. */
export function tidyText(text: string): string {
  const unmarked = text.replace(/^(?:\uFEFF|\xEF\xBB\xBF)+/, '');
  const body = unmarked.endsWith('\x1a') ? unmarked.slice(0, -1) : unmarked;
  return body.includes('\r') ? body.replace(/\r\r?\n|\r/g, '\n') : body;
}

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Latin-1. Any line endings are accepted. */
export function decodeText(bytes: Buffer): string {
  return tidyText(decodeCharacters(bytes));
}

export async function readText(path: string, options: TaskOptions = {}): Promise<string> {
  return decodeText(await readBytes(path, MAX_TEXT_BYTES, options));
}

/**
 * Returns a function that maps an offset to its line number, from 1. Offsets must not decrease, as the text is scanned
 * once.
 */
export function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let end = text.indexOf('\n');
  return (offset) => {
    for (; end !== -1 && end < offset; end = text.indexOf('\n', end + 1)) line++;
    return line;
  };
}

/** Returns the line number of an offset, counting from 1. */
export function lineAt(text: string, offset: number): number {
  return lineCounter(text)(offset);
}
