// A tagged picture is brought to sRGB before anything else, since that is what LUTs and references for pictures expect.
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
  /** Whether reading converts the ICC profile. */
  icc: 'convert' | 'keep';
  /** What is done after reading, for tags other than a profile. */
  steps: Transform[];
  /** The whole way from the stored values, profile included. It is absent for a profile that is made of tables. */
  fromStored: Transform[] | undefined;
  /** The space that the values are in afterwards. */
  working: InputSpace;
  /** Some colours may now lie outside sRGB. */
  isWide: boolean;
}

export function undeveloped(input: InputSpace): Development {
  return { icc: 'keep', steps: [], fromStored: [], working: input, isWide: false };
}

/** `steps` take the input to sRGB. */
export function developedBy(steps: Transform[], input: InputSpace, isWide: boolean): Development {
  return { icc: 'keep', steps, fromStored: steps, working: { ...input, description: EXTENDED_SRGB }, isWide };
}

/** EXRs, DPXs, videos and HDR pictures keep their own values, and so does any input whose space was named. */
export function develop({ color, isVideo }: Source, input: InputSpace, keepsLevels: boolean = false): Development {
  const { basis, description: space } = input;
  const { profile } = color;
  if (basis !== 'tags' || !space || color.holdsLight || isVideo || isHdr(space)) return undeveloped(input);
  // Few formats can say that their black is not 0.
  if (color.isDpx && (keepsLevels || !space.levels)) return undeveloped(input);
  if (profile && !profile.isSrgb) {
    const isWide = !profile.matrix || leavesSrgb(profile.matrix);
    return { ...developedBy([], input, isWide), icc: 'convert', fromStored: profileToSrgb(profile) };
  }
  return isSameSpace(space, SRGB) ? undeveloped(input) : developedBy(toSrgb(space), input, isWiderThanSrgb(space));
}

/** Returns true if a saved grade starts with these very steps, as one does that was exported from such a picture. */
export function startsWithSteps({ corrections }: Recipe, steps: Transform[]): boolean {
  const [first] = corrections;
  const saved = first?.type === 'group' ? first.transforms.slice(0, steps.length) : [];
  return steps.length > 0 && isDeepStrictEqual(JSON.parse(JSON.stringify(saved)), JSON.parse(JSON.stringify(steps)));
}

/** Returns true if a saved transform converts from the very space that the input is tagged with. */
export async function startsFromSpace(recipe: Recipe, { basis, description }: InputSpace): Promise<boolean> {
  const start = basis === 'tags' ? (await recipe.ownConversion())?.start : undefined;
  return (
    start !== undefined &&
    isSameSpace(await identifyEnd(start, await recipe.config(), recipe.surroundings), description)
  );
}
