// Works out an image's colour space after a transform.
import type { NativeTransform } from '../../../typings/transform';
import type { ColorDescription } from '../../space/description';
import type { LoadedConfig } from '../config/config';
import { type TransformEndpoint, endOf } from '../ends';
import { namesColorSpaces } from '../normalize';
import type { TransformOptions } from '../resolve';
import type { TransformInput } from '../types';
import { anchorOf, identifySpace, identifyView } from './identify';
import { EMBEDDED_CONFIG } from '../config/load';

/**
 * A correction leaves the space `'unchanged'`. After a conversion this describes the new space, or is undefined if that
 * is unknown.
 */
export type SpaceAfter = ColorDescription | 'unchanged' | undefined;

/** These types change how values are encoded, without naming the result. */
const RECODING_TYPES = new Set([
  'allocation',
  'builtin',
  'exponentWithLinear',
  'fixedFunction',
  'log',
  'logAffine',
  'logCamera',
]);

/** Describes the space or view at which a transform ends. */
export function identifyEnd(
  { name, view }: TransformEndpoint,
  config: LoadedConfig,
  options: TransformOptions,
): Promise<ColorDescription | undefined> {
  return view === undefined
    ? identifySpace(config, name, 'output', options)
    : identifyView(config, name, view, options);
}

/**
 * Works like {@link identifyEnd}, but for tagging a picture, so it returns undefined if the primaries were only
 * assumed.
 */
export async function describeEnd(
  end: TransformEndpoint,
  config: LoadedConfig,
  options: TransformOptions,
): Promise<ColorDescription | undefined> {
  const space = await identifyEnd(end, config, options);
  if (!space || config.path === EMBEDDED_CONFIG || space.isData) return space;
  return (await anchorOf(config, options))?.isProven === false ? undefined : space;
}

/** A power of about 2.2, or its reciprocal, encodes or decodes. Any other is taken for a correction. */
function isDisplayGamma({ type, value }: NativeTransform): boolean {
  if (type !== 'exponent') return false;
  const powers = [value as number | number[]].flat().slice(0, 3);
  return powers.every((power) => Math.max(power, 1 / power) >= 1.75 && Math.max(power, 1 / power) <= 2.85);
}

/** Returns the kind of the last step that changes the colour space, if any does. */
function lastChange(transform: NativeTransform, isInverse: boolean): 'named' | 'unnamed' | undefined {
  const backwards = isInverse !== (transform.direction === 'inverse');
  if (namesColorSpaces(transform)) return 'named';
  if (RECODING_TYPES.has(transform.type) || isDisplayGamma(transform)) return 'unnamed';
  if (transform.type === 'mix' && transform.amount === 0) return undefined;
  const children = [transform.transforms ?? [], transform.transform ?? []].flat() as NativeTransform[];
  const changes = children.flatMap((child) => lastChange(child, backwards) ?? []);
  return backwards ? changes[0] : changes.at(-1);
}

/** @param transform - A normalised transform. It must not be bound yet, since binding replaces some built-ins. */
export async function spaceAfter(
  transform: NativeTransform,
  config: LoadedConfig | undefined,
  options: TransformOptions,
): Promise<SpaceAfter> {
  const change = lastChange(transform, false);
  if (change === undefined) return 'unchanged';
  const end = change === 'named' && config ? endOf(transform as TransformInput, config) : undefined;
  return end && describeEnd(end, config!, options);
}
