// Exports the whole grade of one input as a file for other programs.
import type { OutputFileOptions } from '../core/files';
import type { Image } from '../core/image';
import { warn } from '../core/task';
import { type ColorSample, sampleForCdl } from '../match/cdl';
import type { Transform } from '../transform';
import type { Grader } from './grader';
import type { Source } from './input-space';
import { withoutExtrapolation } from './lut-domain';
import { clipsAtOne, isCdlPath, isLutPath, writeLut } from './lut-file';
import type { GradeFilesOptions } from './options';
import type { WrittenLut } from './results';
import type { Steps } from './step-types';

export interface FinishedGrade {
  source: Source;
  steps: Steps;
  transforms: Transform[];
  sample?: ColorSample;
}

/** Samples the input's colours if a match is to be exported as a CDL, which is fitted on them. */
export async function sampleForExport(
  image: Image | undefined,
  options: GradeFilesOptions,
): Promise<ColorSample | undefined> {
  const isWanted = options.match !== undefined && options.export !== undefined && isCdlPath(options.export, options);
  return isWanted && image ? sampleForCdl(image, undefined, { signal: options.signal }) : undefined;
}

/** Prepends the input's ICC profile to the grade, because other programs apply a LUT to a file's stored values. */
function fromStoredValues(
  path: string,
  { source, steps, transforms }: FinishedGrade,
  options: GradeFilesOptions,
): Transform[] {
  const { label, color } = source;
  const { icc, fromStored } = steps.development;
  if (color.holdsLight && options.from === undefined && clipsAtOne(path, options))
    warn(options, `${label} is linear, and a baked LUT clips it at 1; give --shaper, or export CLF`);
  if (!fromStored) warn(options, `${path} expects sRGB: the ICC profile of ${label} cannot be put into it`);
  else if (steps.returning.length > 0)
    warn(
      options,
      `${path} takes and gives the stored values of ${label}, so use it only on files in that colour space`,
    );
  else if (fromStored.length > 0)
    warn(
      options,
      `${path} includes the ${color.tag!} of ${label}; to use it on such files in tristim, add --from sRGB`,
    );
  return [...(icc === 'convert' ? (fromStored ?? []) : []), ...withoutExtrapolation(transforms)];
}

function adviseOnMatch(path: string, options: GradeFilesOptions): void {
  const { method = 'mkl', smooth, regrain } = options;
  if (regrain) warn(options, `${path} holds the match without --regrain, which looks at neighbouring pixels`);
  if (!smooth && !isCdlPath(path, options) && ['idt', 'hm-mkl-hm', 'hm-mvgd-hm'].includes(method))
    warn(
      options,
      `${method} fits one picture closely, so ${path} may make others blotchy, and a baked LUT cannot hold it; add --smooth`,
    );
}

export async function exportGrade(
  path: string,
  grade: FinishedGrade,
  { options, recipe }: Grader<GradeFilesOptions>,
  file: OutputFileOptions,
): Promise<WrittenLut> {
  const { steps, sample } = grade;
  adviseOnMatch(path, options);
  // A saved grade omits the conversion back to the input's space, which is added again when it is used. A CDL also
  // omits the development.
  let transforms = grade.transforms.slice(0, grade.transforms.length - steps.returning.length);
  if (isLutPath(path, options)) transforms = fromStoredValues(path, grade, options);
  else if (isCdlPath(path, options) && !sample) transforms = transforms.slice(steps.development.steps.length);
  return writeLut(path, transforms, options, { ...(await recipe.optionsFor(transforms)), ...file, sample });
}
