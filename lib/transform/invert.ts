import { normalizeTransform } from './normalize';
import type { Transform, TransformInput } from './types';

export function asOneTransform(input: TransformInput): Transform {
  return Array.isArray(input) ? { type: 'group', transforms: input } : (input as Transform);
}

/**
 * The transform that undoes this one. What was clamped stays lost, and a singular matrix fails when it is used.
 *
 * @example
 * const toLinear = invert({ type: 'display', src: 'ACEScg', view: 'ACES 1.0 SDR' });
 */
export function invert(transform: TransformInput): Transform {
  normalizeTransform(transform);
  const { direction, ...forward } = asOneTransform(transform);
  return direction === 'inverse' ? forward : { ...forward, direction: 'inverse' };
}
