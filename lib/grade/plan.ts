import { basename } from 'node:path';

import { isGray } from '../core/image';
import { labelOf } from '../space/description';
import { tagsFor } from '../space/writing';
import type { Transform } from '../transform';
import { isVideoName } from '../video/codecs';
import { type Batch, failureOf, forEachItem, prepareBatch } from './batch';
import { checkFileOptions } from './check-options';
import { exposureSteps } from './exposure';
import { planFilm } from './film';
import { asOne } from './lut-file';
import type { GradeFilesOptions } from './options';
import type { Item } from './outputs';
import { type PicturePlan, planPicture } from './picture';
import type { GradePlan, PlannedFile, PlannedStep, PlannedTags } from './results';
import { planVideo } from './video';

function describeTransform(step: Transform): string {
  const inside = (inner: Transform | readonly Transform[]): string =>
    [inner].flat().map(describeTransform).join(', then ');
  switch (step.type) {
    case 'file':
      return `apply the LUT ${basename(step.src)}`;
    case 'cdl': {
      const name = step.id ?? step.clip ?? step.reel;
      return name === undefined ? 'apply a CDL' : `apply the CDL ${name}`;
    }
    case 'mix':
      return `${inside(step.transform)}, at ${Math.round(100 * step.amount)}%`;
    case 'extrapolate':
      return `${inside(step.transform)}, extrapolated outside its domain`;
    case 'colorSpace':
      return `convert from ${step.src} to ${step.dst}`;
    case 'look':
      return `convert from ${step.src} to ${step.dst} with the look ${step.looks}`;
    case 'display':
      return `render ${step.src} through the view ${step.view ?? '(default)'} of the display ${step.display ?? '(default)'}`;
    default:
      return `apply a ${step.type} transform`;
  }
}

function describeMatch(reference: string, { method, cards, smooth, regrain }: GradeFilesOptions): string {
  const how = method ?? (cards ? 'its chart' : 'mkl');
  return `match to ${reference} by ${how}${smooth ? ', smoothed' : ''}${regrain ? ', and regrain' : ''}`;
}

/** Combines some transforms into one planned step. An empty list gives no step. */
function grouped(description: string, transforms: Transform[]): PlannedStep[] {
  return transforms.length === 0 ? [] : [{ description, transform: asOne(transforms) }];
}

async function listSteps(
  { source, steps: { development, luts, conversion, returning } }: Pick<PicturePlan, 'source' | 'steps'>,
  { grader }: Batch,
  input: string,
): Promise<PlannedStep[]> {
  const { recipe, options } = grader;
  const reference = await grader.reference();
  const exposure = await exposureSteps(development.working, source.color.holdsLight, recipe);
  const each = (transforms: Transform[]): PlannedStep[] =>
    transforms.flatMap((step) => grouped(describeTransform(step), [step]));
  const verb = (transforms: Transform[]): string =>
    transforms.some(({ type }) => type === 'toneMap') ? 'tone-map' : 'convert';
  const found = conversion.findIndex(({ type }) => type === 'colorSpace' || type === 'look' || type === 'display');
  const named = found < 0 ? conversion.length : found;
  const formulas = conversion.slice(0, named);
  return [
    ...(development.icc === 'convert' ? [{ description: 'convert the ICC profile to sRGB' }] : []),
    ...grouped(`${verb(development.steps)} to sRGB`, development.steps),
    ...(reference ? [{ description: describeMatch(reference.label, options) }] : []),
    ...grouped(`change the exposure by ${options.exposure ?? 0} stops`, exposure),
    ...each([...recipe.cdl.forInput(input), ...luts, ...recipe.saved]),
    ...grouped(`${verb(formulas)} by formula`, formulas),
    ...each(conversion.slice(named, named + 1)),
    ...grouped("return to the input's own space", [...conversion.slice(named + 1), ...returning]),
  ];
}

function listTags({ format, steps: { output }, opened }: PicturePlan): PlannedTags {
  if (format === undefined) return {};
  const { icc, cicp, srgbChunk, interopId } = tagsFor(output.space, format, isGray(opened.info));
  const tags: PlannedTags = {};
  if (output.keepsProfile && format !== 'exr' && format !== 'dpx') tags.icc = "the input's own";
  else if (icc) tags.icc = labelOf(output.space!);
  else if (srgbChunk) tags.srgbChunk = true;
  if (cicp) tags.cicp = [cicp[0]!, cicp[1]!];
  if (interopId !== undefined) tags.colorInteropID = interopId;
  return tags;
}

async function planItem(item: Item, batch: Batch): Promise<Omit<PlannedFile, 'input'>> {
  const { grader, file } = batch;
  const film = item.film && (await planFilm(item, grader, file));
  const plan = film?.first ?? (await (isVideoName(item.input) ? planVideo : planPicture)(item, grader, file));
  const size = 'resizing' in plan ? plan.resizing : undefined;
  const ownTags = (): PlannedTags => ('video' in plan ? { video: plan.tags } : listTags(plan));
  const { input, output } = plan.steps;
  return {
    colorSpace: input.name ?? labelOf(input.description!),
    reason: input.reason,
    steps: [
      ...(size ? [{ description: `resize to ${size.width}×${size.height}` }] : []),
      ...(await listSteps(plan, batch, item.film?.[0]?.input ?? item.input)),
    ],
    ...(output.space && { outputColorSpace: labelOf(output.space) }),
    tags: film ? { video: film.tags } : ownTags(),
    ...('plate' in plan && plan.plate && plan.plate.layers.length > 1 && { layers: plan.plate.layers }),
  };
}

/**
 * Returns what {@link gradeFiles} would do, as plain data. It reads only the inputs' headers, and writes nothing. This
 * is what `tristim grade --dry-run` prints.
 *
 * @example
 * const { files } = await planGrade('render.exr', { output: 'preview.jpg' });
 * console.log(files[0]?.colorSpace, files[0]?.reason);
 */
export async function planGrade(
  inputs: string | readonly string[],
  options: GradeFilesOptions = {},
): Promise<GradePlan> {
  checkFileOptions(options);
  const batch = await prepareBatch(inputs, options);
  const plans = new Map<Item, Omit<PlannedFile, 'input'>>();
  await forEachItem(
    batch.items,
    options,
    async (item) => void plans.set(item, await planItem(item, batch)),
    (item, error) => plans.set(item, { error: failureOf(item, error) }),
  );
  const files = batch.items.map((item) => ({
    input: item.input,
    ...(item.output !== undefined && { output: item.output }),
    ...plans.get(item),
  }));
  return options.export === undefined ? { files } : { files, export: { path: options.export } };
}
