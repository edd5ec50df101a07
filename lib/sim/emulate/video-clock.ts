import { warn, type WarningOptions } from '../../core/task';
import type { Source } from '../../video/source';

/** Matroska rounds timestamps to this many seconds. A coarser tick is a frame's own length, and is exact. */
const COARSEST_ROUNDING = 0.001;
/**
 * This is measured in frames. Phones jitter by less, and one dropped frame moves the others by half a frame or more.
 */
const NOTICEABLE_DRIFT = 0.25;

/** Follows a video's timestamps, and distinguishes a variable rate from timestamps that were only rounded. */
export class VideoClock {
  /** The time of the latest frame, counted from the first in frames of the video's mean rate. */
  time = 0;
  #index = 0;
  #start?: number;
  #isEven = true;
  /** The furthest that a frame has been from its place at an even rate, in frames. */
  #drift = 0;

  constructor(private readonly video: Source) {}

  /** `timestamp` is the next frame's, in seconds. */
  advance(timestamp: number): void {
    const { info, timeBase } = this.video;
    const index = this.#index++;
    const seconds = timestamp - (this.#start ??= timestamp);
    const rounding = 0.51 * Math.min(timeBase[0] / timeBase[1], COARSEST_ROUNDING);
    if (Math.abs(seconds - index / info.fps) > rounding) this.#isEven = false;
    // Timestamps that jump back, as where streams were joined, count as one frame's step.
    if (!this.#isEven && seconds * info.fps < this.time) this.#start = timestamp - (this.time + 1) / info.fps;
    this.time = this.#isEven ? index : (timestamp - this.#start) * info.fps;
    this.#drift = Math.max(this.#drift, Math.abs(this.time - index));
  }

  warnIfUneven(options: WarningOptions): void {
    if (this.#drift < NOTICEABLE_DRIFT) return;
    const how = `which moves some by up to ${Number((this.#drift / this.video.info.fps).toPrecision(3))} s`;
    warn(options, `${this.video.path} has a variable frame rate, but its frames are taken as evenly spaced, ${how}`);
  }
}
