import type { NativePlanes } from '../../typings/video';
import type { Image } from '../core/image';
import { runJob } from '../core/job';
import type { TaskOptions } from '../core/task';
import { type ColorTags, type Encoding, fileArguments, streamArguments, taggingFilter } from './codecs';
import type { Companion } from './companion';
import { frameHeader, streamHeader } from './matroska';
import { enlargeSocketBuffer } from './pixel-pipe';
import { allocatePlanes, bytesOf, type PlaneFormat } from './planes';
import { Program } from './program';
import type { Ratio } from './timing';

/** How a video stream is encoded. */
export interface StreamPlan {
  encoding: Encoding;
  /** The stored layout. Smaller images are padded by repeating their last column and row. */
  format: PlaneFormat;
  tags: ColorTags;
  fps: number;
  /** The length of one tick of the file's clock, in seconds. */
  timeBase: Ratio;
  filters?: string[];
  /** Further options for the encoder. */
  extraArguments?: string[];
}

export interface EncoderPlan extends StreamPlan {
  /** `output` is the name for messages, and `temporary` is the file to write. */
  output: string;
  temporary: string;
  /** The colour to composite alpha over, as R, G and B from 0 to 1. Without it alpha is dropped. */
  background?: number[];
  /** What to copy from the source. Without it the file holds only the video stream. */
  companion?: Companion;
}

/**
 * Writes one frame at a time in seconds. The frame is an image, or a function that fills the planes. Its memory may be
 * reused once this resolves.
 */
export type WriteFrame = (frame: Image | ((planes: NativePlanes) => Promise<void>), seconds: number) => Promise<void>;

/** Returns a time base in which every frame of this constant rate falls on a tick. */
export function timeBaseFor(fps: number): Ratio {
  const ntsc = fps * 1.001;
  if (Math.abs(ntsc - Math.round(ntsc)) < 1e-4 && Math.round(ntsc) % 6 === 0) return [1, Math.round(ntsc) * 1000];
  return [1, Math.max(1, Math.round(fps * 1000))];
}

function argumentsFor(plan: EncoderPlan): string[] {
  const { temporary, encoding, format, tags, timeBase, companion, filters = [], extraArguments = [] } = plan;
  return [
    // The header says everything, so ffmpeg need not hold frames back to study them.
    ...['-copyts', '-probesize', '32', '-f', 'matroska', '-i', 'pipe:0'],
    ...(companion?.arguments ?? []),
    ...['-filter:v:0', [taggingFilter(format, tags), ...filters].join(',')],
    ...['-fps_mode:v:0', 'passthrough', '-enc_time_base:v:0', timeBase.join(':')],
    ...extraArguments,
    ...streamArguments(encoding, format, tags),
    ...fileArguments(temporary, encoding.container, companion?.needsNamedKeys),
  ];
}

/** ffmpeg can exit with 0 after failing to end the file, as on a full disk. */
export function failedToWrite({ complaints }: Program): boolean {
  return complaints.some((text) => /error (?:writing|closing)/i.test(text));
}

/** Runs ffmpeg while `produce` writes frames to it. A write waits while the encoder is behind. */
export async function withEncoder(
  plan: EncoderPlan,
  options: TaskOptions,
  produce: (write: WriteFrame) => Promise<void>,
): Promise<void> {
  const { signal } = options;
  const { format, background, timeBase } = plan;
  const buffers = [allocatePlanes(format), allocatePlanes(format)];
  const failing = { signal, code: 'ERR_VIDEO_ENCODE', subject: plan.output } as const;
  const ffmpeg = await Program.start('ffmpeg', argumentsFor(plan), failing);
  const send = (bytes: Uint8Array): Promise<unknown> => new Promise((resolve) => ffmpeg.input.write(bytes, resolve));
  const tickLength = timeBase[0] / timeBase[1];

  try {
    enlargeSocketBuffer(bytesOf(buffers[0]!).length, ffmpeg.input);
    let sending = send(streamHeader(format, plan.fps));
    let [count, tick, shift] = [0, -1, 0];
    await produce(async (frame, seconds) => {
      const planes = buffers[count++ % 2]!;
      if (typeof frame === 'function') await frame(planes);
      else await runJob('imageToPlanes', { image: frame, planes, background }, { signal });
      if (await sending) {
        await ffmpeg.finish();
        throw ffmpeg.failure();
      }
      // Time must advance, even where a recording's clock repeats itself or starts again.
      const wanted = Math.round(seconds / tickLength) + shift;
      const frameTicks = Math.max(1, Math.round(1 / plan.fps / tickLength));
      const restarts = tick - wanted > 16 * frameTicks;
      if (restarts) shift += tick + frameTicks - wanted;
      tick = restarts ? tick + frameTicks : Math.max(wanted, tick + 1);
      ffmpeg.input.write(frameHeader(tick * tickLength, bytesOf(planes).length));
      sending = send(bytesOf(planes));
    });
    ffmpeg.input.end();
    await ffmpeg.finish();
    if (failedToWrite(ffmpeg)) throw ffmpeg.failure();
  } finally {
    await ffmpeg.stop();
  }
}
