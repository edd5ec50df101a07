// Exposure multiplies linear light, so encoded values are decoded for it and then encoded again.
import { SRGB } from '../space/catalog';
import { diagonal } from '../space/primaries';
import type { Transform } from '../transform';
import { hasFormula, invertSteps, toOwnLight } from '../transform/spaces/formulas';
import { identifySpace } from '../transform/spaces/identify';
import type { InputSpace } from './input-space';
import type { GradeOptions } from './options';
import type { Recipe } from './recipe';

export interface ExposureOptions extends Pick<GradeOptions, 'exposure'> {
  /** A preview makes the exposure a uniform of its shader. Otherwise it is a matrix, which every LUT format can hold. */
  hasDynamicExposure?: boolean;
}

/** Returns undefined if the space is a config's own, and that config has no `scene_linear` role. */
async function stepsToLight({ name, description }: InputSpace, recipe: Recipe): Promise<Transform[] | undefined> {
  const space = description ?? (await identifySpace(await recipe.config(), name!, 'input', recipe.surroundings));
  if (space?.isData) return [];
  if (space && hasFormula(space)) return toOwnLight(space);
  const config = await recipe.config();
  if (name === undefined || !config.findColorSpace(name) || !config.findColorSpace('scene_linear')) return undefined;
  return [{ type: 'colorSpace', src: name, dst: 'scene_linear' }];
}

/** @param holdsLight - The input is an EXR, so values in a space that cannot be decoded are taken to be linear, and not sRGB. */
export async function exposureSteps(working: InputSpace, holdsLight: boolean, recipe: Recipe): Promise<Transform[]> {
  const { exposure = 0, hasDynamicExposure } = recipe.options as ExposureOptions;
  if (exposure === 0) return [];
  const toLight = (await stepsToLight(working, recipe)) ?? (holdsLight ? [] : toOwnLight(SRGB));
  const gain: Transform = hasDynamicExposure
    ? { type: 'exposureContrast', exposure, dynamic: ['exposure'] }
    : { type: 'matrix', matrix: diagonal(Array<number>(3).fill(2 ** exposure)) };
  return [...toLight, gain, ...invertSteps(toLight)];
}
