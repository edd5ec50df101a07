// Grades a list of pictures into one video, which this folder calls a film.
import { createError } from '../core/errors';
import { checkOutputPath, type OutputFileOptions } from '../core/files';
import type { Image } from '../core/image';
import { filesAtOnce, mapConcurrently } from '../core/overlap';
import { subtask, warn } from '../core/task';
import { frameRateOf, timecodeOf } from '../io/exr-facts';
import { SRGB } from '../space/catalog';
import { isSameSpace, labelOf } from '../space/description';
import { checkEncoding, type ColorTags, REC709_TAGS } from '../video/codecs';
import { encodeVideoProtectingInputs } from '../video/encode';
import { checkTags, leastBitsFor, tagsForSpace } from '../video/tags';
import { GRADING_CRF } from '../video/transform';
import type { Grader } from './grader';
import type { GradeFilesOptions } from './options';
import type { FilmFrame, Item } from './outputs';
import { gradeOfPicture, loadPicture, type PicturePlan, planPicture, transformsOf } from './picture';
import { applyGrade } from './still';
import { Workspace } from './workspace';

export interface FilmPlan {
  /** The first frame's plan, which represents the whole film. */
  first: PicturePlan;
  tags: ColorTags;
}

const BLACK = [0, 0, 0];

function planFrame(
  { input, sequence }: FilmFrame,
  grader: Grader<GradeFilesOptions>,
  task: OutputFileOptions,
): Promise<PicturePlan> {
  return planPicture({ input, sequence, output: undefined }, grader, task, true);
}

export async function planFilm(
  { film, output }: Item,
  grader: Grader<GradeFilesOptions>,
  file: OutputFileOptions,
): Promise<FilmPlan> {
  checkEncoding(output!, grader.options);
  await checkOutputPath(output!, file);
  const first = await planFrame(film![0]!, grader, file);
  const { space } = first.steps.output;
  const tags = checkTags(grader.options.tags, space && !space.isData ? tagsForSpace(space) : REC709_TAGS);
  if (space && Object.values(tags).includes('unknown') && grader.options.tags === undefined)
    warn(
      grader.options,
      `video has no tags for ${labelOf(space)}, so players will show ${output!} in other colours; --to Rec.709 converts it`,
    );
  return { first, tags };
}

/** Yields the graded frames in order. A few are graded at once while one is being encoded. */
async function* gradedFrames(
  frames: FilmFrame[],
  first: PicturePlan,
  grader: Grader<GradeFilesOptions>,
  { signal, onProgress }: OutputFileOptions,
): AsyncGenerator<Image> {
  const workspaces = Array.from({ length: filesAtOnce() + 1 }, () => new Workspace());
  const task = { signal };
  let size: string | undefined;
  let done = 0;
  const gradeFrame = async (frame: FilmFrame, index: number): Promise<Image> => {
    const plan = await planFrame(frame, grader, task);
    const [own, wanted] = [plan, first].map(({ steps }) => steps.output.space ?? SRGB);
    if (labelOf(own!) !== labelOf(wanted!) && !isSameSpace(own, wanted))
      throw createError(
        'ERR_INVALID_VALUE',
        `${frame.input} comes out in ${labelOf(own!)}, and the film's first frame in ${labelOf(wanted!)}; give --to`,
      );
    const loaded = await loadPicture(plan, task, grader, workspaces[index % workspaces.length]!);
    const grade = await gradeOfPicture(plan, grader, loaded);
    // Rounding to 8 bits before the conversion to Y′CbCr would band.
    return applyGrade(loaded, grade, 'uint16', await grader.recipe.optionsFor(transformsOf(grade)));
  };
  for await (const image of mapConcurrently(frames, gradeFrame)) {
    const { input, repeats } = frames[done]!;
    size ??= `${image.width}×${image.height}`;
    if (`${image.width}×${image.height}` !== size)
      throw createError(
        'ERR_IMAGE_SIZE',
        `${input} comes out at ${image.width}×${image.height}, and the film's first frame at ${size}`,
      );
    for (let shown = 0; shown < repeats; shown++) yield image;
    done++;
    onProgress?.(done / frames.length);
  }
}

/**
 * Grades and encodes the film. Its frame rate and timecode come from the first frame, if that has them. Alpha is
 * composited over black.
 */
export async function gradeFilm(
  item: Item,
  { first, tags }: FilmPlan,
  grader: Grader<GradeFilesOptions>,
  task: OutputFileOptions,
): Promise<void> {
  const { codec, crf = GRADING_CRF, preset, compatible, onWarning } = grader.options;
  const part = first.opened.exr?.parts[0];
  const { frameRate, timecode } = part
    ? { frameRate: frameRateOf(part), timecode: timecodeOf(part) }
    : { ...first.opened.info.dpx };
  const { fps = frameRate, bits = leastBitsFor(tags) as 8 | 10 } = grader.options;
  const { signal, force, inputs = [] } = task;
  const encoding = { codec, crf, preset, compatible, fps, bits, background: BLACK, force, signal, onWarning };
  const frames = gradedFrames(item.film!, first, grader, subtask(task, 0, 0.99));
  // A timecode that was counted at another frame rate would be wrong.
  const isOwnRate = frameRate === undefined || Math.round(fps ?? frameRate) === Math.round(frameRate);
  await encodeVideoProtectingInputs(inputs, frames, item.output!, encoding, {
    tags,
    timecode: isOwnRate ? timecode : undefined,
  });
}
