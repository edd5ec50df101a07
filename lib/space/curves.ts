// Applies transfer functions to single colours, in order to recognise a colour space. Images go through the engine
// instead.
import type { Transfer } from './description';

/** The luminance of reference white in ITU-R BT.2408. Linear 1 is this bright in PQ and HLG. */
export const REFERENCE_WHITE_NITS = 203;

/** The curves that a profile or a config's colour space is compared with. */
export const COMMON_TRANSFERS: readonly Transfer[] = ['linear', 'srgb', 1.8, 2.2, 2.4, 2.6, 'pq', 'hlg'];

function decodeSrgb(value: number): number {
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

/** Applies the PQ curve of SMPTE ST 2084. */
function pqToNits(value: number): number {
  const power = value ** (32 / 2523);
  return 10000 * (Math.max(power - 107 / 128, 0) / (2413 / 128 - (2392 / 128) * power)) ** (8192 / 1305);
}

/** Applies the HLG curve of ITU-R BT.2100, for a display of 1000 nits. */
function hlgToNits(color: readonly number[]): number[] {
  const scene = color.map((value) =>
    value <= 0.5 ? value ** 2 / 3 : (Math.exp((value - 0.55991073) / 0.17883277) + 0.28466892) / 12,
  );
  const luminance = 0.2627 * scene[0]! + 0.678 * scene[1]! + 0.0593 * scene[2]!;
  return scene.map((light) => 1000 * light * luminance ** 0.2);
}

/** Decodes an RGB colour whose values are 0 or more to linear light. */
export function decodeColor(color: readonly number[], transfer: Transfer): number[] {
  if (typeof transfer === 'number') return color.map((value) => value ** transfer);
  if (transfer === 'srgb') return color.map(decodeSrgb);
  if (transfer === 'linear') return [...color];
  const nits = transfer === 'pq' ? color.map(pqToNits) : hlgToNits(color);
  return nits.map((value) => value / REFERENCE_WHITE_NITS);
}
