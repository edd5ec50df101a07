// Detects cuts, and distinguishes them from motion, flashes and fades.
import { colorChange, layoutChange, type Signature } from './signature';

/** The first frame of a new shot. */
export interface Cut {
  index: number;
  timestamp: number;
  /** True if the picture's content changes, and not just its lighting. */
  isNewPicture: boolean;
  strength: number;
}

/** A frame with less contrast than this, in 8-bit codes, is flat: black, white or a single colour. */
const FLAT_CONTRAST = 2;
/** A cut changes this many times as much as the frames around it do. Motion and fades change every frame alike. */
const SUDDENNESS = 3;
const LONGEST_FLASH_SECONDS = 0.3;
const MOST_FLASH_FRAMES = 36;

interface Measure {
  between: (a: Signature, b: Signature) => number;
  /** The smallest change that can be a cut. */
  least: number;
  /** The most change that can be put down to motion during skipped flat frames. */
  mostHidden: number;
}

const COLOR: Measure = { between: colorChange, least: 10, mostHidden: Infinity };
const LAYOUT: Measure = { between: layoutChange, least: 0.3, mostHidden: 0.7 };

export function isFlat({ innerContrast }: Pick<Signature, 'innerContrast'>): boolean {
  return innerContrast < FLAT_CONTRAST;
}

/** Returns the usual change from one frame to the next. Animation holds each drawing for two frames, so this is above the median. */
function usualChange(frames: Signature[], { between }: Measure): number {
  const changes = frames.slice(1).map((frame, i) => between(frames[i]!, frame));
  return changes.sort((a, b) => a - b)[Math.floor(0.6 * (changes.length - 1))] ?? 0;
}

function isSudden(before: Signature[], after: Signature[], measure: Measure): boolean {
  const { between, least, mostHidden } = measure;
  const [last, next] = [before.at(-1)!, after[0]!];
  const change = between(last, next);
  if (change < least) return false;
  const allowed = SUDDENNESS * Math.max(usualChange(before, measure), usualChange(after, measure));
  if (change < Math.max(allowed, Math.min(allowed * (next.index - last.index), mostHidden))) return false;
  // After a flash, some frame looks much like one from before it.
  const alike = Math.max(0.75 * least, 0.25 * change);
  return before.every((a) => after.every((b) => between(a, b) >= alike));
}

/**
 * Finds cuts in a stream of frames, keeping only a few in memory. Flat frames are skipped, so they join the shot before
 * them.
 */
export class CutFinder {
  readonly #cuts: Cut[] = [];
  readonly #before: Signature[] = [];
  readonly #after: Signature[] = [];
  /** How many frames are looked at on each side of a possible cut. */
  readonly #reach: number;
  #firstIndex: number | undefined;

  constructor(fps: number) {
    this.#reach = Math.min(Math.max(Math.round(fps * LONGEST_FLASH_SECONDS), 3), MOST_FLASH_FRAMES);
  }

  add(frame: Signature): void {
    if (isFlat(frame)) return;
    this.#firstIndex ??= frame.index;
    if (this.#after.push(frame) === this.#reach) this.#advance();
  }

  finish(): Cut[] {
    while (this.#after.length > 0) this.#advance();
    const [first, end] = [this.#firstIndex ?? 0, (this.#before.at(-1)?.index ?? 0) + 1];
    // A change of light at either end has no frames beyond it to show that it is a flash.
    const isInside = ({ index }: Cut): boolean => Math.min(index - first, end - index) >= this.#reach / 2;
    return this.#cuts.filter((cut) => cut.isNewPicture || isInside(cut));
  }

  #advance(): void {
    const cut = this.#before.length === 0 ? undefined : this.#cutAhead();
    if (cut) this.#record(cut);
    if (this.#before.push(this.#after.shift()!) > this.#reach) this.#before.shift();
  }

  #cutAhead(): Cut | undefined {
    const [before, after] = [this.#before, this.#after];
    const [last, next] = [before.at(-1)!, after[0]!];
    const isNewPicture = isSudden(before, after, LAYOUT);
    if (!isNewPicture && !isSudden(before, after, COLOR)) return undefined;
    const strength = layoutChange(last, next) + colorChange(last, next) / 1000;
    return { index: next.index, timestamp: next.timestamp, isNewPicture, strength };
  }

  /**
   * Records a cut. A flash beside a cut looks like a second cut, so the weaker of two close cuts is dropped, unless
   * both show a new picture.
   */
  #record(cut: Cut): void {
    const previous = this.#cuts.at(-1);
    const isApart = !previous || cut.index - previous.index >= this.#reach / 2;
    if (isApart || (previous.isNewPicture && cut.isNewPicture)) this.#cuts.push(cut);
    else if (cut.strength > previous.strength) this.#cuts[this.#cuts.length - 1] = cut;
  }
}
