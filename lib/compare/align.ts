import { badArgument, checkBoolean, checkInteger, checkNumber } from '../core/check';
import { createError } from '../core/errors';
import { runJob } from '../core/job';
import { beginTask, type TaskOptions } from '../core/task';

export interface AlignOptions extends TaskOptions {
  /** Both strings are cut into pieces of this length, and the scores of the pairs are added up. The default is 2000. */
  chunkSize?: number;
  /** The score of two equal symbols, above 0. The default is 2. */
  match?: number;
  /** The score of two different symbols, at most `match`. The default is −1. */
  mismatch?: number;
  /** The score of a gap's first symbol, 0 or less. The default is −0.5. */
  gapOpen?: number;
  /** The score of each further symbol in a gap, from `gapOpen` to 0. The default is −0.1. */
  gapExtend?: number;
  /** Divides the score by that of identical strings, and clamps it to 0–1. The default is false. */
  normalize?: boolean;
}

const LARGEST_SCORE = 1e12;

function symbolsOf(name: string, text: unknown): Uint16Array {
  if (typeof text !== 'string') throw badArgument('ERR_INVALID_TYPE', name, 'a string', text);
  const symbols = new Uint16Array(text.length);
  Buffer.from(symbols.buffer).write(text, 'utf16le');
  return symbols;
}

async function align(first: string, second: string, local: boolean, options: AlignOptions): Promise<number> {
  beginTask(options);
  const [a, b] = [symbolsOf('a', first), symbolsOf('b', second)];
  if (a.length !== b.length)
    throw createError('ERR_INVALID_VALUE', `the strings must have one length, got ${a.length} and ${b.length}`);
  const { chunkSize = 2000, match = 2, mismatch = -1, gapOpen = -0.5, gapExtend = -0.1, normalize = false } = options;
  checkNumber('match', match, { above: 0, max: LARGEST_SCORE });
  checkNumber('mismatch', mismatch, { min: -LARGEST_SCORE, max: match });
  checkNumber('gapOpen', gapOpen, { min: -LARGEST_SCORE, max: 0 });
  checkNumber('gapExtend', gapExtend, { min: gapOpen, max: 0 });
  checkBoolean('normalize', normalize);
  const pieceLength = Math.min(checkInteger('chunkSize', chunkSize, { min: 1 }), Math.max(1, a.length));
  const scores = [match, mismatch, gapOpen, gapExtend];
  const total = await runJob('alignPieces', { a, b, pieceLength, scores, local }, options);
  if (!normalize) return total;
  return a.length === 0 ? 1 : Math.min(1, Math.max(0, total / (a.length * match)));
}

/**
 * Returns the score of the best Needleman–Wunsch global alignment of two strings of equal length, with affine gap
 * penalties. Gaps at the ends are penalised too. A symbol is one UTF-16 code unit, and memory use is linear.
 *
 * @see Gotoh, "An improved algorithm for matching biological sequences", 1982.
 * @example
 * await alignGlobal(hueString(a.samples), hueString(b.samples), { normalize: true });
 */
export function alignGlobal(a: string, b: string, options: AlignOptions = {}): Promise<number> {
  return align(a, b, false, options);
}

/**
 * Works like {@link alignGlobal}, but uses Smith–Waterman local alignment, so only the best stretch of each pair of
 * pieces counts.
 */
export function alignLocal(a: string, b: string, options: AlignOptions = {}): Promise<number> {
  return align(a, b, true, options);
}
