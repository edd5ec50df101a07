import type { NativeColors, NativeMoments } from '../../typings/match';
import { badArgument, checkInteger, checkList, checkNumbers, isRecord } from '../core/check';
import { createError } from '../core/errors';
import { checkImage, type ImageInput } from '../core/image';
import { runJob } from '../core/job';
import { noPixels } from '../core/mask';
import { beginTask, subtask, type TaskOptions } from '../core/task';

/** A multivariate normal distribution, given by its mean and its covariance matrix as a list of rows. */
export interface Gaussian {
  mean: number[];
  covariance: number[][];
}

type Flat = Omit<NativeMoments, 'count'>;

const MOST_DIMENSIONS = 256;

export async function measureMoments(name: string, colors: NativeColors, task: TaskOptions): Promise<NativeMoments> {
  const moments = await runJob('measureMoments', colors, task);
  if (moments.count === 0) throw noPixels(name);
  return moments;
}

/** Returns each channel's population standard deviation, which divides by N. */
export function deviationsOf({ count, covariance }: NativeMoments): number[] {
  return [0, 4, 8].map((i) => Math.sqrt((Math.max(covariance[i]!, 0) * (count - 1)) / count));
}

export function gaussianOf({ mean, covariance }: Flat): Gaussian {
  return { mean: [...mean], covariance: [0, 3, 6].map((start) => covariance.slice(start, start + 3)) };
}

/** Takes a list of rows, or all the numbers in row order. */
export function checkSquareMatrix(name: string, value: unknown, size: number): number[] {
  if (!Array.isArray(value) || typeof value[0] !== 'object') return checkNumbers(name, value, [size * size]);
  if (value.length !== size) throw badArgument('ERR_INVALID_VALUE', name, `a list of ${size} rows`, value);
  return checkList(name, value).flatMap((row, i) => checkNumbers(`${name}[${i}]`, row, [size]));
}

function checkGaussian(name: string, { mean, covariance }: Record<string, unknown>): Flat {
  const { length } = ArrayBuffer.isView(mean) ? (mean as Float64Array) : checkList(`${name}.mean`, mean);
  const size = checkInteger(`${name}.mean.length`, length, { min: 1, max: MOST_DIMENSIONS });
  const entries = checkSquareMatrix(`${name}.covariance`, covariance, size);
  const variance = (i: number): number => entries[i * size + i]!;
  entries.forEach((entry, at) => {
    const [row, column] = [Math.floor(at / size), at % size];
    const scale = Math.sqrt(variance(row) * variance(column));
    if (!(variance(row) >= 0 && Math.abs(entry - entries[column * size + row]!) <= 1e-4 * scale))
      throw createError('ERR_INVALID_VALUE', `${name}.covariance must be symmetric, with no negative variance`);
  });
  return { mean: checkNumbers(`${name}.mean`, mean, [size]), covariance: entries };
}

function summarize(name: string, input: unknown): (task: TaskOptions) => Flat | Promise<Flat> {
  if (isRecord(input) && 'mean' in input) {
    const gaussian = checkGaussian(name, input);
    return () => gaussian;
  }
  const image = checkImage(name, input);
  return (task) => measureMoments(name, { image }, task);
}

/**
 * Returns the 2-Wasserstein distance W (not its square) between two Gaussians of up to 256 dimensions. An image is
 * reduced to the mean and covariance of its RGB, with white at 1, so the shape of its histogram plays no part.
 *
 * @see Dowson and Landau, "The Fréchet distance between multivariate normal distributions", 1982, doi:10.1016/0047-259X(82)90077-X.
 */
export async function wassersteinDistance(
  a: ImageInput | Gaussian,
  b: ImageInput | Gaussian,
  options: TaskOptions = {},
): Promise<number> {
  beginTask(options);
  const [measureA, measureB] = [summarize('a', a), summarize('b', b)];
  const gaussians = { a: await measureA(subtask(options, 0, 0.5)), b: await measureB(subtask(options, 0.5, 1)) };
  const [dimensions, other] = [gaussians.a.mean.length, gaussians.b.mean.length];
  if (dimensions !== other)
    throw createError('ERR_INVALID_VALUE', `a and b must have the same dimensions, got ${dimensions} and ${other}`);
  return runJob('wassersteinDistance', { ...gaussians, dimensions }, subtask(options, 1, 1));
}
