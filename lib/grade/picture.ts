// Plans and grades one picture file.
import { usageError } from '../core/errors';
import type { OutputFileOptions } from '../core/files';
import type { Depth } from '../core/image';
import type { WritableFormat } from '../io';
import { ABILITIES, storedDepth } from '../io/formats';
import type { OpenedImage } from '../io/probe';
import { outputFormat } from '../io/write';
import type { Transform } from '../transform';
import { depthOption } from './check-options';
import type { Grader } from './grader';
import type { Source } from './input-space';
import type { GradeFilesOptions, PictureOptions } from './options';
import type { Item } from './outputs';
import { isPlate, planPlate, type PlatePlan } from './plate/plan';
import { sourceOfFile } from './sources';
import { type Destination, planSteps, type Steps } from './steps';
import { type LoadedStill, loadStill, openStill, type StillGrade, type StillSettings } from './still';
import { checkStorageOptions } from './storage-options';
import type { Workspace } from './workspace';

export interface PicturePlan {
  opened: OpenedImage;
  source: Source;
  /** It is absent if no picture is written. */
  format: WritableFormat | undefined;
  steps: Steps;
  settings: StillSettings;
  /** It is set for an EXR that becomes an EXR. */
  plate?: PlatePlan;
}

/** Returns the depth that the options ask for, and fails if the format lacks it. `subject` names the output. */
export function depthFor(
  subject: string,
  format: WritableFormat | undefined,
  options: PictureOptions,
): Depth | undefined {
  const depth = depthOption(options.depth);
  if (format === undefined || depth === undefined) return depth;
  // An EXR's 16 bits are half floats.
  if (format === 'exr' && depth === 'uint16') return 'float32';
  if (ABILITIES[format].depths.includes(depth)) return depth;
  const bits = depth.replace(/\D/g, '');
  throw usageError(`${subject} cannot store ${bits} bits a sample; choose another format, or leave --depth out`);
}

export function destinationOf(format: WritableFormat, depth: Depth | undefined, inputDepth: Depth): Destination {
  return { holdsLight: format === 'exr', holdsFloats: (depth ?? storedDepth(format, inputDepth)) === 'float32' };
}

/** Reads the header, and decides everything that does not depend on the pixels. */
export async function planPicture(
  { input, output }: Item,
  { options, recipe }: Grader<GradeFilesOptions>,
  file: OutputFileOptions,
): Promise<PicturePlan> {
  const { alpha, layer, quality, lossless, maxPixels } = options;
  const storage = checkStorageOptions(options);
  const opened = await openStill(input, output, options, file);
  const { info, color } = opened;
  const format = output === undefined ? undefined : outputFormat(output);
  const depth = depthFor(output ?? input, format, options);
  const source = sourceOfFile(opened);
  // A grade that is only exported stays in the kind of space that its input is in.
  const destination = format
    ? destinationOf(format, depth, info.depth)
    : { holdsLight: color.holdsLight, holdsFloats: true };
  const steps = await planSteps(source, info.depth === 'float32', destination, recipe);
  const half = depth && depthOption(options.depth) === 'uint16';
  return {
    opened,
    source,
    format,
    steps,
    settings: { icc: steps.development.icc, alpha, layer, depth, half, quality, lossless, maxPixels, ...storage },
    plate: isPlate(opened, format) ? await planPlate(opened, steps, { layer, ...storage }, recipe) : undefined,
  };
}

export function loadPicture(
  { opened, settings, format }: PicturePlan,
  task: OutputFileOptions,
  { options }: Grader,
  workspace: Workspace,
): Promise<LoadedStill> {
  return loadStill(opened, settings, format, { ...task, onWarning: options.onWarning }, workspace);
}

/** `loaded` is needed only to fit a match. */
export async function gradeOfPicture(
  { source, steps, plate }: Pick<PicturePlan, 'source' | 'steps' | 'plate'>,
  grader: Grader,
  loaded: LoadedStill | undefined,
): Promise<StillGrade & { transform: Transform[] }> {
  const { transforms, domainCheck, regrainAt } = await grader.complete(source, steps, loaded?.image);
  return { transform: transforms, domainCheck, regrainAt, outputColor: steps.output, partGrades: plate?.partGrades };
}

/** Lists the transforms of every layer, to find what they need between them. */
export function transformsOf({ transform, partGrades = [] }: StillGrade & { transform: Transform[] }): Transform[] {
  return [...transform, ...partGrades.flatMap((part) => part.transform)];
}
