import type { NativePlanes } from '../../typings/video';
import { checkChoice, checkInteger, checkPath } from '../core/check';
import { createImage, type Depth, DEPTHS, type Image } from '../core/image';
import { runJob } from '../core/job';
import { beginTask, type TaskOptions } from '../core/task';
import { type DecodeOptions, decodePlanes, type Stride } from './decode';
import { openSource, type Source } from './source';
import { type ToneMapOptions, toneMappedIfAsked } from './tone-map';

/** A decoded video frame. It is an upright RGB image with its own memory, so you may keep it. */
export interface Frame extends Image {
  /** The frame's position among all of the file's frames, counting from 0. */
  index: number;
  /** The frame's time, in seconds from the start of the video stream. */
  time: number;
}

/** Selects the frames whose index is at least `skip` and a multiple of `every`. */
export interface FrameSelection {
  /** The number of frames to skip at the start. The default is 0. */
  skip?: number;
  /** Takes only every n-th frame. The default is 1. */
  every?: number;
  /** The most frames to take. The default is all. */
  limit?: number;
}

export interface ReadFramesOptions extends FrameSelection, ToneMapOptions, DecodeOptions {
  /**
   * The frames' bit depth. The default is `'uint8'` for 8-bit or tone-mapped video, and otherwise `'uint16'`. Values
   * are clipped to black and white.
   */
  depth?: Depth;
}

export function strideOf({ skip = 0, every = 1, limit = Infinity }: FrameSelection): Stride {
  checkInteger('every', every, { min: 1 });
  return {
    first: Math.ceil(checkInteger('skip', skip, { min: 0 }) / every) * every,
    every,
    limit: limit === Infinity ? limit : checkInteger('limit', limit, { min: 0 }),
  };
}

export function createFrameImage({ info: { width, height, bits } }: Source, depth?: Depth): Image {
  return createImage({ width, height, channels: 3, depth: depth ?? (bits > 8 ? 'uint16' : 'uint8') });
}

/** Fills `out` with the part of the frame whose top left corner is `origin`. */
export async function planesToImage(
  planes: NativePlanes,
  out: Image,
  { signal }: TaskOptions,
  { x, y }: { x: number; y: number } = { x: 0, y: 0 },
): Promise<Image> {
  await runJob('planesToImage', { planes, out, x, y }, { signal });
  return out;
}

export async function* framesOf(
  source: Source,
  stride: Stride,
  options: DecodeOptions & { depth?: Depth },
): AsyncGenerator<Frame, void> {
  for await (const { planes, index, timestamp } of decodePlanes(source, stride, options)) {
    const image = await planesToImage(planes, createFrameImage(source, options.depth), options);
    yield { ...image, index, time: Math.max(0, Number((timestamp - source.start).toFixed(6))) };
  }
}

/**
 * Decodes a video into RGB frames, as fast as you consume them. Each stored frame is yielded once, even if the frame
 * rate varies. Values keep the video's primaries and transfer function unless you set `toneMap`. Leaving the loop or
 * aborting stops ffmpeg.
 *
 * @example
 * for await (const frame of readFrames('clip.mp4', { every: 24 })) console.log(frame.time, await meanColor(frame));
 */
export async function* readFrames(path: string, options: ReadFramesOptions = {}): AsyncGenerator<Frame, void> {
  beginTask(options);
  const stride = strideOf(options);
  if (options.depth !== undefined) checkChoice('depth', options.depth, DEPTHS);
  const source = await toneMappedIfAsked(await openSource(checkPath('path', path), options), options);
  yield* framesOf(source, stride, options);
}
