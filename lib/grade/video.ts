// Plans and grades one video.
import { checkOutputPath, type OutputFileOptions } from '../core/files';
import type { Image } from '../core/image';
import { subtask, warn } from '../core/task';
import { REC709_VIDEO } from '../space/catalog';
import { isHdr, isSamePrimaries, isSameSpace, isSdrEncoded, labelOf } from '../space/description';
import type { Transform } from '../transform';
import { identifySpace } from '../transform/spaces/identify';
import { checkEncoding, type ColorTags, isHdrTagged } from '../video/codecs';
import { openSource, type Source as OpenedVideo } from '../video/source';
import type { StreamRequest } from '../video/stream-plan';
import { checkTags, tagsAfter, tagsForSpace, tagsOf } from '../video/tags';
import { warnOfHdr } from '../video/tone-map';
import { GRADING_CRF, writeTransformed } from '../video/transform';
import type { Grader } from './grader';
import type { Source } from './input-space';
import type { GradeFilesOptions } from './options';
import type { Item } from './outputs';
import { sourceOfVideo } from './sources';
import type { Steps } from './step-types';
import { planSteps } from './steps';
import { fitVideo } from './video-match';

export interface VideoPlan {
  video: OpenedVideo;
  source: Source;
  steps: Steps;
  tags: ColorTags;
}

async function tagsOfResult(video: OpenedVideo, steps: Steps, grader: Grader<GradeFilesOptions>): Promise<ColorTags> {
  const { options, recipe } = grader;
  if (steps.staysInSpace) {
    // A match leaves a video in its reference's encoding, unless the match converted there and back.
    const reference = await grader.reference();
    return reference?.sharesSpaceWithVideo ? reference.videoTags : tagsOf(video.info);
  }
  if (steps.output.space || options.tags?.transfer !== undefined) return tagsForSpace(steps.output.space);
  const transforms = [...recipe.corrections, ...steps.conversion];
  return (await tagsAfter(transforms, await recipe.optionsFor(transforms))) ?? tagsOf(video.info);
}

/**
 * Warns if `--from` contradicts the video's tags. Cameras tag log footage as Rec.709, so that tag contradicts only HDR
 * and other display primaries.
 */
async function warnOfContradiction({ label, color: { tagged } }: Source, { options, recipe }: Grader): Promise<void> {
  const { from } = options;
  if (from === undefined || !tagged) return;
  const named = await identifySpace(await recipe.config(), from, 'input', recipe.surroundings);
  if (!named || isSameSpace(named, tagged)) return;
  const isOtherDisplay =
    isSdrEncoded(named) && !isSamePrimaries(named.colorimetry!.primaries, tagged.colorimetry!.primaries);
  if (isSameSpace(tagged, REC709_VIDEO) && !isHdr(named) && !isOtherDisplay) return;
  warn(options, `${label} is tagged as ${labelOf(tagged)}, but is taken to be ${from}, as --from says`);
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
  await warnOfContradiction(source, grader);
  if (steps.staysInSpace && options.to === undefined) warnOfHdr(video, options, '--to Rec.709');
  return { video, source, steps, tags: checkTags(options.tags, await tagsOfResult(video, steps, grader)) };
}

/** Returns what the options ask of the output's video stream. */
export function streamRequestFor(
  { video, steps, tags }: VideoPlan,
  output: string,
  options: GradeFilesOptions,
): StreamRequest {
  const isRendered =
    video.info.hdr !== undefined &&
    options.from === undefined &&
    isSdrEncoded(steps.output.space) &&
    !steps.staysInSpace;
  const hasToneMap = [...steps.development.steps, ...steps.conversion].some(({ type }) => type === 'toneMap');
  const isToneMapped = (isRendered || hasToneMap) && !isHdrTagged(tags);
  return { output, encoding: checkEncoding(output, options, GRADING_CRF), tags, bits: options.bits, isToneMapped };
}

/** Grades every frame. Returns the transforms of the first, and the frames that a match was fitted on. */
export async function gradeVideo(
  plan: VideoPlan,
  output: string | undefined,
  grader: Grader<GradeFilesOptions>,
  task: OutputFileOptions,
): Promise<{ transforms: Transform[]; image?: Image }> {
  const { options, recipe } = grader;
  const { ignoreErrors, keepMetadata, onWarning } = options;
  let fittingShare = options.match === undefined ? 0 : 0.1;
  if (options.perShot) fittingShare = 0.3;
  if (output === undefined) fittingShare = 1;
  const { grades, image } = await fitVideo(plan, grader, subtask(task, 0, fittingShare));
  const transforms = grades[0]!.transform;
  if (output === undefined) return { transforms, image };

  const running = { ...(await recipe.optionsFor(transforms)), ...task, ...subtask(task, fittingShare, 1) };
  const request = streamRequestFor(plan, output, options);
  await writeTransformed(plan.video, grades, request, { ...running, ignoreErrors, keepMetadata, onWarning });
  return { transforms, image };
}
