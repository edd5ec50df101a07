import { checkNumber } from '../core/check';
import { checkPerColor, readFields } from './fields';
import { diagonal } from '../space/primaries';
import type { PerColor, Transform } from './types';

export interface Adjustment {
  /** Added after contrast, in 8-bit code values at any depth: from −255 to 255; by default 0. */
  brightness?: number;
  /** A factor of 0 or more, which pivots on black; by default 1. */
  contrast?: number;
  /** Values are raised to 1/gamma, so above 1 brightens. From 0.01 to 100; by default 1. */
  gamma?: number;
  /** A factor of 0 or more, for all channels or for each; by default 1. */
  gain?: PerColor;
}

/**
 * The sliders of a photo editor, for encoded values: contrast and brightness, then gain, then gamma, each clipped to 0–1.
 *
 * @example
 * const warmer = await applyTransform(photo, adjustment({ gain: [1.05, 1, 0.92], gamma: 1.1 }));
 */
export function adjustment(settings: Adjustment = {}): Transform {
  const checked = readFields('adjustment', settings, {
    brightness: (name, value) => checkNumber(name, value, { min: -255, max: 255 }),
    contrast: (name, value) => checkNumber(name, value, { min: 0 }),
    gamma: (name, value) => checkNumber(name, value, { min: 0.01, max: 100 }),
    gain: (name, value) => checkPerColor(name, value, { min: 0 }),
  }) as Adjustment & { gain?: number[] };
  const { brightness = 0, contrast = 1, gamma = 1, gain = [1, 1, 1] } = checked;
  const clip = (): Transform => ({ type: 'range', minIn: 0, maxIn: 1, minOut: 0, maxOut: 1 });
  return {
    type: 'group',
    transforms: [
      { type: 'matrix', matrix: diagonal([contrast, contrast, contrast]), offset: brightness / 255 },
      clip(),
      { type: 'matrix', matrix: diagonal(gain) },
      clip(),
      { type: 'exponent', value: 1 / gamma },
    ],
  };
}
