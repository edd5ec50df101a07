// Decides which colour space a graded output is tagged with.
import { warn } from '../core/task';
import { type ColorDescription, isHdr, isSameSpace, isSdrEncoded } from '../space/description';
import { endOf } from '../transform/ends';
import { describeEnd } from '../transform/spaces/carry';
import { identifySpace } from '../transform/spaces/identify';
import type { InputSpace } from './input-space';
import type { Recipe } from './recipe';
import type { OutputColor, Situation, Steps } from './step-types';

/** Returns what is known of a space for tagging an output with it. A guess is never written. */
export async function spaceToTag(
  { basis, name, description }: InputSpace,
  recipe: Recipe,
): Promise<ColorDescription | undefined> {
  if (basis === 'tags') return description;
  if (basis === 'assumed') return undefined;
  return describeEnd({ name: name! }, await recipe.config(), recipe.surroundings);
}

/** Decides the output's final tags. It drops a tag that may be wrong, and warns where a missing one would mislead. */
export async function decideOutputTags(
  { source, input, destination, recipe }: Situation,
  { output, staysInSpace, conversion }: Steps,
): Promise<OutputColor> {
  const { space } = output;
  if (destination.holdsLight) {
    const config = conversion.length > 0 && !staysInSpace && !space ? await recipe.config() : undefined;
    const end = config && endOf(conversion, config);
    if (end && (end.view !== undefined || !config.isSceneLinear(end.name)))
      warn(
        recipe.options,
        `an EXR cannot be tagged as ${end.view ?? end.name}, so name that with --from whenever it is read again`,
      );
    return { ...output, keepsTags: staysInSpace && (input.basis === 'assumed' || input.basis === 'tags') };
  }
  // If linear or log values go through a LUT into a picture with no conversion, the LUT has probably rendered them for
  // display.
  if (recipe.luts.length === 0 || !space || isSdrEncoded(space) || isHdr(space) || source.color.profile) return output;
  const own =
    input.description ?? (await identifySpace(await recipe.config(), input.name!, 'input', recipe.surroundings));
  return (source.color.holdsLight || input.basis === 'option') && isSameSpace(own, space) ? {} : output;
}
