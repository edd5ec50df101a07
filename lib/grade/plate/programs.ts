// Compiles the transforms of a plate's layers, and finds out what each does to a colour.
import type { Handle } from '../../../typings/core';
import { createProcessor, type Processor, type TransformInput, type TransformOptions } from '../../transform';
import { programFor } from '../../transform/programs';
import { createRequest } from '../../transform/resolve';
import { isTinted } from '../still';

export interface LayerProgram {
  handle: Handle<'program'>;
  /** True if it has no steps, so that the layer can be copied. */
  isIdentity: boolean;
  /** True if scaling the input scales the output. Premultiplied alpha then makes no difference. */
  isLinear: boolean;
  /** True if some greys do not stay grey. */
  tints: boolean;
  /** True if it is linear and leaves white unchanged. */
  keepsWhite: boolean;
}

const PROBES = [
  [16, 8, 4],
  [0.1, 0.8, 0.3],
  [0.9, -0.1, 0.5],
];
const SCALES = [0.5, 1 / 1024];

function isClose(a: readonly number[], b: readonly number[]): boolean {
  const size = Math.max(...a.map(Math.abs));
  return a.every((value, c) => Math.abs(value - b[c]!) <= 1e-4 * size);
}

function scalesWithInput(processor: Processor): boolean {
  const scaled = (color: readonly number[], scale: number): number[] => color.map((value) => value * scale);
  return PROBES.every((color) =>
    SCALES.every((scale) =>
      isClose(processor.applyColor(scaled(color, scale)), scaled(processor.applyColor(color), scale)),
    ),
  );
}

export async function compileForLayers(transform: TransformInput, options: TransformOptions): Promise<LayerProgram> {
  const processor = await createProcessor(transform, options);
  const { handle, steps } = await programFor(await createRequest(transform, options), false, options);
  const isLinear = scalesWithInput(processor);
  return {
    handle,
    isIdentity: steps.length === 0,
    isLinear,
    tints: isTinted(processor),
    keepsWhite: isLinear && isClose([1, 1, 1], processor.applyColor([1, 1, 1])),
  };
}
