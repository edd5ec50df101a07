// "Developing" converts a tagged picture to sRGB before the grade, since LUTs and references for pictures expect sRGB.
import { isDeepStrictEqual } from 'node:util';

import { SRGB } from '../space/catalog';
import { isHdr, isSameSpace, isWiderThanSrgb, leavesSrgb } from '../space/description';
import type { Transform } from '../transform';
import { identifyEnd } from '../transform/spaces/carry';
import { profileToSrgb, toSrgb } from '../transform/spaces/formulas';
import type { InputSpace, Source } from './input-space';
import { EXTENDED_SRGB } from './placement';
import type { Recipe } from './recipe';

export interface Development {
  /** Whether reading converts the ICC profile or keeps it. */
  icc: 'convert' | 'keep';
  /** The steps to apply after reading, for tags other than a profile. */
  steps: Transform[];
  /** The whole conversion from the stored values, including the profile. It is undefined for a LUT-based profile. */
  fromStored: Transform[] | undefined;
  /** The space that the values are in afterwards. */
  working: InputSpace;
  /** True if some colours may now lie outside the sRGB gamut. */
  isWide: boolean;
}

export function undeveloped(input: InputSpace): Development {
  return { icc: 'keep', steps: [], fromStored: [], working: input, isWide: false };
}

/** Describes a development whose `steps` convert the input to sRGB. */
export function developedBy(steps: Transform[], input: InputSpace, isWide: boolean): Development {
  return { icc: 'keep', steps, fromStored: steps, working: { ...input, description: EXTENDED_SRGB }, isWide };
}

/**
 * Plans an input's conversion to sRGB. EXRs, DPXs, videos and HDR pictures keep their own values, and so does any input
 * whose space the user named.
 */
export function develop({ color, isVideo }: Source, input: InputSpace, keepsLevels: boolean = false): Development {
  const { basis, description: space } = input;
  const { profile } = color;
  if (basis !== 'tags' || !space || color.holdsLight || isVideo || isHdr(space)) return undeveloped(input);
  // A narrow-range DPX is normally expanded, since few formats can record that black is not 0.
  if (color.isDpx && (keepsLevels || !space.levels)) return undeveloped(input);
  if (profile && !profile.isSrgb) {
    const isWide = !profile.matrix || leavesSrgb(profile.matrix);
    return { ...developedBy([], input, isWide), icc: 'convert', fromStored: profileToSrgb(profile) };
  }
  return isSameSpace(space, SRGB) ? undeveloped(input) : developedBy(toSrgb(space), input, isWiderThanSrgb(space));
}

/** Returns true if a saved grade already starts with these steps, as it does if it was exported from such a picture. */
export function startsWithSteps({ corrections }: Recipe, steps: Transform[]): boolean {
  const [first] = corrections;
  const saved = first?.type === 'group' ? first.transforms.slice(0, steps.length) : [];
  return steps.length > 0 && isDeepStrictEqual(JSON.parse(JSON.stringify(saved)), JSON.parse(JSON.stringify(steps)));
}

/** Returns true if a saved transform converts from the same space that the input is tagged with. */
export async function startsFromSpace(recipe: Recipe, { basis, description }: InputSpace): Promise<boolean> {
  const start = basis === 'tags' ? (await recipe.ownConversion())?.start : undefined;
  return (
    start !== undefined &&
    isSameSpace(await identifyEnd(start, await recipe.config(), recipe.surroundings), description)
  );
}
