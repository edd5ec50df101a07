// Which colour spaces a transform starts and ends in, as far as its steps name them.
import type { LoadedConfig } from './config/config';
import { createRequest, type TransformOptions } from './resolve';
import type { Transform, TransformInput } from './types';

/** A colour space or a display, by its full name: a role or an alias says less. */
export interface End {
  name: string;
  isDisplay: boolean;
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
function destinationOf([step, backwards]: Conversion, config: LoadedConfig): End {
  const space = (name: string): End => ({ name: config.findColorSpace(name)?.name ?? name, isDisplay: false });
  if (step.type !== 'display') {
    const [src, dst] = backwards ? [step.dst, step.src] : [step.src, step.dst];
    return space([src, dst].some((name) => config.findColorSpace(name)?.isData) ? src : dst);
  }
  const { name, dataViews } = config.findDisplay(step.display ?? config.displays[0]!);
  return backwards || dataViews.includes(config.findView(name, step.view))
    ? space(step.src)
    : { name, isDisplay: true };
}

export function namesSpace(transform: TransformInput): boolean {
  return lastConversion(transform, false) !== undefined;
}

/** Nothing for a transform that names no colour space. */
export async function endsOf(
  transform: TransformInput,
  options: TransformOptions,
): Promise<{ start: End; end: End } | undefined> {
  const [first, last] = [lastConversion(transform, true), lastConversion(transform, false)];
  if (!first || !last) return undefined;
  const { config } = await createRequest([first[0], last[0]], options);
  return { start: destinationOf(first, config!), end: destinationOf(last, config!) };
}
