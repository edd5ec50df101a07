// Takes frames from a decoder, through a transform, to an encoder.
import type { Handle } from '../../typings/core';
import { runJob } from '../core/job';
import { warn } from '../core/task';
import type { ProcessorOptions } from '../transform';
import { compileTransform } from '../transform/processor';
import type { TransformInput } from '../transform/types';
import { originOf } from './companion';
import { type DecodeOptions, decodePlanes, EVERY_FRAME, type RawFrame } from './decode';
import { type EncoderPlan, withEncoder } from './encoder';
import { noFrames } from './sample';
import { type Source, withAlpha } from './source';

/** A transform, and the frame from which it applies until the next one does. */
export interface TimedTransform {
  transform: TransformInput;
  /** It is absent for the first. */
  from?: Pick<RawFrame, 'index' | 'timestamp'>;
}

/** The frames whose timestamps in the file, in seconds, are at least `start` and less than `end`. */
export interface TimeRange {
  start: number;
  end: number;
}

/** ffprobe prints times to the microsecond, so a frame that is this near to a bound lies on it. */
const SAME_TIME = 2e-6;

/** In a range, `index` does not count from the start of the file. */
async function* framesIn(
  source: Source,
  range: TimeRange | undefined,
  options: DecodeOptions,
): AsyncGenerator<RawFrame, void> {
  if (!range) return yield* decodePlanes(source, EVERY_FRAME, options);
  const seek = range.start > source.start + SAME_TIME ? range.start - source.fileStart + SAME_TIME : undefined;
  for await (const frame of decodePlanes(source, { ...EVERY_FRAME, seek }, options)) {
    if (frame.timestamp >= range.end - SAME_TIME) return;
    if (frame.timestamp >= range.start - SAME_TIME) yield frame;
  }
}

/**
 * Encodes the source's frames, or those of a range, each at its own time less {@link originOf}. Resolves to their count.
 * Decoding, transforming and encoding overlap, and a frame is never stored as RGB.
 *
 * @param transforms - In the order of time.
 * @param range - It should start at a keyframe.
 */
export async function regradeFrames(
  source: Source,
  transforms: readonly TimedTransform[],
  plan: EncoderPlan,
  options: ProcessorOptions & DecodeOptions,
  range?: TimeRange,
): Promise<number> {
  const task = { signal: options.signal };
  const origin = originOf(source);
  // A recording's clock may start again, so frames are counted wherever that is possible.
  const hasBegun = ({ from }: TimedTransform, { index, timestamp }: RawFrame): boolean =>
    !from || (range ? timestamp >= from.timestamp - SAME_TIME : index >= from.index);
  let current: { timed: TimedTransform; program: Handle<'program'> } | undefined;
  let frames = 0;

  await withEncoder(plan, options, async (write) => {
    for await (const frame of framesIn(plan.format.hasAlpha ? withAlpha(source) : source, range, options)) {
      const timed = transforms.findLast((entry) => hasBegun(entry, frame))!;
      if (current?.timed !== timed) {
        const { program } = await compileTransform(timed.transform, { ...options, onProgress: undefined });
        if (!current) for (const warning of program.warnings) warn(options, warning);
        current = { timed, program: program.handle };
      }
      const planes = { ...frame.planes, program: current.program };
      await write((out) => runJob('transformPlanes', { planes, out }, task), frame.timestamp - origin);
      frames++;
    }
    if (frames === 0) throw noFrames(source);
  });
  return frames;
}
