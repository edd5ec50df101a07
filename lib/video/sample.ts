import type { NativePlanes } from '../../typings/video';
import { createError } from '../core/errors';
import { createImage, depthOf, type Image } from '../core/image';
import { runJob } from '../core/job';
import type { TaskOptions } from '../core/task';
import { type DecodeOptions, decodePlanes, type RawFrame, type Stride } from './decode';
import { createFrameImage, planesToImage } from './frames';
import type { Source } from './source';

/** Starting ffmpeg to seek takes about as long as decoding this many pixels. */
const PIXELS_PER_SEEK = 100e6;
const SAMPLE_SHEET_PIXELS = 2 ** 21;

/** Selects up to `count` evenly spaced frames from `first` up to `end`. */
export function spreadStride(first: number, end: number, count: number): Stride {
  const limit = Math.min(count, Math.max(1, end - first));
  const every = Math.max(1, Math.floor((end - first) / limit));
  return { first: first + Math.max(0, (end - first - 1 - (limit - 1) * every) >> 1), every, limit };
}

/** Returns true if seeking to a keyframe near each wanted frame is quicker than decoding every frame. */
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

export function noFrames({ path }: Pick<Source, 'path'>): Error {
  return createError('ERR_VIDEO_DECODE', `${path}: no frame could be decoded`);
}

/** Collects frames into one image of their colours. Each is subsampled without averaging, and they are stacked. */
export class Sheet {
  readonly #step: number;
  readonly #cell: { width: number; height: number; channels: 3 };
  readonly #frame: Image;
  readonly #data: Image['data'];
  #taken = 0;

  constructor(
    private readonly source: Source,
    capacity: number,
  ) {
    const { width, height } = source.info;
    // One frame is kept whole, so that the corners of a colour card mean the same in it as in the video.
    this.#step = capacity === 1 ? 1 : Math.ceil(Math.sqrt((width * height * capacity) / SAMPLE_SHEET_PIXELS));
    this.#cell = { width: Math.ceil(width / this.#step), height: Math.ceil(height / this.#step), channels: 3 };
    this.#frame = createFrameImage(source);
    this.#data = createImage({ ...this.#cell, height: this.#cell.height * capacity, depth: depthOf(this.#frame) }).data;
  }

  #cells(first: number, end: number): Image {
    const { width, height } = this.#cell;
    const size = width * height * 3;
    return { ...this.#cell, height: height * (end - first), data: this.#data.subarray(first * size, end * size) };
  }

  async add(planes: NativePlanes, { signal }: TaskOptions): Promise<void> {
    const image = await planesToImage(planes, this.#frame, { signal });
    const out = this.#cells(this.#taken, ++this.#taken);
    await runJob('resizeFrame', { image, out, nearestScale: 1 / this.#step }, { signal });
  }

  image(): Image {
    if (this.#taken === 0) throw noFrames(this.source);
    return this.#cells(0, this.#taken);
  }
}

/** Returns one image with the colours of `count` frames from all over a video. */
export async function sampleSheet(source: Source, count: number, options: DecodeOptions): Promise<Image> {
  const stride = spreadStride(0, source.info.frames, count);
  const sheet = new Sheet(source, stride.limit);
  for await (const { planes } of sampleFrames(source, stride, options)) await sheet.add(planes, options);
  return sheet.image();
}
