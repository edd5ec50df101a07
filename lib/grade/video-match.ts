// Fits a match on a video: one for all of it, or one for each shot.
import { meanColor } from '../analysis';
import { depthOf, type Image, WHITE } from '../core/image';
import { subtask, type TaskOptions, warn } from '../core/task';
import type { Transform } from '../transform';
import type { DecodeOptions } from '../video/decode';
import type { TimedTransform } from '../video/regrade';
import { prefersSeeking, sampleSheet, spreadStride } from '../video/sample';
import { measureShots, shotSheets } from '../video/shots';
import type { Source as OpenedVideo } from '../video/source';
import type { Grader } from './grader';
import type { Source } from './input-space';
import { framesToMatch } from './matcher';
import type { GradeFilesOptions } from './options';
import type { Steps } from './step-types';

/** The whole grade of a video, or of one shot and those after it. */
export interface VideoGrade extends TimedTransform {
  transform: Transform[];
}

interface Fitting {
  video: OpenedVideo;
  source: Source;
  steps: Steps;
}

/** Mean colours that differ by this many 8-bit codes in some channel cannot both be matched well by one fit. */
const CLEAR_DIFFERENCE = 20;

function differClearly(colors: number[][]): boolean {
  const spread = (values: number[]): number => Math.max(...values) - Math.min(...values);
  return [0, 1, 2].some((c) => spread(colors.map((color) => color[c]!)) >= CLEAR_DIFFERENCE);
}

/**
 * Returns true if the video has shots of clearly different colour. It looks for cuts only if the sampled frames differ,
 * and assumes that a long film has some.
 */
async function hasDifferentShots(
  video: OpenedVideo,
  sheet: Image,
  count: number,
  task: DecodeOptions,
): Promise<boolean> {
  const stride = spreadStride(0, video.info.frames, count);
  const height = Math.floor(sheet.height / stride.limit);
  if (height === 0) return false;
  const colors: number[][] = [];
  for (let i = 0, size = sheet.width * height * sheet.channels; i < stride.limit; i++) {
    const frame = { ...sheet, height, data: sheet.data.subarray(i * size, (i + 1) * size) };
    const mean = await meanColor(frame, { signal: task.signal });
    colors.push(mean.map((value) => (255 * value) / WHITE[depthOf(sheet)]));
  }
  if (!differClearly(colors)) return false;
  return prefersSeeking(video, stride) || differClearly((await measureShots(video, task)).map(({ color }) => color));
}

async function fitEachShot(
  { video, source, steps }: Fitting,
  grader: Grader,
  task: DecodeOptions,
): Promise<VideoGrade[]> {
  const shots = await measureShots(video, { ...task, ...subtask(task, 0, 0.5) });
  const grades: VideoGrade[] = [];
  for await (const { shot, image } of shotSheets(video, shots, framesToMatch(grader.options), {
    ...task,
    ...subtask(task, 0.5, 1),
  })) {
    const label = `${source.label}, frames ${shot.start} to ${shot.end - 1}`;
    const { transforms } = await grader.complete({ ...source, label }, steps, image);
    grades.push({
      transform: transforms,
      ...(shot.start > 0 && { from: { index: shot.start, timestamp: shot.timestamp } }),
    });
  }
  return grades;
}

/**
 * Returns a video's grades in time order, as plain data. If there is one match for the whole video, `image` holds the
 * frames that it was fitted on.
 */
export async function fitVideo(
  fitting: Fitting,
  grader: Grader<GradeFilesOptions>,
  { signal, onProgress }: TaskOptions,
): Promise<{ grades: VideoGrade[]; image?: Image }> {
  const { video, source, steps } = fitting;
  const { options } = grader;
  const decoding = { signal, ignoreErrors: options.ignoreErrors, onWarning: options.onWarning };
  if (options.perShot) return { grades: await fitEachShot(fitting, grader, { ...decoding, onProgress }) };
  const count = framesToMatch(options);
  const image = options.match === undefined ? undefined : await sampleSheet(video, count, { ...decoding, onProgress });
  if (image && (await hasDifferentShots(video, image, count, decoding)))
    warn(
      options,
      `${source.label} has shots that differ clearly, and one match is fitted to them all; --per-shot fits each by itself`,
    );
  return { grades: [{ transform: (await grader.complete(source, steps, image)).transforms }], image };
}
