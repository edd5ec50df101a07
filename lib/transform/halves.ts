/** A half-domain LUT has one entry for each bit pattern of a half float. */
export const HALF_COUNT = 65536;
/** The first pattern that is not finite. */
export const HALF_INFINITY = 0x7c00;
export const HALF_SIGN = 0x8000;

/** Returns the value of a bit pattern below {@link HALF_INFINITY}. */
export function halfValue(bits: number): number {
  const exponent = bits >> 10;
  return (exponent === 0 ? bits : (0x400 + (bits & 0x3ff)) * (1 << (exponent - 1))) / 0x1000000;
}
