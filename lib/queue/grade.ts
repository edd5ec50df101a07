// The queue's side of `gradeFiles`.
import { createError } from '../core/errors';
import { statIfPresent } from '../core/files';
import { subtask } from '../core/task';
import { type Batch, forEachItem, Outcomes } from '../grade/batch';
import type { Item } from '../grade/outputs';
import { gradeOfPicture, loadPicture, needsOwnPixels, planPicture, transformsOf } from '../grade/picture';
import type { GradeResult } from '../grade/results';
import type { Workspace } from '../grade/workspace';
import type { Transform } from '../transform';
import { isVideoName } from '../video/codecs';
import { submitJobs } from './batch';
import { inChunks } from './chunks';
import { createJob, type Job, type PictureJob, portableRecipe } from './job';
import type { BatchFile } from './types';
import { videoJobFor } from './video-job';

/** A match is fitted here, so that a job stays one file and one transform. */
async function jobFor(item: Item, { grader, file }: Batch, workspace: Workspace): Promise<Job> {
  const { options, recipe } = grader;
  if (item.film)
    throw createError(
      'ERR_UNSUPPORTED_FORMAT',
      'a queue does not make a video of pictures; grade the frames on it, and then make the video without --queue',
    );
  const plan = await planPicture(item, grader, { ...file, force: true });
  const loaded = needsOwnPixels(plan, grader) ? await loadPicture(plan, file, grader, workspace) : undefined;
  const { transform, ...grade } = await gradeOfPicture(plan, grader, loaded);
  const surroundings = await recipe.optionsFor(transformsOf({ transform, ...grade }));
  const portable = await portableRecipe(transform, surroundings);
  for (const part of grade.partGrades ?? []) {
    const own = await portableRecipe(part.transform, surroundings);
    part.transform = own.transform as Transform[];
    portable.config ??= own.config;
  }
  return createJob(
    { input: item.input, output: item.output! },
    { ...plan.settings, ...portable, ...grade },
    options.force ?? false,
  );
}

/** Has workers grade the items, and waits for them. */
export async function gradeOnQueue(batch: Batch): Promise<GradeResult> {
  const { items, grader, file } = batch;
  const { force, signal, queue: redis = '', queueName: name } = grader.options;
  const outcomes = new Outcomes(batch);
  const jobs = new Map<Item, Job>();
  await forEachItem(
    items,
    subtask(grader.options, 0, 0.1),
    async (item, workspace, onProgress) => {
      if (!force && (await statIfPresent(item.output!))) outcomes.record(item, 'skipped');
      else if (isVideoName(item.input)) jobs.set(item, await videoJobFor(item, batch, { signal, onProgress }));
      else jobs.set(item, await jobFor(item, batch, workspace));
    },
    (item, error) => outcomes.record(item, 'failed', error),
  );

  const queued = items.filter((item) => jobs.has(item));
  const jobsOf = (sequence: Item['sequence']): Job[] =>
    queued.filter((item) => item.sequence === sequence).map((item) => jobs.get(item)!);
  const sequences = [...new Set(queued.flatMap(({ sequence }) => sequence ?? []))];
  const submitted = await submitJobs(
    [...jobsOf(undefined), ...sequences.flatMap((sequence) => inChunks(jobsOf(sequence) as PictureJob[]))],
    file.inputs ?? [],
    { signal, redis, name },
  );
  const byOutput = new Map(queued.map((item) => [jobs.get(item)!.output, item]));
  const onFile = ({ output, status, error }: BatchFile): void => {
    if (status !== 'queued') outcomes.record(byOutput.get(output)!, status, error);
  };
  submitted.files.forEach(onFile);
  await submitted.wait({ ...subtask(grader.options, 0.1, 1), onWarning: grader.options.onWarning, onFile });
  return { files: outcomes.list() };
}
