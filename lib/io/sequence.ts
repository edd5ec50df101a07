// Numbered frames, named as `shot.####.exr` or `shot.%04d.exr`.
import { basename, dirname, join } from 'node:path';

import { badArgument, checkString } from '../core/check';
import { createError } from '../core/errors';
import { statIfPresent } from '../core/files';
import { filesIn } from '../core/folders';

export interface FramePattern {
  folder: string;
  /** The parts of the file's name before and after the number. */
  head: string;
  tail: string;
  /** The number is padded with zeros to this many digits. */
  digits: number;
}

export interface SequenceFrame {
  number: number;
  path: string;
}

export interface Sequence {
  /** The pattern, as it was given. */
  name: string;
  pattern: FramePattern;
  /** Every frame that is there, in order. */
  frames: SequenceFrame[];
}

/** Both ends are included. */
export interface FrameRange {
  first: number;
  last: number;
  step: number;
}

const PLACEHOLDER = /^(.*?)(?:(#+)|%(?:0(\d{1,2}))?d)((?:(?!%\d*d)[^#])*)$/s;
const MOST_DIGITS = 9;
const MOST_LISTED_RANGES = 12;

/** Returns undefined for a path whose file name has no place for a number. If it has several, the last one counts. */
export function parseFramePattern(path: string): FramePattern | undefined {
  const name = basename(path);
  const [, head, hashes, width, tail] = (name.length < 256 && PLACEHOLDER.exec(name)) || [];
  if (head === undefined) return undefined;
  return { folder: dirname(path), head, tail: tail!, digits: hashes?.length ?? Number(width ?? 1) };
}

export function pathOfFrame({ folder, head, tail, digits }: FramePattern, number: number): string {
  return join(folder, `${head}${String(number).padStart(digits, '0')}${tail}`);
}

function numberIn(name: string, { head, tail, digits }: FramePattern): number | undefined {
  if (!name.startsWith(head) || !name.endsWith(tail)) return undefined;
  const text = name.slice(head.length, name.length - tail.length);
  const isPadded = /^\d+$/.test(text) && text === String(Number(text)).padStart(digits, '0');
  return isPadded && Number(text) < 10 ** MOST_DIGITS ? Number(text) : undefined;
}

/** Lists a sequence's frames. Returns undefined if the path is not a pattern, or if a file has that exact name. */
export async function findSequence(name: string): Promise<Sequence | undefined> {
  const pattern = parseFramePattern(name);
  if (!pattern || (await statIfPresent(name).catch(() => undefined))) return undefined;
  const paths = await filesIn(pattern.folder, (file) => numberIn(file, pattern) !== undefined);
  if (paths.length === 0)
    throw createError(
      'ERR_FILE_NOT_FOUND',
      `${name}: no such file, and no frame such as ${pathOfFrame(pattern, 1)} either`,
    );
  const frames = paths.map((path) => ({ number: numberIn(basename(path), pattern)!, path }));
  return { name, pattern, frames: frames.sort((a, b) => a.number - b.number) };
}

/** Reads a list such as `1001-1100`, `1001`, `1-9x2` or `1-5,8`. */
export function parseFrameRanges(value: unknown): FrameRange[] {
  return checkString('frames', typeof value === 'number' ? String(value) : value)
    .split(',')
    .map((part) => {
      const [, first, last = first, step = '1'] =
        /^\s*(\d{1,9})(?:\s*-\s*(\d{1,9})(?:x(\d{1,9}))?)?\s*$/.exec(part) ?? [];
      if (first === undefined || Number(last) < Number(first) || Number(step) < 1)
        throw badArgument(
          'ERR_INVALID_VALUE',
          'frames',
          'frame numbers such as "1001-1100", "1-9x2" or "1-5,8"',
          value,
        );
      return { first: Number(first), last: Number(last), step: Number(step) };
    });
}

/** Returns the range from a sequence's first frame to its last. */
export function wholeRange({ frames }: Sequence): FrameRange {
  return { first: frames[0]!.number, last: frames.at(-1)!.number, step: 1 };
}

function contains({ first, last, step }: FrameRange, number: number): boolean {
  return number >= first && number <= last && (number - first) % step === 0;
}

export function framesWithin({ frames }: Sequence, ranges: readonly FrameRange[]): SequenceFrame[] {
  return frames.filter(({ number }) => ranges.some((range) => contains(range, number)));
}

/** Returns the runs of frames that the ranges ask for and the sequence lacks. */
export function missingFrames(sequence: Sequence, ranges: readonly FrameRange[]): FrameRange[] {
  return ranges.flatMap((range) => {
    const { step } = range;
    const end = range.last - ((range.last - range.first) % step) + step;
    const gaps: FrameRange[] = [];
    let next = range.first;
    for (const number of [...framesWithin(sequence, [range]).map((frame) => frame.number), end]) {
      if (number > next) gaps.push({ first: next, last: number - step, step });
      next = number + step;
    }
    return gaps;
  });
}

/** Writes ranges as {@link parseFrameRanges} reads them. A long list is cut short. */
export function formatFrameRanges(ranges: readonly FrameRange[]): string {
  const words = ranges.slice(0, MOST_LISTED_RANGES).map(({ first, last, step }) => {
    if (first === last) return String(first);
    return step === 1 ? `${first}-${last}` : `${first}-${last}x${step}`;
  });
  return words.join(', ') + (ranges.length > MOST_LISTED_RANGES ? ', …' : '');
}

/** Says which frames are missing, or returns undefined if none is. */
export function describeMissing(sequence: Sequence, ranges: readonly FrameRange[]): string | undefined {
  const gaps = missingFrames(sequence, ranges);
  if (gaps.length === 0) return undefined;
  const isOne = gaps.length === 1 && gaps[0]!.first === gaps[0]!.last;
  return `${sequence.name}: ${isOne ? 'frame' : 'frames'} ${formatFrameRanges(gaps)} ${isOne ? 'is' : 'are'} missing`;
}
