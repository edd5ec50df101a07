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
import { decodeRange, SAME_TIME, type TimeRange } from './range';
import { noFrames } from './sample';
import { type Source, withAlpha } from './source';

/** A transform, and the frame from which it applies until the next one does. */
export interface TimedTransform {
  transform: TransformInput;
  /** The first frame that it applies to. It is absent for the first transform. */
  from?: Pick<RawFrame, 'index' | 'timestamp'>;
}

/**
 * Encodes the source's frames, or those of a range, each at its own time less {@link originOf}.
 * Decoding, transforming and encoding overlap, and a frame is never stored as RGB.
 *
 * @param transforms - The transforms, in time order.
 */
export async function regradeFrames(
  source: Source,
  transforms: readonly TimedTransform[],
  plan: EncoderPlan,
  options: ProcessorOptions & DecodeOptions,
  range?: TimeRange,
): Promise<{ frames: number; firstTimestamp: number }> {
  const task = { signal: options.signal };
  const origin = originOf(source);
  // A recording's clock may start again, so frames are counted wherever that is possible.
  const hasBegun = ({ from }: TimedTransform, { index, timestamp }: RawFrame): boolean =>
    !from || (range ? timestamp >= from.timestamp - SAME_TIME : index >= from.index);
  let current: { timed: TimedTransform; program: Handle<'program'> } | undefined;
  let [frames, firstTimestamp] = [0, 0];
  const decoded = plan.format.hasAlpha ? withAlpha(source) : source;

  await withEncoder(plan, options, async (write) => {
    const wanted = range ? decodeRange(decoded, range, options) : decodePlanes(decoded, EVERY_FRAME, options);
    for await (const frame of wanted) {
      const timed = transforms.findLast((entry) => hasBegun(entry, frame))!;
      if (current?.timed !== timed) {
        const { program } = await compileTransform(timed.transform, { ...options, onProgress: undefined });
        if (!current) for (const warning of program.warnings) warn(options, warning);
        current = { timed, program: program.handle };
      }
      const planes = { ...frame.planes, program: current.program };
      await write((out) => runJob('transformPlanes', { planes, out }, task), frame.timestamp - origin);
      if (frames++ === 0) firstTimestamp = frame.timestamp;
    }
    if (frames === 0) throw noFrames(source);
  });
  return { frames, firstTimestamp };
}
