// Relates an input's colour space to the spaces of the config.
import { warn } from '../core/task';
import { SRGB } from '../space/catalog';
import { type ColorDescription, isSameSpace, labelOf } from '../space/description';
import type { Transform } from '../transform';
import { hasFormula, toLinear } from '../transform/spaces/formulas';
import { anchorOf, identifySpace } from '../transform/spaces/identify';
import { assumedSpace, checkConvertible, type InputSpace, type Source } from './input-space';
import type { Recipe } from './recipe';

/**
 * A colour space of the config, and the steps that convert the input to it. There are no steps if the config has the
 * input's space.
 */
export interface Placement {
  name: string;
  bridge: Transform[];
}

/**
 * Marks values that were converted to sRGB from another space. They may lie outside 0–1, which a config's own sRGB may
 * clip.
 */
export const EXTENDED_SRGB: ColorDescription = { ...SRGB };

async function findInConfig(space: ColorDescription, assumed: InputSpace, recipe: Recipe): Promise<string | undefined> {
  if (space === EXTENDED_SRGB || space.levels) return undefined;
  const config = await recipe.config();
  const isAssumedRight = isSameSpace(
    await identifySpace(config, assumed.name ?? '', 'input', recipe.surroundings),
    space,
  );
  if (isAssumedRight) return assumed.name;
  return space.interopId === undefined ? undefined : config.findByInteropId(space.interopId)?.name;
}

/**
 * Finds the config's space for an input. It warns or fails if that is a poor guess, so call it only when a conversion
 * follows.
 */
export async function placeInConfig(source: Source, input: InputSpace, recipe: Recipe): Promise<Placement> {
  const config = await recipe.config();
  if (input.basis !== 'tags') {
    checkConvertible(source, input, config, recipe);
    return { name: input.name!, bridge: [] };
  }
  const space = input.description!;
  if (recipe.usesEmbeddedConfig && space.name !== undefined && !space.levels) return { name: space.name, bridge: [] };
  const assumed = await assumedSpace(source, recipe);
  const name = await findInConfig(space, assumed, recipe);
  if (name !== undefined) return { name, bridge: [] };
  const anchor = await anchorOf(config, recipe.surroundings);
  if (anchor && hasFormula(space)) return { name: anchor.name, bridge: toLinear(space, anchor.primaries) };

  checkConvertible(source, assumed, config, recipe);
  if (!isSameSpace(space, SRGB))
    warn(
      recipe.options,
      `${source.label} is ${labelOf(space)}, which cannot be related to this config, so it is taken to be ${assumed.name!}; ${source.flag ?? '--from'} sets its colour space`,
    );
  return { name: assumed.name!, bridge: [] };
}
