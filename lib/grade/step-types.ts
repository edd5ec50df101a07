// The input and the result of planning one input's steps.
import type { ColorDescription } from '../space/description';
import type { Transform } from '../transform';
import type { Development } from './develop';
import type { InputSpace, Source } from './input-space';
import type { Recipe } from './recipe';

/** Describes the kind of file that the result goes into. */
export interface Destination {
  /** True for an EXR, which by convention holds linear light. */
  holdsLight: boolean;
  /** True if it stores floats, which keep values outside 0–1. */
  holdsFloats: boolean;
  /** True for a DPX, which may hold any encoding. */
  isDpx?: boolean;
}

/** How an output is tagged. */
export interface OutputColor {
  /** The space to tag it with. It is absent if the space is unknown or only a guess. */
  space?: ColorDescription;
  /** True if the input's ICC profile is written. */
  keepsProfile?: boolean;
  /** True if the colour codes in the input's DPX header still apply. */
  keepsDpxCodes?: boolean;
  /** True if the values stay in their space, and nothing has overridden the input's tags. */
  keepsTags?: boolean;
}

export interface Steps {
  input: InputSpace;
  development: Development;
  /** The recipe's LUTs, which may be wrapped to extrapolate. */
  luts: Transform[];
  /** The warning to give if some pixels turn out to lie outside the LUTs' domains. */
  domainWarning?: string;
  conversion: Transform[];
  /** These steps take the result back to the input's own encoding, if `to` is `'input'`. */
  returning: Transform[];
  output: OutputColor;
  /** True if the result is in the input's own space. */
  staysInSpace: boolean;
}

/** Everything that the plan for one input depends on. */
export interface Situation {
  source: Source;
  input: InputSpace;
  destination: Destination;
  recipe: Recipe;
}
