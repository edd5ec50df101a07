// Measures the frames of a sequence, after converting them to sRGB.
import { findLetterbox } from '../analysis';
import { createError } from '../core/errors';
import type { Image } from '../core/image';
import type { Rect } from '../core/mask';
import { mapConcurrently } from '../core/overlap';
import { type TaskOptions, warn, type WarningOptions } from '../core/task';
import { readPicture } from '../io/picture';
import { describeMissing, type Sequence, wholeRange } from '../io/sequence';
import type { Stride } from '../video/decode';
import { medianRect, type VideoLetterboxOptions } from '../video/letterbox';
import { spreadStride } from '../video/sample';
import type { Sampler } from './sampler';

type Options = TaskOptions & WarningOptions;

/** Each frame of a sequence must be decoded in full, so fewer are searched for bars than in a video. */
const LETTERBOX_SAMPLES = 9;

function framesAt({ frames }: Sequence, { first, every, limit }: Stride): string[] {
  return frames
    .filter((_, index) => index >= first && (index - first) % every === 0)
    .slice(0, limit === Infinity ? undefined : limit)
    .map(({ path }) => path);
}

function readFrame(path: string, { signal, onWarning }: Options): Promise<Image> {
  return readPicture(path, { depth: 'uint8', channels: 3, alpha: 'keep', signal, onWarning });
}

export function warnOfGaps(sequence: Sequence, options: WarningOptions): void {
  const missing = describeMissing(sequence, [wholeRange(sequence)]);
  if (missing !== undefined) warn(options, missing);
}

export async function findSequenceLetterbox(
  sequence: Sequence,
  { signal, threshold }: VideoLetterboxOptions,
): Promise<Rect> {
  const { length } = sequence.frames;
  const stride = spreadStride(Math.floor(length / 6), Math.ceil((5 * length) / 6), LETTERBOX_SAMPLES);
  const rects: Rect[] = [];
  const search = async (path: string): Promise<Rect> =>
    findLetterbox(await readFrame(path, { signal, onWarning: () => undefined }), { signal, threshold });
  for await (const rect of mapConcurrently(framesAt(sequence, stride), search)) rects.push(rect);
  return medianRect(rects);
}

/** @param size - The size that every frame must have. */
export async function scanSequence(
  sequence: Sequence,
  size: Pick<Image, 'width' | 'height'>,
  stride: Stride,
  rect: Rect,
  sampler: Sampler,
  options: Options,
): Promise<void> {
  const { width, height } = size;
  const paths = framesAt(sequence, stride);
  let position = 0;
  for await (const image of mapConcurrently(paths, (path) => readFrame(path, options))) {
    if (image.width !== width || image.height !== height)
      throw createError(
        'ERR_IMAGE_SIZE',
        `${paths[position]!} is ${image.width}×${image.height}, and the first frame is ${width}×${height}`,
      );
    await sampler.add(position, image, rect);
    position++;
    options.onProgress?.(position / (paths.length + 1));
  }
}
