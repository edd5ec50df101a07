import { normalizeTransform } from './normalize';
import type { Transform, TransformInput } from './types';

export function asOneTransform(input: TransformInput): Transform {
  return Array.isArray(input) ? { type: 'group', transforms: input } : (input as Transform);
}

/**
 * Returns the inverse of a transform. Clamped values cannot be recovered, and a singular matrix fails when the result
 * is used.
 *
 * @example
 * const toLinear = invert({ type: 'display', src: 'ACEScg', view: 'ACES 1.0 SDR' });
 */
export function invert(transform: TransformInput): Transform {
  normalizeTransform(transform);
  const { direction, ...forward } = asOneTransform(transform);
  return direction === 'inverse' ? forward : { ...forward, direction: 'inverse' };
}
