import { isDeepStrictEqual } from 'node:util';

import type { Rect } from '../core/mask';
import { subtask } from '../core/task';
import { type DecodeOptions, decodePlanes, EVERY_FRAME, type Stride } from '../video/decode';
import {
  letterboxFinder,
  letterboxStride,
  medianRect,
  searchLetterbox,
  type VideoLetterboxOptions,
} from '../video/letterbox';
import { noFrames, prefersSeeking } from '../video/sample';
import type { Source } from '../video/source';
import type { Sampler } from './sampler';

/** Measures each frame of `stride` inside `rect`, as the samples from `position` on. */
export async function scan(
  source: Source,
  stride: Stride,
  rect: Rect,
  sampler: Sampler,
  options: DecodeOptions,
  position: number = 0,
): Promise<void> {
  for await (const { planes } of decodePlanes(source, stride, options)) await sampler.add(position++, planes, rect);
}

/**
 * Measures while it searches for the letterbox, since searching a short film first would decode it nearly twice. Each
 * frame is measured inside the letterbox found so far, and is decoded again only if that turns out wrong. The result is
 * the same.
 */
async function scanWhileSearching(
  source: Source,
  search: Stride,
  sampler: Sampler,
  options: VideoLetterboxOptions,
): Promise<Rect> {
  const find = letterboxFinder(source, options);
  const seen: Rect[] = [];
  const votes: Rect[] = [];
  const guesses: Rect[] = [];
  let guess: Rect | undefined;
  for await (const { planes, index } of decodePlanes(source, EVERY_FRAME, {
    ...options,
    ...subtask(options, 0, 0.95),
  })) {
    if (!guess || ((index - search.first) % search.every === 0 && votes.length < search.limit)) {
      const rect = await find(planes);
      seen.push(rect);
      if (index >= search.first) votes.push(rect);
      guess = medianRect(votes.length === search.limit ? votes : seen);
    }
    guesses.push(guess);
    await sampler.add(index, planes, guess);
  }
  if (seen.length === 0) throw noFrames(source);

  const letterbox = medianRect(votes.length > 0 ? votes : seen);
  const wrong = new Set([...new Set(guesses)].filter((rect) => !isDeepStrictEqual(rect, letterbox)));
  if (wrong.size === 0) return letterbox;
  const first = guesses.findIndex((rect) => wrong.has(rect));
  const again = { first, every: 1, limit: guesses.findLastIndex((rect) => wrong.has(rect)) + 1 - first };
  await scan(
    source,
    again,
    letterbox,
    sampler,
    { ...options, ...subtask(options, 0.95, 1), onWarning: () => undefined },
    first,
  );
  return letterbox;
}

/** Finds the letterbox, and measures each frame of `stride` inside it. */
export async function searchAndScan(
  source: Source,
  stride: Stride,
  sampler: Sampler,
  options: VideoLetterboxOptions,
): Promise<Rect> {
  const search = letterboxStride(source);
  const coversFilm = stride.first === 0 && stride.every === 1 && stride.limit >= source.info.frames;
  if (coversFilm && sampler.isPlainMean && !prefersSeeking(source, search))
    return scanWhileSearching(source, search, sampler, options);
  const letterbox = await searchLetterbox(source, {
    ...options,
    ...subtask(options, 0, 0.05),
    onWarning: () => undefined,
  });
  await scan(source, stride, letterbox, sampler, { ...options, ...subtask(options, 0.05, 1) });
  return letterbox;
}
