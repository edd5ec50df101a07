// Works out the steps for one input from its header alone. A match is fitted later, and goes after `development`.
import { warn } from '../core/task';
import { DATA, LINEAR_REC709, SRGB } from '../space/catalog';
import { type ColorDescription, isHdr, isSameSpace, isSdrEncoded, labelOf } from '../space/description';
import { colorOfImage } from '../space/reading';
import type { Transform } from '../transform';
import { endOf } from '../transform/ends';
import { normalizeTransform } from '../transform/normalize';
import { describeEnd, spaceAfter } from '../transform/spaces/carry';
import { invertSteps, toSrgb } from '../transform/spaces/formulas';
import { identifySpace } from '../transform/spaces/identify';
import { develop, developedBy, type Development, startsFromSpace, startsWithSteps, undeveloped } from './develop';
import { decideSpace, type InputSpace, type Source, warnOfDoubt } from './input-space';
import { extrapolated, survives } from './lut-domain';
import type { GradeOptions } from './options';
import { EXTENDED_SRGB, placeInConfig } from './placement';
import type { Recipe, Target } from './recipe';
import { toneMappingFor } from './tone-mapping';

/** What the result goes into. */
export interface Destination {
  /** It is an EXR, which by convention holds linear light. */
  holdsLight: boolean;
  /** It stores floats, so values outside 0–1 are kept. */
  holdsFloats: boolean;
  /** It is a DPX, which may hold any encoding. */
  isDpx?: boolean;
}

/** How an output is tagged. */
export interface OutputColor {
  /** It is absent if the space is not known, or is only a guess. */
  space?: ColorDescription;
  /** The input's own ICC profile is written. */
  keepsProfile?: boolean;
  /** What the input's DPX header says of its colour is still true. */
  keepsDpxCodes?: boolean;
  /** The values stay in their space, and nothing has overruled the input's tags. */
  keepsTags?: boolean;
}

export interface Steps {
  input: InputSpace;
  development: Development;
  /** They are the recipe's, and may be extrapolated. */
  luts: Transform[];
  /** What to say if some pixels turn out to lie outside the LUTs' domains. */
  domainWarning?: string;
  conversion: Transform[];
  /** These steps take the result back to the input's own encoding, if `to` is `'input'`. */
  returning: Transform[];
  output: OutputColor;
  /** The result is in the input's own space. */
  staysInSpace: boolean;
}

interface Situation {
  source: Source;
  input: InputSpace;
  destination: Destination;
  recipe: Recipe;
}

type Ending = Pick<Steps, 'conversion' | 'output' | 'staysInSpace'>;

const TONE_MAPPED: InputSpace = { basis: 'tags', description: EXTENDED_SRGB, reason: 'tone mapping' };

/** Returns what is known of a space for tagging an output with it. A guess is never written. */
async function knownSpace(
  { basis, name, description }: InputSpace,
  recipe: Recipe,
): Promise<ColorDescription | undefined> {
  if (basis === 'tags') return description;
  if (basis === 'assumed') return undefined;
  return describeEnd({ name: name! }, await recipe.config(), recipe.surroundings);
}

function isDpxToDpx({ source, destination }: Situation): boolean {
  return source.color.isDpx === true && destination.isDpx === true;
}

/** Unasked, colour is converted only where the file would otherwise look wrong. */
async function automaticTarget(situation: Situation): Promise<Target | undefined> {
  const { source, input, destination, recipe } = situation;
  if (isDpxToDpx(situation)) return undefined;
  const { holdsLight, isDpx } = source.color;
  const wouldLookWrong = destination.holdsLight ? !holdsLight || isDpx : holdsLight || input.basis === 'option';
  if (!wouldLookWrong || (await recipe.returnsToInput()) || (await recipe.ownConversion())) return undefined;
  if (recipe.usesEmbeddedConfig) return { dst: (destination.holdsLight ? LINEAR_REC709 : SRGB).name! };
  return destination.holdsLight ? { dst: 'scene_linear' } : {};
}

async function isDataTarget(target: Target, recipe: Recipe): Promise<boolean> {
  const config = await recipe.config();
  if ('dst' in target) return config.findColorSpace(target.dst)?.isData === true;
  const display = target.display ?? config.displays[0];
  return display !== undefined && config.findDisplay(display).dataViews.includes(config.findView(display, target.view));
}

/** The result stays in the working space, unless the corrections themselves convert it. */
async function stay({ source, recipe }: Situation, working: InputSpace): Promise<Ending> {
  const { corrections } = recipe;
  const options = await recipe.optionsFor(corrections);
  const after = await spaceAfter(
    normalizeTransform(corrections),
    options.config === undefined ? undefined : await recipe.config(),
    options,
  );
  // A round trip, such as that around a match, ends where it began, which may have been a guess.
  const staysInSpace = after === 'unchanged' || (after !== undefined && !(await recipe.ownConversion()));
  const output = { space: staysInSpace ? await knownSpace(working, recipe) : after };
  if (recipe.options.look === undefined) return { conversion: [], output, staysInSpace };
  const { name, bridge } = staysInSpace
    ? await placeInConfig(source, working, recipe)
    : { name: working.name ?? '', bridge: [] };
  return {
    conversion: [...bridge, await recipe.conversion(name, undefined), ...invertSteps(bridge)],
    output,
    staysInSpace,
  };
}

async function convert({ source, recipe }: Situation, working: InputSpace, target: Target): Promise<Ending> {
  const config = await recipe.config();
  if (await isDataTarget(target, recipe)) {
    const src = working.name ?? (await config.colorSpaceForFile('image', { signal: recipe.options.signal }));
    return { conversion: [await recipe.conversion(src, target)], output: {}, staysInSpace: true };
  }
  const { name, bridge } = (await recipe.ownConversion())
    ? { name: '', bridge: [] }
    : await placeInConfig(source, working, recipe);
  const last = await recipe.conversion(name, target);
  const space = await spaceAfter(normalizeTransform(last), config, recipe.surroundings);
  return {
    conversion: [...bridge, last],
    output: { space: space === 'unchanged' ? undefined : space },
    staysInSpace: false,
  };
}

async function convertUnasked(situation: Situation, working: InputSpace, target: Target): Promise<Ending> {
  const { destination, recipe } = situation;
  const { description } = working;
  // An EXR that is tagged as already encoded for a display must not go through a view again.
  if (!('dst' in target) && working.basis === 'tags' && isSdrEncoded(description) && recipe.options.look === undefined)
    return { conversion: toSrgb(description!), output: { space: SRGB }, staysInSpace: false };
  if (!destination.holdsLight && recipe.luts.length > 0) {
    const src = working.name ?? labelOf(description!);
    const same = working.name ?? (recipe.usesEmbeddedConfig ? description?.name : undefined) ?? 'input';
    warn(
      recipe.options,
      `after --lut the values are taken to be still ${src}; if the LUT renders them for a display, add --to "${same}"`,
    );
  }
  return convert(situation, working, target);
}

/** Data is corrected if that is asked for, but never converted. */
async function dataSteps({ source, input, recipe }: Situation): Promise<Steps> {
  if (await recipe.target())
    warn(recipe.options, `${source.label} holds data, by ${input.reason}, so its values are not converted`);
  const ending = { conversion: [], returning: [], output: { space: DATA }, staysInSpace: true };
  return { input, development: undeveloped(input), luts: recipe.luts, ...ending };
}

/** Brings the input to the space that the corrections work in. `later` is tone mapping that comes after them instead. */
async function begin(
  situation: Situation,
  target: Target | undefined,
): Promise<{ development: Development; later?: Transform[] }> {
  const { source, input, recipe } = situation;
  if (await startsFromSpace(recipe, input)) return { development: undeveloped(input) };
  const isByTags = input.basis === 'tags';
  const space =
    input.description ??
    (target && (await identifySpace(await recipe.config(), input.name!, 'input', recipe.surroundings)));
  const keepsEncoding = source.isVideo === true || source.color.holdsLight || isDpxToDpx(situation);
  const isForViewing = isByTags && !keepsEncoding && !(await recipe.returnsToInput());
  const converts = (await recipe.ownConversion()) !== undefined;
  const toneMapping = await toneMappingFor(
    source,
    input,
    space,
    (converts ? undefined : target) ?? (isForViewing ? 'viewing' : undefined),
    recipe,
  );
  if (toneMapping && (!isByTags || source.color.holdsLight))
    return { development: undeveloped(input), later: toneMapping };
  const development = toneMapping
    ? developedBy(toneMapping, input, false)
    : develop(source, input, isDpxToDpx(situation));
  return { development: startsWithSteps(recipe, development.steps) ? { ...development, steps: [] } : development };
}

/** Adds the way back for `to: 'input'`. If there is no correction to make, the stored values are left untouched. */
function returnToInput({ source, input, recipe }: Situation, steps: Steps): Steps {
  const { profile, isCmyk } = source.color;
  const { fromStored } = steps.development;
  const { match, look } = recipe.options as GradeOptions;
  if (input.basis !== 'tags' || !steps.staysInSpace) return steps;
  const output = { space: input.description, keepsProfile: profile !== undefined };
  if (recipe.corrections.length === 0 && (match ?? look) === undefined && !isCmyk)
    return { ...steps, development: undeveloped(input), output };
  if (fromStored) return { ...steps, returning: invertSteps(fromStored), output };
  warn(
    recipe.options,
    `${source.label} becomes sRGB, since its ICC profile is made of tables that a grade cannot go back through`,
  );
  return steps;
}

async function fitLutsToOutput(
  { source, destination, recipe }: Situation,
  steps: Steps,
  isFloat: boolean,
): Promise<Steps> {
  const { isWide } = steps.development;
  if (steps.luts.length === 0 || !(isWide || isFloat)) return steps;
  const after = [...recipe.saved, ...steps.conversion, ...steps.returning];
  const canHold =
    destination.holdsFloats || (await survives(isWide ? 'wide' : 'bright', after, await recipe.optionsFor(after)));
  const subject = `${source.label} has values outside the LUT's domain`;
  if (!canHold)
    return { ...steps, domainWarning: isWide && after.length === 0 ? undefined : `${subject}, and the LUT clips them` };
  const domainWarning = isWide
    ? undefined
    : `${subject}, so the LUT was extrapolated for them; check that it is made for this colour space`;
  return { ...steps, luts: extrapolated(steps.luts), domainWarning };
}

/** Leaves out a tag that may be untrue, and warns where a missing one would mislead. */
async function settleTags(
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
  // Linear or log values that go through a LUT into a picture, with no conversion, have most likely been rendered by it.
  if (recipe.luts.length === 0 || !space || isSdrEncoded(space) || isHdr(space) || source.color.profile) return output;
  const own =
    input.description ?? (await identifySpace(await recipe.config(), input.name!, 'input', recipe.surroundings));
  return (source.color.holdsLight || input.basis === 'option') && isSameSpace(own, space) ? {} : output;
}

async function isData({ basis, name = '', description }: InputSpace, recipe: Recipe): Promise<boolean> {
  return basis === 'rule'
    ? (await recipe.config()).findColorSpace(name)?.isData === true
    : description?.isData === true;
}

/** Returns true if the result is right only if the input's space is. A LUT is trusted to be made for the stored values. */
async function reliesOnSpace({ source, destination, recipe }: Situation, { conversion }: Steps): Promise<boolean> {
  if (await recipe.ownConversion()) return false;
  const isShownAsStored =
    !destination.isDpx && !destination.holdsFloats && recipe.luts.length + recipe.saved.length === 0;
  return conversion.length > 0 || (isShownAsStored && source.color.doubt?.looksWrong === true);
}

/** @param isFloat - The input's samples are floats, which may lie outside 0–1. */
export async function planSteps(
  source: Source,
  isFloat: boolean,
  destination: Destination,
  recipe: Recipe,
): Promise<Steps> {
  // An input that has no CDL of its own fails here, before it is decoded.
  recipe.cdl.forInput(source.path);
  const input = await decideSpace(source, recipe.options.from, recipe);
  const situation = { source, input, destination, recipe };
  if (await isData(input, recipe)) return dataSteps(situation);

  const named = await recipe.target();
  const target = named ?? (await automaticTarget(situation));
  const { development, later } = await begin(situation, target);
  const working = later ? TONE_MAPPED : development.working;
  let ending: Ending;
  if (named) ending = await convert(situation, working, named);
  else if (target) ending = await convertUnasked(situation, working, target);
  else ending = await stay(situation, working);

  let steps: Steps = {
    input,
    development,
    luts: recipe.luts,
    returning: [],
    ...ending,
    conversion: [...(later ?? []), ...ending.conversion],
  };
  if (await recipe.returnsToInput()) steps = returnToInput(situation, steps);
  else if (development.isWide && !target && ending.staysInSpace && !destination.holdsFloats)
    warn(
      recipe.options,
      `a picture in ${labelOf(input.description!)} is converted to sRGB, which clips wider colours; --to input keeps them`,
    );
  if (source.color.doubt && (await reliesOnSpace(situation, steps))) await warnOfDoubt(source, input, recipe);
  return fitLutsToOutput(situation, { ...steps, output: await settleTags(situation, steps) }, isFloat);
}

/** Returns the looks and the conversion that the options ask for, for values in a named space and with no file. */
export async function conversionFromNamed(name: string, recipe: Recipe): Promise<Transform[]> {
  const source = { label: name, color: colorOfImage(undefined, undefined) };
  const input = await decideSpace(source, name, recipe);
  const situation = { source, input, destination: { holdsLight: false, holdsFloats: false }, recipe };
  const target = await recipe.target();
  if (!target) return (await stay(situation, input)).conversion;
  const { later } = await begin(situation, target);
  return [...(later ?? []), ...(await convert(situation, later ? TONE_MAPPED : input, target)).conversion];
}
