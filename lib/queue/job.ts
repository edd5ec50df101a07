import { resolve } from 'node:path';

import { checkBoolean, checkPath, checkRecord } from '../core/check';
import { createError } from '../core/errors';
import { statIfPresent } from '../core/files';
import type { TaskOptions, WarningOptions } from '../core/task';
import { finishStill, loadStill, openStill, type StillGrade, type StillSettings } from '../grade/still';
import { outputFormat } from '../io/write';
import type { TransformInput, TransformOptions } from '../transform';
import { EMBEDDED_CONFIG } from '../transform/config/load';
import { createRequest } from '../transform/resolve';

/** Version 2 added `outputColor`, `domainCheck` and `maxPixels`. A job of version 1 is one without them. */
const JOB_VERSION = 2;
const EMBEDDED = 'embedded';

/** What Redis holds. Paths are absolute, and every machine must see the same files under them. */
export interface Job extends StillSettings, StillGrade {
  version: 1 | typeof JOB_VERSION;
  input: string;
  output: string;
  /** A path or `'embedded'`, so that a worker's own `$OCIO` plays no part. Absent if the transform needs none. */
  config?: string;
  context?: Readonly<Record<string, string>>;
  force: boolean;
}

export type JobRecipe = Pick<Job, keyof StillGrade | 'config' | 'context'>;

/** Checks a transform, and restates it so that it means the same in another folder on another machine. */
export async function portableRecipe(input: TransformInput, options: TransformOptions): Promise<JobRecipe> {
  const { config } = await createRequest(input, options);
  if (config && config.path === undefined)
    throw createError('ERR_INVALID_VALUE', "workers need a config's file, and this one was parsed from text");

  const files: { src: string }[] = [];
  const json = JSON.stringify(input, (_key, value: unknown) =>
    ArrayBuffer.isView(value) ? Array.from(value as Float32Array) : value,
  );
  const transform = JSON.parse(json, (_key, value: { type?: string; src: string } | null) => {
    if (value?.type === 'file') files.push(value);
    return value;
  }) as TransformInput;
  for (const file of files) {
    // Otherwise it is left for the config's search path, or for a variable to complete.
    if ((await statIfPresent(file.src)) ?? (!config && !/^[$%]/.test(file.src))) file.src = resolve(file.src);
  }
  return { transform, config: config?.path === EMBEDDED_CONFIG ? EMBEDDED : config?.path, context: options.context };
}

export function createJob(
  still: StillSettings & Pick<Job, 'input' | 'output'>,
  recipe: JobRecipe,
  force: boolean,
): Job {
  const { icc, alpha, layer, depth, half, quality, lossless, maxPixels } = still;
  return {
    version: JOB_VERSION,
    input: resolve(still.input),
    output: resolve(still.output),
    ...recipe,
    icc,
    alpha,
    layer,
    depth,
    half,
    quality,
    lossless,
    maxPixels,
    force,
  };
}

export function readJob(data: unknown): Job {
  const { version, input, output, force } = checkRecord('the job', data);
  if (version !== 1 && version !== JOB_VERSION)
    throw createError(
      'ERR_QUEUE',
      `this worker reads jobs up to version ${JOB_VERSION}, got ${String(version)}; upgrade it`,
    );
  checkPath("the job's input", input);
  checkPath("the job's output", output);
  checkBoolean("the job's force", force);
  return data as Job;
}

export async function performJob(job: Job, task: TaskOptions & WarningOptions): Promise<void> {
  const options = { ...task, force: job.force, inputs: [job.input] };
  const opened = await openStill(job.input, job.output, job.layer, options);
  const loaded = await loadStill(opened, job, outputFormat(job.output), options);
  const config = job.config === EMBEDDED ? EMBEDDED_CONFIG : job.config;
  await finishStill(job.output, loaded, opened, job, { ...options, config, context: job.context });
}
