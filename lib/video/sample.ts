import { createError } from '../core/errors';
import { createImage, depthOf, type Image } from '../core/image';
import { runJob } from '../core/job';
import { type DecodeOptions, decodePlanes, type RawFrame, type Stride } from './decode';
import { createFrameImage, planesToImage } from './frames';
import type { Source } from './source';

/** Starting ffmpeg to seek takes about as long as decoding this many pixels. */
const PIXELS_PER_SEEK = 100e6;
const SAMPLE_SHEET_PIXELS = 2 ** 21;

/** Up to `count` evenly spaced frames among those from `first` up to `end`. */
export function spreadStride(first: number, end: number, count: number): Stride {
  const limit = Math.min(count, Math.max(1, end - first));
  const every = Math.max(1, Math.floor((end - first) / limit));
  return { first: first + Math.max(0, (end - first - 1 - (limit - 1) * every) >> 1), every, limit };
}

/** Whether to jump to a keyframe near each frame, rather than decode all the way to the last. */
export function prefersSeeking({ info }: Source, { every }: Stride): boolean {
  return every * info.width * info.height > PIXELS_PER_SEEK;
}

export async function* sampleFrames(
  source: Source,
  stride: Stride,
  options: DecodeOptions,
): AsyncGenerator<RawFrame, void> {
  if (!prefersSeeking(source, stride)) return yield* decodePlanes(source, stride, options);
  const { signal, onProgress } = options;
  // Decoders complain of frames that refer to others before the jump.
  const lenient = { signal, ignoreErrors: true, onWarning: () => undefined };
  for (let i = 0; i < stride.limit; i++) {
    const seek = source.start - source.fileStart + (stride.first + i * stride.every) / source.info.fps;
    yield* decodePlanes(source, { first: 0, every: 1, limit: 1, seek: Math.max(0, seek) }, lenient);
    onProgress?.((i + 1) / stride.limit);
  }
}

export function noFrames({ path }: Source): Error {
  return createError('ERR_VIDEO_DECODE', `${path}: no frame could be decoded`);
}

/** Frames from all over a video, thinned without averaging and stacked: one image with the video's colours. */
export async function sampleSheet(source: Source, count: number, options: DecodeOptions): Promise<Image> {
  const { width, height, frames } = source.info;
  const stride = spreadStride(0, frames, count);
  const step = Math.ceil(Math.sqrt((width * height * stride.limit) / SAMPLE_SHEET_PIXELS));
  const cell = { width: Math.ceil(width / step), height: Math.ceil(height / step), channels: 3 } as const;
  const frame = createFrameImage(source);
  const { data } = createImage({ ...cell, height: cell.height * stride.limit, depth: depthOf(frame) });
  const size = cell.width * cell.height * 3;
  let taken = 0;
  for await (const { planes } of sampleFrames(source, stride, options)) {
    const out = { ...cell, data: data.subarray(taken * size, ++taken * size) };
    const image = await planesToImage(planes, frame, options);
    await runJob('resizeFrame', { image, out, nearestScale: 1 / step }, { signal: options.signal });
  }
  if (taken === 0) throw noFrames(source);
  return { ...cell, height: cell.height * taken, data: data.subarray(0, taken * size) };
}
