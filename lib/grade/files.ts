import { usageError } from '../core/errors';
import type { OutputFileOptions } from '../core/files';
import { isVideoName } from '../video/codecs';
import { type Batch, forEachItem, Outcomes, prepareBatch } from './batch';
import { checkFileOptions } from './check-options';
import { exportGrade, type FinishedGrade, sampleForExport } from './export';
import { gradeFilm, planFilm } from './film';
import type { GradeFilesOptions } from './options';
import type { Item } from './outputs';
import { gradeOfPicture, loadPicture, needsOwnPixels, planPicture, transformsOf } from './picture';
import { finishPlate } from './plate/finish';
import type { GradeResult } from './results';
import { finishStill } from './still';
import { gradeVideo, planVideo } from './video';
import type { Workspace } from './workspace';

async function gradeItem(
  item: Item,
  batch: Batch,
  task: OutputFileOptions,
  workspace: Workspace,
  isFilmFrame: boolean = false,
): Promise<FinishedGrade | undefined> {
  const { grader } = batch;
  const { options, recipe } = grader;
  if (item.film) {
    const plan = await planFilm(item, grader, task);
    await gradeFilm(item, plan, grader, task);
    return options.export === undefined
      ? undefined
      : gradeItem({ ...item.film[0]!, output: undefined }, batch, task, workspace, true);
  }
  if (isVideoName(item.input)) {
    const plan = await planVideo(item, grader, task);
    const { transforms, image } = await gradeVideo(plan, item.output, grader, task);
    return { ...plan, transforms, sample: await sampleForExport(image, options) };
  }
  const plan = await planPicture(item, grader, task, isFilmFrame);
  // An EXR-to-EXR grade decodes the whole picture only if a match must be fitted on it.
  const isSampled = needsOwnPixels(plan, grader) || (options.match !== undefined && options.export !== undefined);
  const loaded = plan.plate && !isSampled ? undefined : await loadPicture(plan, task, grader, workspace);
  const grade = await gradeOfPicture(plan, grader, loaded);
  // The loaded image is about to be overwritten.
  const sample = await sampleForExport(loaded?.image, options);
  if (item.output !== undefined) {
    const running = { ...(await recipe.optionsFor(transformsOf(grade))), ...task };
    const job = { ...plan.settings, ...grade };
    if (plan.plate) await finishPlate(item.output, plan.opened, job, running);
    else await finishStill(item.output, loaded!, plan.opened, job, running);
  }
  return { ...plan, transforms: grade.transform, sample };
}

async function gradeLocally(batch: Batch): Promise<GradeResult> {
  const { items, grader, file } = batch;
  const outcomes = new Outcomes(batch);
  let finished: FinishedGrade | undefined;
  await forEachItem(
    items,
    grader.options,
    async (item, workspace, onProgress) => {
      finished = await gradeItem(item, batch, { ...file, onProgress }, workspace);
      outcomes.record(item, 'done');
    },
    (item, error) => outcomes.record(item, 'failed', error),
  );
  const path = grader.options.export;
  if (path === undefined || !finished) return { files: outcomes.list() };
  return { files: outcomes.list(), export: await exportGrade(path, finished, grader, file) };
}

/**
 * Grades image and video files: matches, corrects and converts them, and writes the results. This is what
 * `tristim grade` runs, and the options are its flags.
 *
 * A bad option, LUT or reference rejects the whole call. A bad input does not: its `status` is `'failed'`, and the
 * other inputs are still graded. Each output is written atomically and tagged with its colour space.
 *
 * @param inputs - Paths of files or folders, patterns with `*` and `?`, or sequences such as `shot.####.exr`.
 * @example
 * const { files } = await gradeFiles('shots', { lut: 'show.cube', format: 'jpg', output: 'graded/' });
 * const failed = files.filter(({ status }) => status === 'failed');
 */
export async function gradeFiles(inputs: string | readonly string[], options: GradeFilesOptions): Promise<GradeResult> {
  checkFileOptions(options);
  if ('dryRun' in options && options.dryRun)
    throw usageError('gradeFiles always writes; for a dry run, call planGrade');
  if (options.output === undefined && options.export === undefined)
    throw usageError('give -o (output) for the graded pictures, or --export for a LUT');
  const batch = await prepareBatch(inputs, options);
  // The queue imports this folder and needs optional packages, so it is loaded only when it is used.
  const result =
    options.queue === undefined
      ? await gradeLocally(batch)
      : await (await import('../queue/grade.js')).gradeOnQueue(batch);
  options.onProgress?.(1);
  return result;
}
