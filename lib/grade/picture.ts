// Plans and grades one picture file.
import { usageError } from '../core/errors';
import type { OutputFileOptions } from '../core/files';
import type { Depth } from '../core/image';
import type { WritableFormat } from '../io';
import { ABILITIES, storedDepth } from '../io/formats';
import type { OpenedImage } from '../io/probe';
import type { Sequence } from '../io/sequence';
import { outputFormat } from '../io/write';
import type { Transform } from '../transform';
import { depthOption, dpxBitsOption } from './check-options';
import type { Grader, SharedSample } from './grader';
import type { Source } from './input-space';
import { framesToMatch } from './matcher';
import type { GradeFilesOptions, PictureOptions } from './options';
import type { Item } from './outputs';
import { isPlate, planPlate, type PlatePlan } from './plate/plan';
import { type AspectRule, geometryOf, planResizing, type Resizing } from './resizing';
import { sampleSequence } from './sequence-match';
import { sourceOfFile } from './sources';
import type { Destination, Steps } from './step-types';
import { planSteps } from './steps';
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
  resizing?: Resizing;
  sequence?: Sequence;
}

/** Returns the depth that the options ask for, and fails if the format lacks it. `subject` names the output. */
export function depthFor(
  subject: string,
  format: WritableFormat | undefined,
  options: PictureOptions,
): Depth | undefined {
  const depth = depthOption(options.depth);
  if (dpxBitsOption(options.depth) && format !== 'dpx')
    throw usageError(`only DPX stores ${options.depth!} bits a sample; write a .dpx, or use --depth 16`);
  if (format === undefined || depth === undefined) return depth;
  // An EXR's 16 bits are half floats.
  if (format === 'exr' && depth === 'uint16') return 'float32';
  if (ABILITIES[format].depths.includes(depth)) return depth;
  const bits = depth.replace(/\D/g, '');
  throw usageError(`${subject} cannot store ${bits} bits a sample; choose another format, or leave --depth out`);
}

export function destinationOf(format: WritableFormat, depth: Depth | undefined, inputDepth: Depth): Destination {
  return {
    holdsLight: format === 'exr',
    holdsFloats: (depth ?? storedDepth(format, inputDepth)) === 'float32',
    isDpx: format === 'dpx',
  };
}

/** A non-square pixel aspect is kept only if the output has the same format as the input. */
export function aspectRuleFor(format: WritableFormat | undefined, { color }: Source): AspectRule {
  return (format === 'exr' && !color.isDpx) || (format === 'dpx' && color.isDpx) ? 'kept' : 'appliedOnResize';
}

/**
 * Reads the header, and decides everything that does not depend on the pixels.
 *
 * @param isFilmFrame - True if the picture goes into a video. It is then treated like a JPEG: encoded, and composited
 *   over black.
 */
export async function planPicture(
  { input, output, sequence }: Item,
  { options, recipe }: Grader<GradeFilesOptions>,
  file: OutputFileOptions,
  isFilmFrame: boolean = false,
): Promise<PicturePlan> {
  const { alpha, layer, quality, lossless, maxPixels, dither, effort } = options;
  const storage = checkStorageOptions(options);
  const opened = await openStill(input, output, options, file);
  const { info, color } = opened;
  const written = output === undefined ? undefined : outputFormat(output);
  const format = isFilmFrame ? 'jpeg' : written;
  const depth = isFilmFrame ? undefined : depthFor(output ?? input, format, options);
  // Warnings name the sequence, so that each is given once and not for every frame.
  const source = { ...sourceOfFile(opened), label: sequence?.name ?? input };
  // A grade that is only exported keeps a linear input linear, and an encoded input encoded.
  const destination = format
    ? destinationOf(format, depth, info.depth)
    : { holdsLight: color.holdsLight, holdsFloats: true };
  const steps = await planSteps(source, info.depth === 'float32', destination, recipe);
  const half = depth && depthOption(options.depth) === 'uint16';
  const aspect = isFilmFrame ? 'applied' : aspectRuleFor(format, source);
  const resizing = format && (await planResizing({ source, steps }, geometryOf(opened), aspect, options, recipe));
  return {
    opened,
    resizing,
    sequence,
    source,
    format,
    steps,
    settings: {
      icc: steps.development.icc,
      alpha,
      layer,
      depth,
      half,
      quality,
      lossless,
      maxPixels,
      dither,
      effort,
      bits: dpxBitsOption(options.depth),
      byteOrder: options.byteOrder,
      keepMetadata: options.keepMetadata,
      ...storage,
    },
    plate: isPlate(opened, format, resizing)
      ? await planPlate(opened, steps, { layer, ...storage }, recipe)
      : undefined,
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

/** Returns true if a match is fitted on the picture's own pixels, which must then be loaded before it can be graded. */
export function needsOwnPixels({ sequence }: PicturePlan, { options }: Grader): boolean {
  return options.match !== undefined && !sequence;
}

/** For a frame of a sequence, returns the sample of colours that the whole sequence's match is fitted on. */
export function sampleOfSequence(
  { sequence, settings, format }: Partial<PicturePlan>,
  { options }: Grader,
): SharedSample | undefined {
  if (!sequence || options.match === undefined) return undefined;
  return {
    owner: sequence,
    load: () => sampleSequence(sequence, framesToMatch(options), settings ?? {}, format, options),
  };
}

/** Returns everything that is to be done to a picture's pixels. `loaded` is needed only to fit a match. */
export async function gradeOfPicture(
  plan: Pick<PicturePlan, 'source' | 'steps'> & Partial<PicturePlan>,
  grader: Grader,
  loaded: LoadedStill | undefined,
): Promise<StillGrade & { transform: Transform[] }> {
  const { source, steps, plate, resizing } = plan;
  const { transforms, domainCheck, regrainAt } = await grader.complete(
    source,
    steps,
    sampleOfSequence(plan, grader) ?? loaded?.image,
  );
  return {
    transform: transforms,
    domainCheck,
    regrainAt,
    outputColor: { ...steps.output, keepsDpxCodes: source.color.isDpx && steps.staysInSpace },
    partGrades: plate?.partGrades,
    resizing,
  };
}

/** Lists the transforms of every layer, so that the caller can tell whether any needs a config. */
export function transformsOf({
  transform,
  partGrades = [],
  resizing,
}: StillGrade & { transform: Transform[] }): Transform[] {
  return [...transform, ...partGrades.flatMap((part) => part.transform), ...(resizing?.toLight ?? [])];
}
