import { createError, messageOf } from './errors';
import type { TaskOptions } from './task';
import { lineAt, readText } from './text';

/**
 * Replaces NaN and Infinity, which Python writes and JSON lacks. The pattern accepts an unclosed string, so that a
 * truncated file is scanned only once.
 */
function withoutNonFinite(text: string): string {
  return text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|-?Infinity/g, (token) => (token.startsWith('"') ? token : 'null'));
}

/** For an unexpected token, V8 quotes the ten characters on each side of it and gives no position. */
function positionOf(text: string, message: string): number | undefined {
  const stated = /at position (\d+)/.exec(message)?.[1];
  if (stated !== undefined) return Number(stated);
  const [, cut, quote] = /^Unexpected token '.+?', (\.\.\.)?"(.*)"(?:\.\.\.)? is not valid JSON$/s.exec(message) ?? [];
  if (cut === undefined || quote === undefined) return undefined;
  const start = text.indexOf(quote);
  return start === text.lastIndexOf(quote) ? start + 10 : undefined;
}

/** Reads a JSON file in any common text encoding. NaN and Infinity become null. */
export async function readJson(path: string, options: TaskOptions = {}): Promise<unknown> {
  const saved = await readText(path, options);
  const text = /NaN|Infinity/.test(saved) ? withoutNonFinite(saved) : saved;
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = positionOf(text, messageOf(error));
    const place = position === undefined ? path : `${path}:${lineAt(text, position)}`;
    throw createError('ERR_FILE_PARSE', `${place}: not valid JSON (${messageOf(error).replace(/\s+/g, ' ')})`, error);
  }
}
