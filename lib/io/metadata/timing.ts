// The timecode and the frame rate, which DPX and EXR both hold.
import { FRAME_RATES, type ImageMetadata, TIMECODE } from '../../core/metadata';

export type Timing = Pick<ImageMetadata, 'timecode' | 'frameRate'>;

// Both formats pack a timecode as SMPTE ST 12 does: a decimal digit to each four bits, with flags in the spare bits.
const DIGIT_BITS = 0x3f7f7f3f;
const DROP_FRAME_BIT = 0x40;

/** Returns undefined if the bits are not a valid timecode, such as DPX's mark for an empty field. */
export function unpackTimecode(bits: number): string | undefined {
  const digits = (bits & DIGIT_BITS).toString(16).padStart(8, '0');
  const timecode = digits.replace(/(..)(..)(..)(..)/, bits & DROP_FRAME_BIT ? '$1:$2:$3;$4' : '$1:$2:$3:$4');
  return TIMECODE.test(timecode) ? timecode : undefined;
}

export function packTimecode(timecode: string): number {
  return parseInt(timecode.replace(/\D/g, ''), 16) | (timecode.includes(';') ? DROP_FRAME_BIT : 0);
}

/** A float cannot hold the NTSC rates exactly, so 23.976 is taken to mean 24000/1001, and likewise for the others. */
export function frameRateFraction(rate: number): [numerator: number, denominator: number] {
  const whole = Math.round(rate);
  if (whole === rate) return [whole, 1];
  if (Math.abs(rate * 1.001 - whole) < 0.005 && whole > 10) return [whole * 1000, 1001];
  return [Math.round(rate * 1000), 1000];
}

/** Returns the timecode and the first plausible frame rate, leaving out either if it is missing. */
export function timingOf(timecode: string | undefined, rates: readonly (number | undefined)[]): Timing {
  const rate = rates.find((each) => each !== undefined && each >= FRAME_RATES.min && each <= FRAME_RATES.max);
  const fraction = rate === undefined ? undefined : frameRateFraction(rate);
  return { ...(timecode !== undefined && { timecode }), ...(fraction && { frameRate: fraction[0] / fraction[1] }) };
}
