// Plans the grade of an EXR that becomes an EXR, and so keeps all of its layers.
import { warn } from '../../core/task';
import type { WritableFormat } from '../../io';
import { type Layer, listLayers } from '../../io/layers';
import { matchesLayer } from '../../io/pass-names';
import type { OpenedImage } from '../../io/probe';
import { labelOf } from '../../space/description';
import type { Transform } from '../../transform';
import { normalizeTransform } from '../../transform/normalize';
import { spaceAfter } from '../../transform/spaces/carry';
import type { GradeOptions } from '../options';
import type { Recipe } from '../recipe';
import type { PlannedLayer } from '../results';
import { sourceOfFile } from '../sources';
import type { Steps } from '../step-types';
import { planSteps } from '../steps';
import type { PartGrade, StillSettings } from '../still';
import { assignRoles, colorOfPart, isFinishedPicture, type LayerRole, type OpenedExr, spaceKeyOf } from './roles';

export interface PlatePlan {
  partGrades: PartGrade[];
  layers: PlannedLayer[];
}

const EXR_DESTINATION = { holdsLight: true, holdsFloats: true };

/** Returns true if the output is rewritten from the input band by band, without decoding a whole image. */
export function isPlate(
  { exr }: OpenedImage,
  format: WritableFormat | undefined,
  resizing: object | undefined,
): boolean {
  return exr !== undefined && format === 'exr' && !resizing;
}

/** Returns a layer's name for messages. The unnamed layer is called after its channels. */
export function labelOfLayer({ name, channels }: Layer): string {
  return name === '' ? channels.join('') : name;
}

/**
 * Returns the corrections that change the colour space. They must apply to every colour layer, or the file's tag would
 * be wrong for some.
 */
async function convertingCorrections(recipe: Recipe): Promise<Transform[]> {
  const { corrections } = recipe;
  const options = await recipe.optionsFor(corrections);
  const config = options.config === undefined ? undefined : await recipe.config();
  const after = (transforms: Transform[]): Promise<unknown> =>
    spaceAfter(normalizeTransform(transforms), config, options);
  // A round trip, such as that around a saved match, ends where it began.
  if ((await after(corrections)) !== undefined && !(await recipe.ownConversion())) return [];
  const converting = [];
  for (const correction of corrections) if ((await after([correction])) !== 'unchanged') converting.push(correction);
  return converting;
}

/** Returns the steps that a pass gets: those that change the colour space, without `--look`. */
async function conversionOf({ development, conversion, returning }: Steps, recipe: Recipe): Promise<Transform[]> {
  const withoutLook = conversion.map((step): Transform => {
    return step.type === 'look' ? { type: 'colorSpace', src: step.src, dst: step.dst } : step;
  });
  return [...development.steps, ...(await convertingCorrections(recipe)), ...withoutLook, ...returning];
}

function hasCorrections(recipe: Recipe): boolean {
  const { match, look, exposure = 0 } = recipe.options as GradeOptions;
  return recipe.corrections.length > 0 || (match ?? look) !== undefined || exposure !== 0;
}

function warnOfLayers(
  label: string,
  exr: OpenedExr,
  roles: LayerRole[],
  settings: StillSettings,
  recipe: Recipe,
): void {
  const all = listLayers(exr.parts);
  for (const pattern of [...(settings.dataLayers ?? []), ...(settings.colorLayers ?? [])]) {
    if (!all.some((layer) => matchesLayer([pattern], layer)))
      warn(recipe.options, `${label} has no layer "${pattern}"`);
  }
  if (!hasCorrections(recipe)) return;
  if (!roles.some(({ isPicture }) => isPicture))
    warn(recipe.options, `${label} holds only data, which is not corrected; --layer grades one layer by itself`);
  for (const { layer, isData, isPicture } of roles) {
    if (isData || isPicture || !isFinishedPicture(layer, exr.layer)) continue;
    const problem = `is in another colour space than the main picture, so it is not corrected`;
    warn(recipe.options, `${label}: ${labelOfLayer(layer)} ${problem}; --layer grades it by itself`);
  }
}

/** @param mainSteps - The steps planned for the main layer. Parts that are tagged with another space get their own. */
export async function planPlate(
  opened: OpenedImage,
  mainSteps: Steps,
  settings: StillSettings,
  recipe: Recipe,
): Promise<PlatePlan> {
  const exr = opened.exr!;
  const source = sourceOfFile(opened);
  const roles = assignRoles(exr, settings);
  warnOfLayers(source.label, exr, roles, settings, recipe);

  const colorParts = new Set([exr.layer.part, ...roles.flatMap(({ layer, isData }) => (isData ? [] : layer.part))]);
  const groups = new Map<string, { steps: Steps; grade: PartGrade }>();
  for (const part of colorParts) {
    const key = spaceKeyOf(exr, part);
    if (!groups.has(key)) {
      const own = { ...source, color: colorOfPart(exr, part) };
      const steps = part === exr.layer.part ? mainSteps : await planSteps(own, true, EXR_DESTINATION, recipe);
      const transform = steps.output.space?.isData && steps.staysInSpace ? [] : await conversionOf(steps, recipe);
      const keepsTags = steps.staysInSpace && ['assumed', 'tags'].includes(steps.input.basis);
      groups.set(key, { steps, grade: { parts: [], transform, space: steps.output.space, keepsTags } });
    }
    groups.get(key)!.grade.parts.push(part);
  }

  const layers = roles.map(({ layer, isData, isPicture }): PlannedLayer => {
    const name = labelOfLayer(layer);
    if (isData) return { name, holdsData: true, action: isPicture && hasCorrections(recipe) ? 'grade' : 'copy' };
    const { steps, grade } = groups.get(spaceKeyOf(exr, layer.part))!;
    const colorSpace = steps.input.name ?? labelOf(steps.input.description!);
    const action = grade.transform.length > 0 ? 'convert' : 'copy';
    return { name, holdsData: false, colorSpace, action: isPicture && hasCorrections(recipe) ? 'grade' : action };
  });
  return { partGrades: [...groups.values()].map(({ grade }) => grade), layers };
}
