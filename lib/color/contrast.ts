import { checkOption } from './check';
import { checkColor, type ColorInput, type Rgb } from './hex';
import { toLinear } from './spaces';

export type WcagLevel = 'AAA' | 'AA' | 'fail';

export interface WcagOptions {
  /** For text of at least 18 points, or 14 in bold. By default false. */
  large?: boolean;
}

function luminanceOf(rgb: Rgb): number {
  // WCAG 2.0's knee. Later editions use sRGB's 0.04045, which gives the same for every whole code value.
  const [r, g, b] = toLinear(rgb, 0.03928);
  return 0.2126 * r + 0.7152 * g + 0.0722 * b;
}

export function ratioOfLuminances(a: number, b: number): number {
  return (Math.max(a, b) + 0.05) / (Math.min(a, b) + 0.05);
}

/**
 * From 0 for black to 1 for white.
 *
 * @see WCAG 2.0, "relative luminance".
 */
export function relativeLuminance(color: ColorInput): number {
  return luminanceOf(checkColor('color', color));
}

/**
 * WCAG's contrast between two colours in either order: from 1 to 21, not rounded.
 *
 * @example
 * contrastRatio('#3b82f6', '#fff'); // 3.6779…
 */
export function contrastRatio(a: ColorInput, b: ColorInput): number {
  return ratioOfLuminances(luminanceOf(checkColor('a', a)), luminanceOf(checkColor('b', b)));
}

/**
 * The highest level that text of one colour reaches on the other: AA from 4.5 and AAA from 7, or 3 and 4.5 when large.
 *
 * @see WCAG 2.2, success criteria 1.4.3 and 1.4.6.
 */
export function wcagLevel(a: ColorInput, b: ColorInput, options: WcagOptions = {}): WcagLevel {
  const [minimum, enhanced] = checkOption(options, 'large', [false, true]) ? [3, 4.5] : [4.5, 7];
  const ratio = contrastRatio(a, b);
  return ratio >= enhanced ? 'AAA' : ratio >= minimum ? 'AA' : 'fail';
}

/** Black or white, whichever has more contrast with `background`. That always reaches level AA. */
export function readableTextColor(background: ColorInput): '#000000' | '#ffffff' {
  const luminance = luminanceOf(checkColor('background', background));
  return ratioOfLuminances(luminance, 0) >= ratioOfLuminances(luminance, 1) ? '#000000' : '#ffffff';
}
