import type { NativeTransform } from '../../typings/transform';
import { createError } from '../core/errors';
import { createImage } from '../core/image';
import { HALF_COUNT, HALF_INFINITY, HALF_SIGN, halfValue } from './halves';
import { namesColorSpaces, normalizeTransform, partsOf } from './normalize';
import { createProcessor, type Processor } from './processor';
import type { TransformOptions } from './resolve';
import type { Transform, TransformInput } from './types';

/** Returns the colour space that a transform starts from, if it names one. */
export function inputSpaceOf(transform: NativeTransform): string | undefined {
  const first = partsOf(transform).find(namesColorSpaces);
  return (first?.direction === 'inverse' ? first.dst : first?.src) as string | undefined;
}

function mixesChannels(processor: Processor): boolean {
  return processor.applyColor([0.4, 0.3, 0.2])[0] !== processor.applyColor([0.4, 0.6, 0.7])[0];
}

/** Returns the processor's effect on greys, as one curve for all channels. */
async function curveOf(name: string, processor: Processor, signal: AbortSignal | undefined): Promise<Transform> {
  const grays = createImage({ width: HALF_COUNT, height: 1, channels: 1, depth: 'float32' });
  const largest = halfValue(HALF_INFINITY - 1);
  grays.data.fill(largest, 0, HALF_SIGN).fill(-largest, HALF_SIGN);
  for (let bits = 0; bits < HALF_INFINITY; bits++) grays.data[HALF_SIGN + bits] = -(grays.data[bits] = halfValue(bits));
  const { data } = await processor.apply(grays, { out: grays, signal });
  if (!data.every(Number.isFinite))
    throw createError(
      'ERR_TRANSFORM',
      `${name} cannot be a shaper, as it takes large input to infinity; name a log colour space`,
    );
  return { type: 'lut1d', values: data as Float32Array, channels: 1, halfDomain: true };
}

/**
 * Resolves the `shaper` option. A named shaper converts from the transform's input space, without changing the
 * primaries.
 */
export async function shaperOf(
  transform: TransformInput,
  { shaper, config, context, allowFiles, signal }: TransformOptions & { shaper?: TransformInput | string },
): Promise<TransformInput | undefined> {
  if (typeof shaper !== 'string') return shaper;
  const src = inputSpaceOf(normalizeTransform(transform)) ?? 'scene_linear';
  const conversion: Transform = { type: 'colorSpace', src, dst: shaper };
  const processor = await createProcessor(conversion, { config, context, allowFiles, signal });
  return mixesChannels(processor) ? curveOf(shaper, processor, signal) : conversion;
}
