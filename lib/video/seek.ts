// Reads a video's frames in any order.
import { createError } from '../core/errors';
import type { Image } from '../core/image';
import { createProcessor, invert, type Transform } from '../transform';
import { compileTransform } from '../transform/processor';
import { type DecodeOptions, decodePlanes, EVERY_FRAME, type RawFrame } from './decode';
import { createFrameImage, planesToImage } from './frames';
import { decodeRange } from './range';
import { prefersSeeking } from './sample';
import type { Source } from './source';
import { UNINDEXED, WARM_UP_FRAMES } from './split';

/** Decoding into an image clips to 0–1, and a grade does not. So values are squeezed into that range, and then restored. */
const SQUEEZE: Transform = { type: 'range', minIn: -1.5, maxIn: 2.5, minOut: 0, maxOut: 1, style: 'noClamp' };
/** In seconds. It is shorter than any frame, and longer than the rounding of a timestamp. */
const MARGIN = 1e-4;
/** In seconds. Without an index, decoding starts at the next keyframe after a seek, and not at the one before. */
const LONGEST_KEYFRAME_GAP = 11;

/** Returns each frame's timestamp in order, or undefined if the file's packets do not tell them. */
function timestampsOf({ report, fields, leadIn, info, start }: Source): Float64Array | undefined {
  const stated = report.tallies.get(fields.index)?.times.filter((time) => time >= (leadIn?.end ?? -Infinity)) ?? [];
  const times = Float64Array.from(stated).sort();
  const isSound =
    times.length === info.frames &&
    times.every((time, i) => i === 0 || time - times[i - 1]! > 2 * MARGIN) &&
    // A recording's clock may start again.
    stated.every((time, i) => time >= (times[i - WARM_UP_FRAMES] ?? -Infinity));
  return isSound && Math.abs(times[0]! - start) < MARGIN ? times : undefined;
}

/** One decoder stays open, so reading the next frame is quick. Call `read` once at a time. */
export class FrameSeeker {
  readonly #timestamps: Float64Array | undefined;
  #open: { frames: AsyncGenerator<RawFrame, void>; next: number } | undefined;

  /** @param source - It was opened with its frames counted. */
  constructor(
    private readonly source: Source,
    private readonly options: DecodeOptions,
  ) {
    this.#timestamps = timestampsOf(source);
  }

  /** Returns float RGB, with the values below black and above white that the video holds. */
  async read(index: number): Promise<Image> {
    const { source, options } = this;
    const task = { signal: options.signal };
    const { planes } = await this.#decode(index).catch(async (error: unknown) => {
      await this.close();
      throw error;
    });
    const { program } = await compileTransform(SQUEEZE, task);
    const image = await planesToImage(
      { ...planes, program: program.handle },
      createFrameImage(source, 'float32'),
      task,
    );
    return (await createProcessor(invert(SQUEEZE), task)).apply(image, { ...task, out: image });
  }

  async close(): Promise<void> {
    const open = this.#open;
    this.#open = undefined;
    await open?.frames.return();
  }

  #isWorthSeeking(frames: number): boolean {
    return this.#timestamps !== undefined && prefersSeeking(this.source, { ...EVERY_FRAME, every: frames });
  }

  #decodeFrom(index: number): AsyncGenerator<RawFrame, void> {
    const { source, options } = this;
    if (!this.#isWorthSeeking(index)) return decodePlanes(source, { ...EVERY_FRAME, first: index }, options);
    const [previous, own] = this.#timestamps!.subarray(index - 1);
    const seek = previous! - (UNINDEXED.test(source.report.format.format_name ?? '') ? LONGEST_KEYFRAME_GAP : 0);
    const warmUp = seek > source.start ? { seek, from: previous! - MARGIN } : undefined;
    return decodeRange(source, { start: own! - MARGIN, warmUp }, options);
  }

  async #decode(index: number): Promise<RawFrame> {
    if (this.#open && (index < this.#open.next || this.#isWorthSeeking(index - this.#open.next))) await this.close();
    const open = (this.#open ??= { frames: this.#decodeFrom(index), next: index });
    for (;;) {
      const { done, value } = await open.frames.next();
      if (done) throw createError('ERR_VIDEO_DECODE', `${this.source.path}: frame ${index} could not be decoded`);
      if (open.next++ === index) return value;
    }
  }
}
