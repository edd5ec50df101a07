import { checkBoolean, checkPath } from '../core/check';
import { checkOutputPath, withOutputFile } from '../core/files';
import type { Image } from '../core/image';
import { beginTask, subtask, warn } from '../core/task';
import { checkEncoding, encodingFor, storedFormat, type VideoOutputOptions, warnOfRareProfile } from './codecs';
import { type MetadataOptions, originOf, planCompanion } from './companion';
import { type DecodeOptions, EVERY_FRAME } from './decode';
import type { WrittenVideo } from './encode';
import { type EncoderPlan, timeBaseFor, withEncoder } from './encoder';
import { type Frame, framesOf } from './frames';
import { checkFactor, type InterpolationOptions, Interpolator } from './interpolate';
import { noFrames } from './sample';
import { deinterlaced, openSource } from './source';
import { aspectFilters, layoutLike, withHdrMetadata } from './stream-plan';
import { tagsOf } from './tags';

export interface InterpolateVideoOptions
  extends InterpolationOptions, VideoOutputOptions, MetadataOptions, DecodeOptions {
  /**
   * How much to multiply the frame count by. It is a power of two from 2 to 1024, and the default is 2. N frames become
   * `factor` × (N − 1) + 1.
   */
  factor?: number;
  /**
   * Raises the frame rate and keeps the audio. The default is false, which keeps the frame rate and makes silent slow
   * motion.
   */
  keepSpeed?: boolean;
}

/**
 * Inserts new frames between those of a video, using `interpolateFrames`, for slow motion or a higher frame rate.
 * Interlaced video is deinterlaced first.
 *
 * @example
 * await interpolateVideo('jump.mp4', 'slow.mp4', { factor: 4 });
 */
export async function interpolateVideo(
  input: string,
  output: string,
  options: InterpolateVideoOptions = {},
): Promise<WrittenVideo> {
  beginTask(options);
  const asked = checkEncoding(checkPath('output', output), options);
  const factor = checkFactor('factor', options.factor ?? 2);
  const keepSpeed = checkBoolean('keepSpeed', options.keepSpeed ?? false);
  const file = { force: options.force, signal: options.signal, inputs: [checkPath('input', input)] };
  await checkOutputPath(output, file);
  const interpolator = await Interpolator.create(options);
  const source = deinterlaced(await openSource(input, options, true));
  const { info } = source;

  const fps = info.fps * (keepSpeed ? factor : 1);
  const origin = originOf(source);
  const tags = tagsOf(info);
  const encoding = withHdrMetadata(source, encodingFor(asked, tags), tags, options);
  const format = storedFormat(encoding, layoutLike(source));
  warnOfRareProfile(output, encoding, format, options);
  if (source.hasAlpha) warn(options, `${input}: its alpha channel is not kept`);
  const plan: Omit<EncoderPlan, 'temporary'> = {
    output,
    encoding,
    format,
    tags,
    fps,
    timeBase: timeBaseFor(fps),
    filters: aspectFilters(info),
    companion: keepSpeed ? await planCompanion(source, encoding.container, output, options, false) : undefined,
  };
  let frames = 0;

  await withOutputFile(output, file, (temporary) =>
    withEncoder({ ...plan, temporary }, options, async (write) => {
      const add = (image: Image, time: number): Promise<void> => {
        const seconds = keepSpeed ? time + source.start - origin : frames / fps;
        frames++;
        return write(image, seconds);
      };
      let previous: Frame | undefined;
      for await (const frame of framesOf(source, EVERY_FRAME, { ...options, ...subtask(options, 0, 0.99) })) {
        if (previous) {
          let step = 0;
          for await (const image of interpolator.between(previous, frame, factor))
            await add(image, previous.time + ((frame.time - previous.time) * ++step) / factor);
        }
        await add(frame, frame.time);
        previous = frame;
      }
      if (frames === 0) throw noFrames(source);
    }),
  );
  options.onProgress?.(1);
  return { width: format.width, height: format.height, frames };
}
