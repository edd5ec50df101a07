import { checkNumber } from '../core/check';
import { checkPerColor, readFields } from './fields';
import { diagonal } from '../space/primaries';
import type { PerColor, Transform } from './types';

export interface Adjustment {
  /**
   * An offset that is added after contrast, from −255 to 255. It is in 8-bit code values at any depth. The default is
   * 0.
   */
  brightness?: number;
  /** A contrast factor of 0 or more, which pivots on black. The default is 1. */
  contrast?: number;
  /**
   * The gamma, from 0.01 to 100. Values are raised to the power 1/gamma, so a gamma above 1 brightens. The default is
   * 1.
   */
  gamma?: number;
  /** A gain factor of 0 or more, either one for all channels or `[r, g, b]`. The default is 1. */
  gain?: PerColor;
}

/**
 * Creates a transform that adjusts brightness, contrast, gain and gamma, like the sliders of a photo editor. It is
 * meant for encoded values. Contrast and brightness apply first, then gain, then gamma, and each result is clipped to
 * 0–1.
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
