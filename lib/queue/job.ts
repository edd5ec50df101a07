// What Redis holds. Paths are absolute, and every machine must see the same files under them.
import { resolve } from 'node:path';

import { allowedPaths } from '../core/access';
import { createError } from '../core/errors';
import { statIfPresent } from '../core/files';
import type { StillGrade, StillSettings } from '../grade/still';
import type { TransformInput, TransformOptions } from '../transform';
import { EMBEDDED_CONFIG } from '../transform/config/load';
import { createRequest } from '../transform/resolve';
import type { VideoOutputOptions } from '../video/codecs';
import type { TimeRange } from '../video/range';
import type { TimedTransform } from '../video/regrade';
import type { StreamRequest } from '../video/stream-plan';

/** A version 1 job is one picture, and has none of the fields marked "Version 2". */
export const JOB_VERSION = 2;
const EMBEDDED = 'embedded';

export interface JobFile {
  input: string;
  output: string;
  /**
   * Version 2: the output's modification time when the job was submitted, or 0 if it did not exist. A newer output is
   * left alone.
   */
  replaces?: number;
}

export interface JobRecipe {
  transform: TransformInput;
  /**
   * The config's path or `'embedded'`, so that a worker's own `$OCIO` is never used. It is absent if the transform
   * needs no config.
   */
  config?: string;
  context?: Readonly<Record<string, string>>;
  /** Version 2: the submitter's `allowFiles`. */
  allowFiles?: string[];
}

interface JobBase extends JobFile {
  version: 1 | typeof JOB_VERSION;
  force: boolean;
}

/** Version 2 added `outputColor`, `domainCheck`, `partGrades` and every setting that came after `lossless`. */
export interface PictureJob extends JobBase, JobRecipe, StillSettings, StillGrade {
  kind?: undefined;
  /** Version 2: further frames of a sequence, which get the same grade. */
  moreFiles?: JobFile[];
}

/** A video job, added in version 2. It holds only names and numbers, from which a worker builds ffmpeg's arguments. */
export interface VideoJob extends JobBase, JobRecipe, Pick<StreamRequest, 'tags' | 'bits' | 'isToneMapped'> {
  kind: 'video';
  moreFiles?: undefined;
  /** The grades of the shots after the first, if each has its own. */
  laterGrades?: TimedTransform[];
  encoding: Pick<VideoOutputOptions, 'codec' | 'crf' | 'preset' | 'compatible'>;
  keepMetadata?: boolean;
  ignoreErrors?: boolean;
  /** If these are present, a {@link PieceJob} encodes each, and this job joins them. */
  pieces?: TimeRange[];
}

/**
 * A job for one piece of a video, added in version 2. It reads the grade from the video's job, so Redis stores that
 * once.
 */
export interface PieceJob extends Pick<JobBase, 'version' | 'input' | 'output'> {
  kind: 'piece';
  /** The timestamp of the video's job. */
  run: number;
  index: number;
}

/** A job that writes outputs. */
export type Job = PictureJob | VideoJob;

export function filesOf(job: Job): JobFile[] {
  const { input, output, replaces } = job;
  return [{ input, output, replaces }, ...(job.moreFiles ?? [])];
}

/** Returns the same job for these files. */
export function withFiles(job: Job, [first, ...others]: readonly JobFile[]): Job {
  if (job.kind === 'video') return { ...job, ...first };
  return { ...job, ...first, moreFiles: others.length > 0 ? others : undefined };
}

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
    // Any other path is left for the config's search path or a context variable to resolve.
    if ((await statIfPresent(file.src)) ?? (!config && !/^[$%]/.test(file.src))) file.src = resolve(file.src);
  }
  return {
    transform,
    config: config?.path === EMBEDDED_CONFIG ? EMBEDDED : config?.path,
    context: options.context,
    allowFiles: allowedPaths(options.allowFiles) ?? config?.parts.allowed,
  };
}

/** Returns the path of the config that a job was submitted with, on this machine. */
export function configOf({ config }: JobRecipe): string | undefined {
  return config === EMBEDDED ? EMBEDDED_CONFIG : config;
}

export function createJob(
  { input, output }: JobFile,
  work: JobRecipe & StillSettings & StillGrade,
  force: boolean,
): PictureJob {
  return { version: JOB_VERSION, input: resolve(input), output: resolve(output), ...work, force };
}
