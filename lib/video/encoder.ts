import type { Image } from '../core/image';
import { runJob } from '../core/job';
import { type TaskOptions, warn, type WarningOptions } from '../core/task';
import { type ColorTags, type Encoding, outputArguments, taggingFilter } from './codecs';
import { frameHeader, streamHeader } from './matroska';
import { allocatePlanes, bytesOf, type PlaneFormat } from './planes';
import { inputArguments, Program } from './program';
import type { Ratio, Source } from './source';

export interface EncoderPlan {
  /** The name for messages, and the file to write. */
  output: string;
  temporary: string;
  encoding: Encoding;
  /** Smaller images are filled out by repeating their last column and row. */
  format: PlaneFormat;
  tags: ColorTags;
  fps: number;
  /** Seconds a tick of the file's clock. */
  timeBase: Ratio;
  filters?: string[];
  /** Further options for the output. */
  extraArguments?: string[];
  /** R, G and B from 0 to 1, to lay images with alpha over. Without it alpha is dropped. */
  background?: number[];
  /** A video whose audio, chapters and metadata are kept, and the timestamp in it that becomes 0. */
  companion?: { source: Source; origin: number };
}

/** Takes an image and its time in seconds. The image is free again once this resolves. */
export type WriteFrame = (image: Image, seconds: number) => Promise<void>;

const LEAST_MP3_RATE_IN_MP4 = 16_000;
/** Opus refuses other layouts, such as AC-3's 5.1(side), so ffmpeg is to mix to the nearest of these. */
const OPUS_LAYOUTS = 'aformat=channel_layouts=mono|stereo|3.0|quad|5.0|5.1|6.1|7.1';

/** A clock on which every frame of a steady rate falls on a tick. */
export function timeBaseFor(fps: number): Ratio {
  const ntsc = fps * 1.001;
  if (Math.abs(ntsc - Math.round(ntsc)) < 1e-4 && Math.round(ntsc) % 6 === 0) return [1, Math.round(ntsc) * 1000];
  return [1, Math.max(1, Math.round(fps * 1000))];
}

function companionArguments({ companion, encoding, output }: EncoderPlan, options: WarningOptions): string[] {
  if (!companion) return [];
  const { source, origin } = companion;
  const { audio, audioEncoder, muxer } = encoding.container;
  const codecs = source.audio.flatMap(({ codec, sampleRate }, index) => {
    // Such as the spatial track that phones add beside a stereo one.
    if (codec === '')
      warn(options, `${output}: audio track ${index + 1} is left out, as ffmpeg does not know its codec`);
    return codec === '' ? [] : [{ codec, sampleRate, index }];
  });
  const tracks = codecs.flatMap(({ codec, sampleRate, index }, place) => {
    const track = ['-map', `1:a:${index}`, `-c:a:${place}`];
    const isTooSlow = muxer === 'mp4' && codec === 'mp3' && sampleRate < LEAST_MP3_RATE_IN_MP4;
    if (audio.test(codec) && !isTooSlow) return [...track, 'copy'];
    const kind = isTooSlow ? `${sampleRate} Hz ${codec}` : codec;
    warn(options, `${output} cannot hold ${kind} audio, so it is encoded with ${audioEncoder}`);
    return [...track, audioEncoder, ...(audioEncoder === 'libopus' ? [`-filter:a:${place}`, OPUS_LAYOUTS] : [])];
  });
  const input = ['-itsoffset', (-origin).toFixed(6), ...inputArguments(source.path)];
  return [...input, '-map_metadata', '1', '-map', '0:v', ...tracks];
}

function argumentsFor(plan: EncoderPlan, options: WarningOptions): string[] {
  const { temporary, encoding, format, tags, timeBase, filters = [], extraArguments = [] } = plan;
  return [
    // The header says everything, so ffmpeg need not hold frames back to study them.
    ...['-copyts', '-probesize', '32', '-f', 'matroska', '-i', 'pipe:0'],
    ...companionArguments(plan, options),
    ...['-vf', [taggingFilter(format, tags), ...filters].join(',')],
    ...['-fps_mode', 'passthrough', '-enc_time_base:v', timeBase.join(':')],
    ...extraArguments,
    ...outputArguments(temporary, encoding, format, tags),
  ];
}

/** Runs ffmpeg while `produce` writes frames to it. A write waits while the encoder is behind. */
export async function withEncoder(
  plan: EncoderPlan,
  options: TaskOptions & WarningOptions,
  produce: (write: WriteFrame) => Promise<void>,
): Promise<void> {
  const { signal } = options;
  const { format, background, timeBase } = plan;
  const buffers = [allocatePlanes(format), allocatePlanes(format)];
  const failing = { signal, code: 'ERR_VIDEO_ENCODE', subject: plan.output } as const;
  const ffmpeg = await Program.start('ffmpeg', argumentsFor(plan, options), failing);
  const send = (bytes: Uint8Array): Promise<unknown> => new Promise((resolve) => ffmpeg.input.write(bytes, resolve));
  const tickLength = timeBase[0] / timeBase[1];

  try {
    let sending = send(streamHeader(format, plan.fps));
    let [count, tick, shift] = [0, -1, 0];
    await produce(async (image, seconds) => {
      const planes = buffers[count++ % 2]!;
      await runJob('imageToPlanes', { image, planes, background }, { signal });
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
    // It can exit with 0 after failing to end the file, as on a full disk.
    if (ffmpeg.complaints.some((text) => /error (?:writing|closing)/i.test(text))) throw ffmpeg.failure();
  } finally {
    await ffmpeg.stop();
  }
}
