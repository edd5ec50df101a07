import { checkInteger, checkPath } from '../core/check';
import { checkImage, type Image, type ImageInput } from '../core/image';
import { beginTask, subtask } from '../core/task';
import { decodePicture } from '../io/picture';
import { openImage } from '../io/probe';
import { decodeOpened } from '../io/read';
import { fitMatch, type FitMatchOptions } from '../match';
import type { Transform } from '../transform';
import { isVideoName } from './codecs';
import type { DecodeOptions } from './decode';
import { sampleSheet } from './sample';
import { openSource } from './source';

export interface FitVideoMatchOptions extends Omit<FitMatchOptions, 'sourceMask'>, DecodeOptions {
  /** How many evenly spaced frames to measure, from 1 to 1000. The default is 16. */
  samples?: number;
}

export const MATCH_SAMPLES = 16;

/** Returns one image with the colours of a whole video. */
async function summarizeVideo(path: string, samples: number, options: DecodeOptions): Promise<Image> {
  return sampleSheet(await openSource(path, options, true), samples, options);
}

/** Reads the reference: a picture as sRGB, an EXR as it is stored, or `samples` frames from across a video. */
async function readReference(path: string, samples: number, options: DecodeOptions): Promise<Image> {
  if (isVideoName(path)) return summarizeVideo(path, samples, options);
  const task = { signal: options.signal, onWarning: options.onWarning };
  const opened = await openImage(path, task);
  return opened.color.holdsLight ? decodeOpened(opened, task) : decodePicture(opened, task);
}

/**
 * Fits one colour match for a whole video. It samples frames from across the video, so the graded result does not
 * flicker.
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
  const during = (from: number, to: number): FitVideoMatchOptions => ({ ...options, ...subtask(options, from, to) });
  const target =
    typeof reference === 'string'
      ? await readReference(checkPath('reference', reference), samples, during(0, 0.3))
      : checkImage('reference', reference);
  return fitMatch(await summarizeVideo(checkPath('path', path), samples, during(0.3, 0.9)), target, during(0.9, 1));
}
