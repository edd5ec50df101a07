import { checkChoice, checkNumber } from '../core/check';
import { createError } from '../core/errors';
import { checkImage, type Image, type ImageInput } from '../core/image';
import { callNative, runJob } from '../core/job';
import { checkMask, type Mask } from '../core/mask';
import type { OutputOptions } from '../core/output';
import { beginTask, stage, type TaskOptions, type WarningOptions } from '../core/task';
import { applyMatrix } from '../transform/primaries';
import { applyTransform } from '../transform/processor';
import type { Transform } from '../transform/types';

export const MATCH_METHODS = ['mkl'] as const;
export type MatchMethod = (typeof MATCH_METHODS)[number];

export interface FitMatchOptions extends TaskOptions, WarningOptions {
  /** By default `'mkl'`, which gives the source the reference's mean and covariance. */
  method?: MatchMethod;
  /** Where to measure the source. The whole of it is still changed. */
  sourceMask?: Mask;
  referenceMask?: Mask;
  /** From 0, no change, to 1, the default. */
  strength?: number;
}

async function measure(
  name: string,
  image: Image,
  mask: unknown,
  task: TaskOptions,
): Promise<{ mean: number[]; covariance: number[] }> {
  const moments = await runJob('measureMoments', { image, mask: checkMask(`${name}Mask`, mask, image) }, task);
  if (moments.count === 0)
    throw createError('ERR_NO_PIXELS', `${name} has no pixel to measure: all are masked, transparent or not finite`);
  return moments;
}

/**
 * Fits the transform that makes `source` look like `reference`. Values are matched in the encoding that they arrive in.
 *
 * @see Pitié and Kokaram, "The linear Monge-Kantorovitch linear colour mapping for example-based colour transfer", 2007.
 */
export async function fitMatch(
  source: ImageInput,
  reference: ImageInput,
  options: FitMatchOptions = {},
): Promise<Transform> {
  beginTask(options);
  const images = [checkImage('source', source), checkImage('reference', reference)] as const;
  checkChoice('method', options.method ?? 'mkl', MATCH_METHODS);
  const strength = checkNumber('strength', options.strength ?? 1, { min: 0, max: 1 });
  const from = await measure('source', images[0], options.sourceMask, stage(options, 0, 0.5));
  const to = await measure('reference', images[1], options.referenceMask, stage(options, 0.5, 1));
  const matrix = callNative('solveMkl', { source: from.covariance, reference: to.covariance });
  return {
    type: 'matrix',
    matrix: matrix.map((entry, i) => strength * entry + (i % 4 === 0 ? 1 - strength : 0)),
    offset: applyMatrix(matrix, from.mean).map((moved, c) => strength * (to.mean[c]! - moved)),
  };
}

/**
 * Makes `source` look like `reference`: {@link fitMatch}, applied to the source. Float results are not clipped.
 *
 * @example
 * const graded = await matchColors(await readImage('shot.jpg'), await readImage('reference.png'));
 */
export async function matchColors(
  source: ImageInput,
  reference: ImageInput,
  options: FitMatchOptions & OutputOptions = {},
): Promise<Image> {
  beginTask(options);
  const transform = await fitMatch(source, reference, { ...options, ...stage(options, 0, 0.5) });
  return applyTransform(source, transform, { out: options.out, depth: options.depth, ...stage(options, 0.5, 1) });
}
