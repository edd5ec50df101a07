// Decides which files a worker may access, and grades one picture.
import { type AccessOptions, allowedPaths, checkPathAllowed, isPathAllowed } from '../core/access';
import type { TaskOptions, WarningOptions } from '../core/task';
import { finishPlate } from '../grade/plate/finish';
import { isPlate } from '../grade/plate/plan';
import { finishStill, loadStill, openStill } from '../grade/still';
import type { Workspace } from '../grade/workspace';
import { outputFormat } from '../io/write';
import type { TransformOptions } from '../transform';
import { EMBEDDED_CONFIG } from '../transform/config/load';
import { configOf, type JobFile, type JobRecipe, type PictureJob } from './job';

export type PerformOptions = TaskOptions & WarningOptions & AccessOptions;

/** Returns what both the worker and the submitter allow. */
async function allowedByBoth(
  ours: AccessOptions['allowFiles'],
  submitted: unknown,
): Promise<AccessOptions['allowFiles']> {
  const [first, second] = [allowedPaths(ours), allowedPaths(submitted)];
  if (!first || !second) return first ?? second;
  const both = [];
  for (const path of first) if (await isPathAllowed(path, second)) both.push(path);
  for (const path of second) if (await isPathAllowed(path, first)) both.push(path);
  return both;
}

export async function transformOptions(recipe: JobRecipe, options: PerformOptions): Promise<TransformOptions> {
  const config = configOf(recipe);
  if (config !== undefined && config !== EMBEDDED_CONFIG)
    await checkPathAllowed("the job's config", config, options.allowFiles);
  return {
    ...options,
    config,
    context: recipe.context,
    allowFiles: await allowedByBoth(options.allowFiles, recipe.allowFiles),
  };
}

/** Call this before touching the files, so that a refusal reveals nothing about files outside the allowed folders. */
export async function checkAllowed({ input, output }: JobFile, { allowFiles }: AccessOptions): Promise<void> {
  await checkPathAllowed("the job's input", input, allowFiles);
  await checkPathAllowed("the job's output", output, allowFiles);
}

/** Writes the result to `temporary`, which has the output's folder and extension. */
export async function gradePicture(
  job: PictureJob,
  { input, output }: JobFile,
  temporary: string,
  workspace: Workspace,
  options: PerformOptions,
): Promise<void> {
  const running = { ...(await transformOptions(job, options)), force: true };
  const opened = await openStill(input, undefined, job, running);
  if (isPlate(opened, outputFormat(output), job.resizing)) return finishPlate(temporary, opened, job, running);
  const loaded = await loadStill(opened, job, outputFormat(output), running, workspace);
  await finishStill(temporary, loaded, opened, job, running);
}
