import { type Primaries, REC709, rgbToRgb, BRADFORD } from './primaries';

/** The curve that decodes stored values to light. A number is a plain power, such as 2.2. */
export type Transfer = 'linear' | 'srgb' | 'pq' | 'hlg' | number;

/** A colour space that is one curve and one set of primaries. */
export interface Colorimetry {
  primaries: Primaries;
  transfer: Transfer;
}

/** What is known of a colour space, as plain data. Every part may be missing. */
export interface ColorDescription {
  /** Its name in the embedded config. */
  name?: string;
  /** Its Color Interop Forum ID, such as `lin_ap1_scene`. */
  interopId?: string;
  colorimetry?: Colorimetry;
  /** For a log space, the OpenColorIO built-in that takes it to ACES2065-1. */
  builtin?: string;
  /** The values are not colours, and are never converted. */
  isData?: boolean;
  /** The stored values of black and white, if they are not 0 and 1. */
  levels?: readonly [number, number];
  /** The peak luminance of HDR content, in nits. */
  peakNits?: number;
}

/** Files round chromaticities to three places, and D65 has been published with several last digits. */
const SAME_CHROMATICITY = 1.5e-3;
/** With this tolerance, Adobe RGB's 563/256 and PNG's 1/0.45455 both count as 2.2. */
const SAME_GAMMA = 5e-3;

export function isSamePrimaries(a: Primaries, b: Primaries): boolean {
  return a.every(
    ([x, y], i) => Math.abs(x - b[i]![0]) < SAME_CHROMATICITY && Math.abs(y - b[i]![1]) < SAME_CHROMATICITY,
  );
}

export function isSameTransfer(a: Transfer, b: Transfer): boolean {
  return typeof a === 'number' && typeof b === 'number' ? Math.abs(a - b) < SAME_GAMMA : a === b;
}

export function isSameColorimetry(a: Colorimetry, b: Colorimetry): boolean {
  return isSameTransfer(a.transfer, b.transfer) && isSamePrimaries(a.primaries, b.primaries);
}

/** Returns true only if both are known, and give the same values the same meaning. */
export function isSameSpace(a: ColorDescription | undefined, b: ColorDescription | undefined): boolean {
  if (!a || !b || String(a.levels) !== String(b.levels)) return false;
  if (a.colorimetry && b.colorimetry) return isSameColorimetry(a.colorimetry, b.colorimetry);
  return a.interopId !== undefined && a.interopId === b.interopId;
}

export function isHdr(space: ColorDescription | undefined): boolean {
  const transfer = space?.colorimetry?.transfer;
  return transfer === 'pq' || transfer === 'hlg';
}

/** Returns true for a space whose values are ready for an ordinary display, such as sRGB, Display P3 or Rec.709. */
export function isSdrEncoded(space: ColorDescription | undefined): boolean {
  const transfer = space?.colorimetry?.transfer;
  return transfer === 'srgb' || typeof transfer === 'number';
}

/** Returns true if a matrix to linear sRGB takes some colour between 0 and 1 clearly outside sRGB. */
export function leavesSrgb(toLinearSrgb: readonly number[]): boolean {
  return toLinearSrgb.some((entry) => entry < -0.01);
}

export function isWiderThanSrgb(space: ColorDescription | undefined): boolean {
  return space?.colorimetry !== undefined && leavesSrgb(rgbToRgb(space.colorimetry.primaries, REC709, BRADFORD));
}

/** Returns what `Image.colorSpace` holds for this space: its name, or else its ID. */
export function nameOf(space: ColorDescription | undefined): string | undefined {
  return space?.levels ? undefined : (space?.name ?? space?.interopId);
}

/** Returns a name for the space, for use in messages. */
export function labelOf(space: ColorDescription): string {
  const name = space.name ?? space.interopId;
  if (name !== undefined) return space.levels ? `${name}, narrow range` : name;
  if (!space.colorimetry) return 'a colour space of its own';
  const { primaries, transfer } = space.colorimetry;
  const curve = typeof transfer === 'number' ? `gamma ${Number(transfer.toFixed(3))}` : transfer;
  return `${curve} with ${isSamePrimaries(primaries, REC709) ? 'Rec.709' : 'its own'} primaries`;
}
