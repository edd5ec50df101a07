// Plans and grades one video.
import { checkOutputPath, type OutputFileOptions } from '../core/files';
import type { Image } from '../core/image';
import { stage } from '../core/task';
import type { Transform } from '../transform';
import { checkEncoding, type ColorTags } from '../video/codecs';
import { warnOfHdr } from '../video/frames';
import { sampleSheet } from '../video/sample';
import { openSource, type Source as OpenedVideo } from '../video/source';
import { checkTags, tagsAfter, tagsForSpace, tagsOf } from '../video/tags';
import { transformVideoSparing } from '../video/transform';
import type { Grader } from './grader';
import type { Source } from './input-space';
import { framesToMatch } from './matcher';
import type { GradeFilesOptions } from './options';
import type { Item } from './outputs';
import { sourceOfVideo } from './sources';
import { planSteps, type Steps } from './steps';

export interface VideoPlan {
  video: OpenedVideo;
  source: Source;
  steps: Steps;
  tags: ColorTags;
}

async function tagsOfResult(video: OpenedVideo, steps: Steps, grader: Grader<GradeFilesOptions>): Promise<ColorTags> {
  const { options, recipe } = grader;
  if (steps.staysInSpace) {
    // A match leaves a video in its reference's encoding, unless it was made in a space of the reference's own.
    const reference = await grader.reference();
    return reference?.sharesSpaceWithVideo ? reference.videoTags : tagsOf(video.info);
  }
  if (steps.output.space || options.tags?.transfer !== undefined) return tagsForSpace(steps.output.space);
  const transforms = [...recipe.corrections, ...steps.conversion];
  return (await tagsAfter(transforms, await recipe.optionsFor(transforms))) ?? tagsOf(video.info);
}

export async function planVideo(
  { input, output }: Item,
  grader: Grader<GradeFilesOptions>,
  file: OutputFileOptions,
): Promise<VideoPlan> {
  const { options, recipe } = grader;
  if (output !== undefined) {
    checkEncoding(output, options);
    await checkOutputPath(output, file);
  }
  const video = await openSource(input, { signal: options.signal }, options.match !== undefined);
  const source = sourceOfVideo(video);
  const steps = await planSteps(source, false, { holdsLight: false, holdsFloats: false }, recipe);
  if (steps.staysInSpace && options.to === undefined) warnOfHdr(video, options);
  return { video, source, steps, tags: checkTags(options.tags, await tagsOfResult(video, steps, grader)) };
}

/** Grades every frame with the same transforms. Returns those, and the frames that a match was fitted on. */
export async function gradeVideo(
  { video, source, steps, tags }: VideoPlan,
  output: string | undefined,
  grader: Grader<GradeFilesOptions>,
  task: OutputFileOptions,
): Promise<{ transforms: Transform[]; image?: Image }> {
  const { options, recipe } = grader;
  const { codec, crf, preset, bits, ignoreErrors, onWarning } = options;
  const fitsMatch = options.match !== undefined;
  const fittingShare = output === undefined ? 1 : 0.1 * Number(fitsMatch);
  const image = fitsMatch
    ? await sampleSheet(video, framesToMatch(options), { ...stage(task, 0, fittingShare), onWarning, ignoreErrors })
    : undefined;
  const { transforms } = await grader.complete(source, steps, image);
  if (output !== undefined) {
    const running = { ...(await recipe.optionsFor(transforms)), ...stage(task, fittingShare, 1), force: task.force };
    await transformVideoSparing(task.inputs ?? [], video.path, output, transforms, {
      ...running,
      codec,
      crf,
      preset,
      bits,
      ignoreErrors,
      tags,
    });
  }
  return { transforms, image };
}
