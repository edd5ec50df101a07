// Decodes a time range of a video, giving exactly the frames that a full decode would give there.
import { createError } from '../core/errors';
import { type DecodeOptions, decodePlanes, EVERY_FRAME, type RawFrame } from './decode';
import type { Source } from './source';

/** The frames whose timestamps in the file, in seconds, are at least `start` and less than `end`. A missing bound is open. */
export interface TimeRange {
  start?: number;
  end?: number;
  /**
   * Where to start decoding, if not at the start of the file. `seek` is the timestamp to seek to. A decoder reports
   * errors after a seek, so they count only from the frame at `from`, which is early enough to catch all damage in the
   * range.
   */
  warmUp?: { seek: number; from: number };
}

/** ffprobe prints times to the microsecond, so a frame that is this near to a bound lies on it. */
export const SAME_TIME = 2e-6;

/** Adds a trim filter. ffmpeg then ends by itself just after the range, so that we receive all of its errors. */
function trimmed(source: Source, from: number | undefined, end: number | undefined): Source {
  const bounds = [
    ...(from === undefined ? [] : [`start=${from.toFixed(6)}`]),
    ...(end === undefined ? [] : [`end=${(end + SAME_TIME).toFixed(6)}`]),
  ];
  return bounds.length === 0 ? source : { ...source, filters: [`trim=${bounds.join(':')}`, ...source.filters] };
}

/** Yields the frames of a range. Their `index` does not count from the start of the file. */
export async function* decodeRange(
  source: Source,
  range: TimeRange,
  options: DecodeOptions,
): AsyncGenerator<RawFrame, void> {
  const { start = -Infinity, end = Infinity, warmUp } = range;
  const seek = warmUp && warmUp.seek - source.fileStart + SAME_TIME;
  let previous: number | undefined;
  for await (const frame of decodePlanes(trimmed(source, warmUp?.from, range.end), { ...EVERY_FRAME, seek }, options)) {
    const isInside = frame.timestamp >= start - SAME_TIME && frame.timestamp < end - SAME_TIME;
    if (warmUp && previous === undefined && frame.timestamp >= start - SAME_TIME) break;
    if (isInside && frame.timestamp <= (previous ?? -Infinity)) {
      const problem = `its frames are out of order at ${frame.timestamp.toFixed(3)} s`;
      throw createError('ERR_VIDEO_DECODE', `${source.path}: ${problem}; grade it without a queue`);
    }
    previous = frame.timestamp;
    if (isInside) yield frame;
  }
  // Only a frame from before the range shows that the seek missed none of it.
  if (warmUp && previous === undefined) yield* decodeRange(source, { ...range, warmUp: undefined }, options);
}
