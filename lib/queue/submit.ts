import { join } from 'node:path';

import { checkBoolean, checkChoice, checkInteger, checkList, checkPath, checkString } from '../core/check';
import { DEPTHS } from '../core/image';
import { beginTask, createPacer } from '../core/task';
import { OUTPUT_EXTENSIONS, pictureName } from '../grade/names';
import type { StillSettings } from '../grade/still';
import { checkStorageOptions } from '../grade/storage-options';
import { BYTE_ORDERS, DPX_BITS } from '../io/dpx/header';
import type { TransformInput, TransformOptions } from '../transform';
import { submitJobs } from './batch';
import type { QueueOptions } from './options';
import { createJob, portableRecipe } from './job';
import type { Batch } from './types';

export interface SubmitOptions extends QueueOptions, StillSettings, TransformOptions {
  /** The folder for the outputs. Each keeps its input's name. */
  outputDir: string;
  /** The outputs' file extension. By default each keeps its input's. */
  format?: (typeof OUTPUT_EXTENSIONS)[number];
  /** Grades a file again even if its output exists. The default is false. */
  force?: boolean;
}

/**
 * Checks the settings, and returns them without other options. A mistake in them would otherwise fail every job, each
 * only after its file was graded.
 */
function checkSettings(options: StillSettings): StillSettings {
  const { icc, alpha, layer, depth, half, quality, lossless, maxPixels, dither, effort } = options;
  const { bits, byteOrder, keepMetadata } = options;
  if (keepMetadata !== undefined) checkBoolean('keepMetadata', keepMetadata);
  if (bits !== undefined) checkChoice('bits', bits, DPX_BITS);
  if (byteOrder !== undefined) checkChoice('byteOrder', byteOrder, BYTE_ORDERS);
  if (dither !== undefined) checkBoolean('dither', dither);
  if (effort !== undefined) checkChoice('effort', effort, ['fast', 'small']);
  if (maxPixels !== undefined) checkInteger('maxPixels', maxPixels, { min: 1 });
  if (icc !== undefined) checkChoice('icc', icc, ['convert', 'keep']);
  if (alpha !== undefined) checkChoice('alpha', alpha, ['convert', 'keep']);
  if (layer !== undefined) checkString('layer', layer);
  if (depth !== undefined) checkChoice('depth', depth, DEPTHS);
  if (half !== undefined) checkBoolean('half', half);
  if (lossless !== undefined) checkBoolean('lossless', lossless);
  if (quality !== undefined) checkInteger('quality', quality, { min: 1, max: 100 });
  return {
    icc,
    alpha,
    layer,
    depth,
    half,
    quality,
    lossless,
    maxPixels,
    dither,
    effort,
    bits,
    byteOrder,
    keepMetadata,
    ...checkStorageOptions(options),
  };
}

/**
 * Submits pictures to a queue for workers to grade, and resolves once the jobs are in Redis. The workers must see the
 * files, the config and the LUTs at the same paths. A file whose output exists is skipped, so submitting again finishes
 * what is left.
 *
 * @example
 * const batch = await submitBatch(files, look, { redis: 'redis://farm:6379', outputDir: '/shared/graded' });
 * const failed = (await batch.wait()).filter(({ status }) => status === 'failed');
 */
export async function submitBatch(
  files: readonly string[],
  transform: TransformInput,
  options: SubmitOptions,
): Promise<Batch> {
  beginTask(options);
  const inputs = checkList('files', files).map((file, i) => checkPath(`files[${i}]`, file));
  const outputDir = checkPath('outputDir', options.outputDir);
  const extension = options.format === undefined ? undefined : checkChoice('format', options.format, OUTPUT_EXTENSIONS);
  const force = checkBoolean('force', options.force ?? false);
  const work = { ...checkSettings(options), ...(await portableRecipe(transform, options)) };
  const jobs = [];
  const pace = createPacer(options.signal);
  for (const input of inputs) {
    jobs.push(createJob({ input, output: join(outputDir, pictureName(input, extension)) }, work, force));
    await pace();
  }
  return submitJobs(jobs, [], options);
}
