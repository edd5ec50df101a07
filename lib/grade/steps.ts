// Plans the steps for one input from its header alone. A match is fitted later, and goes after `development`.
import { warn } from '../core/task';
import { DATA, LINEAR_REC709, SRGB } from '../space/catalog';
import { isSdrEncoded, labelOf } from '../space/description';
import { colorOfImage } from '../space/reading';
import type { Transform } from '../transform';
import { normalizeTransform } from '../transform/normalize';
import { spaceAfter } from '../transform/spaces/carry';
import { invertSteps, toSrgb } from '../transform/spaces/formulas';
import { identifySpace } from '../transform/spaces/identify';
import { develop, developedBy, type Development, startsFromSpace, startsWithSteps, undeveloped } from './develop';
import { decideSpace, type InputSpace, type Source, warnOfDoubt } from './input-space';
import { extrapolated, survivesConversion } from './lut-domain';
import type { GradeOptions } from './options';
import { EXTENDED_SRGB, placeInConfig } from './placement';
import type { Recipe, Target } from './recipe';
import type { Destination, Situation, Steps } from './step-types';
import { decideOutputTags, spaceToTag } from './tagging';
import { toneMappingFor } from './tone-mapping';

type Ending = Pick<Steps, 'conversion' | 'output' | 'staysInSpace'>;

const TONE_MAPPED: InputSpace = { basis: 'tags', description: EXTENDED_SRGB, reason: 'tone mapping' };

function isDpxToDpx({ source, destination }: Situation): boolean {
  return source.color.isDpx === true && destination.isDpx === true;
}

/**
 * Returns the conversion to make when the user names none. There is one only if the file would otherwise look wrong.
 */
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

/**
 * Plans the ending when there is no target. The result stays in the working space, unless the corrections convert it.
 */
async function endInWorkingSpace({ source, recipe }: Situation, working: InputSpace): Promise<Ending> {
  const { corrections } = recipe;
  const options = await recipe.optionsFor(corrections);
  const after = await spaceAfter(
    normalizeTransform(corrections),
    options.config === undefined ? undefined : await recipe.config(),
    options,
  );
  // A round trip, such as that around a match, ends where it began, which may have been a guess.
  const staysInSpace = after === 'unchanged' || (after !== undefined && !(await recipe.ownConversion()));
  const output = { space: staysInSpace ? await spaceToTag(working, recipe) : after };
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

async function endInTarget({ source, recipe }: Situation, working: InputSpace, target: Target): Promise<Ending> {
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

async function endInAutomaticTarget(situation: Situation, working: InputSpace, target: Target): Promise<Ending> {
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
      `after --lut the values are assumed to be still ${src}; if the LUT renders them for a display, add --to "${same}"`,
    );
  }
  return endInTarget(situation, working, target);
}

/** Plans the steps for data, which gets any corrections but is never converted. */
async function dataSteps({ source, input, recipe }: Situation): Promise<Steps> {
  if (await recipe.target())
    warn(recipe.options, `${source.label} holds data, according to ${input.reason}, so its values are not converted`);
  const ending = { conversion: [], returning: [], output: { space: DATA }, staysInSpace: true };
  return { input, development: undeveloped(input), luts: recipe.luts, ...ending };
}

/**
 * Plans how the input reaches the space that the corrections work in. `lateToneMapping` is tone mapping that must follow them
 * instead.
 */
async function planDevelopment(
  situation: Situation,
  target: Target | undefined,
): Promise<{ development: Development; lateToneMapping?: Transform[] }> {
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
    return { development: undeveloped(input), lateToneMapping: toneMapping };
  const development = toneMapping
    ? developedBy(toneMapping, input, false)
    : develop(source, input, isDpxToDpx(situation));
  return { development: startsWithSteps(recipe, development.steps) ? { ...development, steps: [] } : development };
}

/** Adds the conversion back for `to: 'input'`. If there are no corrections, the stored values are left untouched. */
function returnToInput({ source, input, recipe }: Situation, steps: Steps): Steps {
  const { profile, isCmyk } = source.color;
  const { fromStored } = steps.development;
  const { match, look, exposure } = recipe.options as GradeOptions;
  if (input.basis !== 'tags' || !steps.staysInSpace) return steps;
  const output = { space: input.description, keepsProfile: profile !== undefined };
  if (recipe.corrections.length === 0 && (match ?? look) === undefined && !exposure && !isCmyk)
    return { ...steps, development: undeveloped(input), output };
  if (fromStored) return { ...steps, returning: invertSteps(fromStored), output };
  warn(
    recipe.options,
    `${source.label} becomes sRGB, since its ICC profile is made of lookup tables, which cannot be inverted`,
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
    destination.holdsFloats ||
    (await survivesConversion(isWide ? 'wide' : 'bright', after, await recipe.optionsFor(after)));
  const subject = `${source.label} has values outside the LUT's domain`;
  if (!canHold)
    return { ...steps, domainWarning: isWide && after.length === 0 ? undefined : `${subject}, and the LUT clips them` };
  const domainWarning = isWide
    ? undefined
    : `${subject}, so the LUT was extrapolated for them; check that it is made for this colour space`;
  return { ...steps, luts: extrapolated(steps.luts), domainWarning };
}

async function isDataSpace({ basis, name = '', description }: InputSpace, recipe: Recipe): Promise<boolean> {
  return basis === 'rule'
    ? (await recipe.config()).findColorSpace(name)?.isData === true
    : description?.isData === true;
}

/**
 * Returns true if the result depends on the input's space being right. A LUT is assumed to be made for the stored
 * values.
 */
async function reliesOnSpace({ source, destination, recipe }: Situation, { conversion }: Steps): Promise<boolean> {
  if (await recipe.ownConversion()) return false;
  const isShownAsStored =
    !destination.isDpx && !destination.holdsFloats && recipe.luts.length + recipe.saved.length === 0;
  return conversion.length > 0 || (isShownAsStored && source.color.doubt?.looksWrong === true);
}

/** @param isFloat - True if the input's samples are floats, which may lie outside 0–1. */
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
  if (await isDataSpace(input, recipe)) return dataSteps(situation);

  const named = await recipe.target();
  const target = named ?? (await automaticTarget(situation));
  const { development, lateToneMapping } = await planDevelopment(situation, target);
  const working = lateToneMapping ? TONE_MAPPED : development.working;
  let ending: Ending;
  if (named) ending = await endInTarget(situation, working, named);
  else if (target) ending = await endInAutomaticTarget(situation, working, target);
  else ending = await endInWorkingSpace(situation, working);

  let steps: Steps = {
    input,
    development,
    luts: recipe.luts,
    returning: [],
    ...ending,
    conversion: [...(lateToneMapping ?? []), ...ending.conversion],
  };
  if (await recipe.returnsToInput()) steps = returnToInput(situation, steps);
  else if (development.isWide && !target && ending.staysInSpace && !destination.holdsFloats)
    warn(
      recipe.options,
      `a picture in ${labelOf(input.description!)} is converted to sRGB, which clips wider colours; --to input keeps them`,
    );
  if (source.color.doubt && (await reliesOnSpace(situation, steps))) await warnOfDoubt(source, input, recipe);
  return fitLutsToOutput(situation, { ...steps, output: await decideOutputTags(situation, steps) }, isFloat);
}

/** Returns the looks and the conversion that the options ask for, starting from a named space instead of a file. */
export async function conversionFromNamed(name: string, recipe: Recipe): Promise<Transform[]> {
  const source = { label: name, color: colorOfImage(undefined, undefined) };
  const input = await decideSpace(source, name, recipe);
  const situation = { source, input, destination: { holdsLight: false, holdsFloats: false }, recipe };
  const target = await recipe.target();
  if (!target) return (await endInWorkingSpace(situation, input)).conversion;
  const { lateToneMapping } = await planDevelopment(situation, target);
  return [
    ...(lateToneMapping ?? []),
    ...(await endInTarget(situation, lateToneMapping ? TONE_MAPPED : input, target)).conversion,
  ];
}
