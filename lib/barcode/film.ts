// A film is a video or a sequence of pictures. A barcode measures both alike.
import type { Rect } from '../core/mask';
import { subtask } from '../core/task';
import { probeImage } from '../io';
import { findSequence, type Sequence } from '../io/sequence';
import { isVideoName } from '../video/codecs';
import type { DecodeOptions, Stride } from '../video/decode';
import { DEFAULT_FPS } from '../video/encode';
import type { VideoLetterboxOptions } from '../video/letterbox';
import { openSource } from '../video/source';
import { type ToneMapOptions, toneMappedIfAsked } from '../video/tone-map';
import type { Sampler } from './sampler';
import { scan, searchAndScan } from './scan';
import { findSequenceLetterbox, scanSequence, warnOfGaps } from './sequence';

export interface Film {
  width: number;
  height: number;
  frames: number;
  fps: number;
  /** Measures each frame of `stride` inside `rect`. */
  scan(stride: Stride, rect: Rect, sampler: Sampler, options: DecodeOptions): Promise<void>;
  /** Finds the letterbox, measures inside it, and returns it. */
  searchAndScan(stride: Stride, sampler: Sampler, options: VideoLetterboxOptions): Promise<Rect>;
}

async function filmOfSequence(sequence: Sequence, options: DecodeOptions): Promise<Film> {
  warnOfGaps(sequence, options);
  const { width, height } = await probeImage(sequence.frames[0]!.path, { signal: options.signal });
  const size = { width, height };
  return {
    ...size,
    frames: sequence.frames.length,
    fps: DEFAULT_FPS,
    scan: (stride, rect, sampler, options) => scanSequence(sequence, size, stride, rect, sampler, options),
    async searchAndScan(stride, sampler, options) {
      const rect = await findSequenceLetterbox(sequence, options);
      await scanSequence(sequence, size, stride, rect, sampler, { ...options, ...subtask(options, 0.05, 1) });
      return rect;
    },
  };
}

export async function openFilm(path: string, options: ToneMapOptions & DecodeOptions): Promise<Film> {
  const sequence = isVideoName(path) ? undefined : await findSequence(path);
  if (sequence) return filmOfSequence(sequence, options);
  const source = await toneMappedIfAsked(await openSource(path, options, true), options);
  return {
    ...source.info,
    scan: (stride, rect, sampler, options) => scan(source, stride, rect, sampler, options),
    searchAndScan: (stride, sampler, options) => searchAndScan(source, stride, sampler, options),
  };
}
