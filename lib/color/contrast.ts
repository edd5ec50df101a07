import { checkOption } from './check';
import { checkColor, type ColorInput, type Rgb } from './hex';
import { toLinear } from './spaces';

export type WcagLevel = 'AAA' | 'AA' | 'fail';

export interface WcagOptions {
  /**
   * Uses the lower thresholds for large text, which is at least 18 points, or 14 points in bold. The default is false.
   */
  large?: boolean;
}

function luminanceOf(rgb: Rgb): number {
  // This is WCAG 2.0's threshold. Later editions use sRGB's 0.04045, which gives the same result for every 8-bit value.
  const [r, g, b] = toLinear(rgb, 0.03928);
  return 0.2126 * r + 0.7152 * g + 0.0722 * b;
}

export function ratioOfLuminances(a: number, b: number): number {
  return (Math.max(a, b) + 0.05) / (Math.min(a, b) + 0.05);
}

/**
 * Returns the relative luminance of an sRGB colour, from 0 for black to 1 for white.
 *
 * @see WCAG 2.0, "relative luminance".
 */
export function relativeLuminance(color: ColorInput): number {
  return luminanceOf(checkColor('color', color));
}

/**
 * Returns the WCAG contrast ratio of two colours, from 1 to 21. It is not rounded, and the order does not matter.
 *
 * @example
 * contrastRatio('#3b82f6', '#fff'); // 3.6779…
 */
export function contrastRatio(a: ColorInput, b: ColorInput): number {
  return ratioOfLuminances(luminanceOf(checkColor('a', a)), luminanceOf(checkColor('b', b)));
}

/**
 * Returns the highest WCAG level that text of one colour reaches on a background of the other. AA needs a contrast
 * ratio of 4.5 and AAA needs 7. For large text they need 3 and 4.5.
 *
 * @see WCAG 2.2, success criteria 1.4.3 and 1.4.6.
 */
export function wcagLevel(a: ColorInput, b: ColorInput, options: WcagOptions = {}): WcagLevel {
  const [minimum, enhanced] = checkOption(options, 'large', [false, true]) ? [3, 4.5] : [4.5, 7];
  const ratio = contrastRatio(a, b);
  if (ratio >= enhanced) return 'AAA';
  return ratio >= minimum ? 'AA' : 'fail';
}

/** Returns black or white, whichever has more contrast with `background`. The result always reaches WCAG level AA. */
export function readableTextColor(background: ColorInput): '#000000' | '#ffffff' {
  const luminance = luminanceOf(checkColor('background', background));
  return ratioOfLuminances(luminance, 0) >= ratioOfLuminances(luminance, 1) ? '#000000' : '#ffffff';
}
