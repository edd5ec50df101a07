import { checkChoice, checkInteger, checkPath } from '../core/check';
import { checkOutputPath, withOutputFile } from '../core/files';
import { checkImage, type Image, type ImageInput } from '../core/image';
import { beginTask, stage, warn, type WarningOptions } from '../core/task';
import { decodePicture } from '../io/picture';
import { openImage } from '../io/probe';
import { decodeOpened } from '../io/read';
import { fitMatch, type FitMatchOptions } from '../match';
import { createProcessor, type ProcessorOptions, type Transform } from '../transform';
import type { TransformInput } from '../transform/types';
import {
  checkEncoding,
  type ColorTags,
  type Encoding,
  isVideoName,
  storedFormat,
  type VideoOutputOptions,
} from './codecs';
import { type DecodeOptions, decodePlanes, EVERY_FRAME } from './decode';
import type { WrittenVideo } from './encode';
import { type EncoderPlan, withEncoder } from './encoder';
import { createFrameImage, planesToImage } from './frames';
import type { PlaneFormat } from './planes';
import { noFrames, sampleSheet } from './sample';
import { openSource, type Source, type VideoInfo } from './source';
import { checkTags, leastBitsFor, matrixFor, tagsAfter, tagsOf } from './tags';

export interface TransformVideoOptions extends VideoOutputOptions, ProcessorOptions, DecodeOptions {
  /** Bits a sample. By default the input's, as far as the codec goes, and at least 10 for PQ or HLG. */
  bits?: 8 | 10;
  /**
   * What the result is, for players. By default it is the last colour space or display in the transform, and
   * without one it is the input's. Give it when a LUT changes the space.
   */
  tags?: Partial<ColorTags>;
}

export interface FitVideoMatchOptions extends Omit<FitMatchOptions, 'sourceMask'>, DecodeOptions {
  /** How many evenly spaced frames to measure, from 1 to 1000. The default is 16. */
  samples?: number;
}

export const GRADING_CRF = 18;
export const MATCH_SAMPLES = 16;

/** The layout that keeps most of a video. RGB and DV's 4:1:1 become 4:2:0, which players take. */
export function layoutLike({ planes, info }: Source): PlaneFormat {
  if (planes.matrix === 'rgb') return { ...planes, sampling: '420', bits: Math.min(planes.bits, 10) };
  return /41[01]/.test(info.pixelFormat) ? { ...planes, sampling: '420' } : planes;
}

export function aspectFilters({ pixelAspect }: VideoInfo): string[] {
  return [`setsar=r=${pixelAspect}:max=10000`];
}

/** What holds for the result because its frames are the source's, one for one. */
function carriedOver(
  { path, info, timecode }: Source,
  { codec }: Encoding,
  format: PlaneFormat,
  options: WarningOptions,
): Pick<EncoderPlan, 'filters' | 'extraArguments'> {
  const filters = aspectFilters(info);
  const extraArguments = timecode === undefined ? [] : ['-metadata:s:v', `timecode=${timecode}`];
  if (info.fieldOrder && format.interlaced) {
    filters.push(`setfield=${info.fieldOrder}`);
    extraArguments.push('-flags:v', '+ildct');
  } else if (info.fieldOrder) {
    const why = info.height % 2 === 0 ? codec : 'a frame of odd height';
    warn(options, `${path} is interlaced, which ${why} cannot mark, so players will not deinterlace the result`);
  }
  return { filters, extraArguments };
}

/** As {@link transformVideo}. Not even `force` replaces one of `inputs`. */
export async function transformVideoSparing(
  inputs: readonly string[],
  input: string,
  output: string,
  transform: TransformInput,
  options: TransformVideoOptions,
): Promise<WrittenVideo> {
  beginTask(options);
  checkPath('input', input);
  const encoding = checkEncoding(checkPath('output', output), options, GRADING_CRF);
  if (options.bits !== undefined) checkChoice('bits', options.bits, [8, 10]);
  const file = { force: options.force, signal: options.signal, inputs };
  await checkOutputPath(output, file);
  const processor = await createProcessor(transform, { ...options, onProgress: undefined });
  const source = await openSource(input, options);
  const { info, timeBase } = source;
  if (source.hasAlpha) warn(options, `${input}: its alpha channel is not kept`);
  if (source.hasSubtitles) warn(options, `${input}: its subtitles are not kept`);

  const isGiven = options.tags?.primaries !== undefined && options.tags.transfer !== undefined;
  const tags = checkTags(options.tags, (isGiven ? undefined : await tagsAfter(transform, options)) ?? tagsOf(info));
  const layout = layoutLike(source);
  const keepsMatrix = tags.primaries === tagsOf(info).primaries && info.matrix !== 'rgb';
  const format = storedFormat(encoding, {
    ...layout,
    bits: options.bits ?? Math.max(layout.bits, leastBitsFor(tags)),
    matrix: keepsMatrix ? info.matrix : matrixFor(tags),
  });
  const origin = Math.max(0, source.fileStart);
  const plan = {
    output,
    encoding,
    format,
    tags,
    timeBase,
    fps: info.fps,
    ...carriedOver(source, encoding, format, options),
  };
  // Rounding to 8 bits on both sides of the transform would band.
  const image = createFrameImage(source, 'uint16');
  let frames = 0;

  await withOutputFile(output, file, (temporary) =>
    withEncoder({ ...plan, temporary, companion: { source, origin } }, options, async (write) => {
      const decoding = { ...options, ...stage(options, 0, 0.99) };
      for await (const { planes, timestamp } of decodePlanes(source, EVERY_FRAME, decoding)) {
        await planesToImage(planes, image, options);
        await write(await processor.apply(image, { out: image, signal: options.signal }), timestamp - origin);
        frames++;
      }
      if (frames === 0) throw noFrames(source);
    }),
  );
  options.onProgress?.(1);
  return { width: info.width, height: info.height, frames };
}

/**
 * Applies a transform to every frame of a video. Each frame keeps its time, audio is copied, and the result is upright
 * and tagged. The file appears whole or not at all.
 *
 * @example
 * await transformVideo('clip.mp4', 'graded.mp4', { type: 'file', src: 'show.cube' });
 */
export function transformVideo(
  input: string,
  output: string,
  transform: TransformInput,
  options: TransformVideoOptions = {},
): Promise<WrittenVideo> {
  return transformVideoSparing([input], input, output, transform, options);
}

/** One image with the colours of a whole video. */
async function summarizeVideo(path: string, samples: number, options: DecodeOptions): Promise<Image> {
  return sampleSheet(await openSource(path, options, true), samples, options);
}

/** Reads a picture as it looks, an EXR as it is stored, or `samples` frames from all over a video. */
async function readReference(path: string, samples: number, options: DecodeOptions): Promise<Image> {
  if (isVideoName(path)) return summarizeVideo(path, samples, options);
  const task = { signal: options.signal, onWarning: options.onWarning };
  const opened = await openImage(path, task);
  return opened.color.holdsLight ? decodeOpened(opened, task) : decodePicture(opened, task);
}

/**
 * Fits one match for a whole video, on frames from all over it, so that the graded video does not flicker.
 *
 * @param reference - An image, or the path of a picture or of another video.
 * @example
 * await transformVideo('clip.mp4', 'graded.mp4', await fitVideoMatch('clip.mp4', 'look.jpg'));
 */
export async function fitVideoMatch(
  path: string,
  reference: ImageInput | string,
  options: FitVideoMatchOptions = {},
): Promise<Transform> {
  beginTask(options);
  const samples = checkInteger('samples', options.samples ?? MATCH_SAMPLES, { min: 1, max: 1000 });
  const during = (from: number, to: number): FitVideoMatchOptions => ({ ...options, ...stage(options, from, to) });
  const target =
    typeof reference === 'string'
      ? await readReference(checkPath('reference', reference), samples, during(0, 0.3))
      : checkImage('reference', reference);
  return fitMatch(await summarizeVideo(checkPath('path', path), samples, during(0.3, 0.9)), target, during(0.9, 1));
}
