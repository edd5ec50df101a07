import type { NativePlanes } from '../../typings/video';
import { findLetterbox } from '../analysis';
import { checkInteger, checkNumber, checkPath } from '../core/check';
import type { Image } from '../core/image';
import type { Rect } from '../core/mask';
import { beginTask } from '../core/task';
import type { DecodeOptions, Stride } from './decode';
import { createFrameImage, planesToImage } from './frames';
import { noFrames, sampleFrames, spreadStride } from './sample';
import { openSource, type Source } from './source';

export interface VideoLetterboxOptions extends DecodeOptions {
  /** How many frames to examine, from 1 to 1000. The default is 30. */
  samples?: number;
  /** A row or column counts as a bar if its mean is at most this 8-bit value. The default is 5. */
  threshold?: number;
}

/** Titles and credits are mostly black, so the first and last sixth of the video are skipped. */
export function letterboxStride({ info: { frames } }: Source, samples: number = 30): Stride {
  return spreadStride(Math.floor(frames / 6), Math.floor((5 * frames) / 6), samples);
}

/** Returns a function that finds the letterbox in a raw frame, reusing one image. */
export function letterboxFinder(
  source: Source,
  { signal, threshold }: VideoLetterboxOptions,
): (planes: NativePlanes) => Promise<Rect> {
  let image: Image | undefined;
  return async (planes) => {
    image ??= createFrameImage(source, 'uint8');
    return findLetterbox(await planesToImage(planes, image, { signal }), { signal, threshold });
  };
}

/** Returns the median of each edge separately, rounded down. */
export function medianRect(rects: Rect[]): Rect {
  const median = (side: (rect: Rect) => number): number => {
    const sorted = rects.map(side).sort((a, b) => a - b);
    return Math.floor((sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2);
  };
  const [x, y] = [median((rect) => rect.x), median((rect) => rect.y)];
  return { x, y, width: median((rect) => rect.x + rect.width) - x, height: median((rect) => rect.y + rect.height) - y };
}

export async function searchLetterbox(source: Source, options: VideoLetterboxOptions): Promise<Rect> {
  const find = letterboxFinder(source, options);
  const rects: Rect[] = [];
  for await (const { planes } of sampleFrames(source, letterboxStride(source, options.samples), options))
    rects.push(await find(planes));
  if (rects.length === 0) throw noFrames(source);
  return medianRect(rects);
}

/**
 * Finds the picture's area inside a video's black bars. It takes the median of `findLetterbox` over evenly spaced
 * frames from the middle two thirds, so dark shots do not mislead it. In a long video it decodes only the nearest
 * keyframes.
 */
export async function findVideoLetterbox(path: string, options: VideoLetterboxOptions = {}): Promise<Rect> {
  beginTask(options);
  if (options.samples !== undefined) checkInteger('samples', options.samples, { min: 1, max: 1000 });
  if (options.threshold !== undefined) checkNumber('threshold', options.threshold, { min: 0, max: 255 });
  return searchLetterbox(await openSource(checkPath('path', path), options, true), options);
}
