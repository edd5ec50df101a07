// Finds the colour spaces that a transform starts and ends in, as far as its steps name them.
import type { LoadedConfig } from './config/config';
import { createRequest, type TransformOptions } from './resolve';
import type { Transform, TransformInput } from './types';

/** One end of a transform: a colour space or a display, by its full name and not a role or an alias. */
export interface TransformEndpoint {
  name: string;
  /** The view, which is set only if `name` is a display. */
  view?: string;
}

type Conversion = [step: Extract<Transform, { type: 'display' | 'colorSpace' | 'look' }>, backwards: boolean];

function lastConversion(transform: TransformInput, inverse: boolean): Conversion | undefined {
  if (!('type' in transform)) {
    const found = transform.map((step) => lastConversion(step, inverse));
    return (inverse ? found : found.reverse()).find((conversion) => conversion !== undefined);
  }
  const backwards = inverse !== (transform.direction === 'inverse');
  if (transform.type === 'group') return lastConversion(transform.transforms, backwards);
  if (transform.type === 'mix' && transform.amount === 0) return undefined;
  if (transform.type === 'mix' || transform.type === 'extrapolate')
    return lastConversion(transform.transform, backwards);
  const converts = transform.type === 'display' || transform.type === 'colorSpace' || transform.type === 'look';
  return converts ? [transform, backwards] : undefined;
}

/** A step to or from data, such as a Raw view, changes nothing. */
function destinationOf([step, backwards]: Conversion, config: LoadedConfig): TransformEndpoint {
  const space = (name: string): TransformEndpoint => ({ name: config.findColorSpace(name)?.name ?? name });
  if (step.type !== 'display') {
    const [src, dst] = backwards ? [step.dst, step.src] : [step.src, step.dst];
    return space([src, dst].some((name) => config.findColorSpace(name)?.isData) ? src : dst);
  }
  const { name, dataViews } = config.findDisplay(step.display ?? config.displays[0]!);
  const view = config.findView(name, step.view);
  return backwards || dataViews.includes(view) ? space(step.src) : { name, view };
}

export function namesSpace(transform: TransformInput): boolean {
  return lastConversion(transform, false) !== undefined;
}

/** Returns where a transform ends under a config, or undefined if it names no colour space. */
export function endOf(transform: TransformInput, config: LoadedConfig): TransformEndpoint | undefined {
  const last = lastConversion(transform, false);
  return last && destinationOf(last, config);
}

/** Returns undefined for a transform that names no colour space. */
export async function endsOf(
  transform: TransformInput,
  options: TransformOptions,
): Promise<{ start: TransformEndpoint; end: TransformEndpoint; config: LoadedConfig } | undefined> {
  const [first, last] = [lastConversion(transform, true), lastConversion(transform, false)];
  if (!first || !last) return undefined;
  const { config } = await createRequest([first[0], last[0]], options);
  return { start: destinationOf(first, config!), end: destinationOf(last, config!), config: config! };
}
