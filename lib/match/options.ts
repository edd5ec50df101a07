import { badArgument, checkBoolean, checkChoice, checkInteger, checkNumber } from '../core/check';
import { createError } from '../core/errors';
import type { Mask } from '../core/mask';
import type { OutputOptions } from '../core/output';
import type { TaskOptions, WarningOptions } from '../core/task';
import type { Gaussian } from './gaussian';

export const CARD_METHODS = ['lab-mean-std', 'lab-ab-quantile', 'rgb-quantile'] as const;
export const MATCH_METHODS = [
  'mkl',
  'mvgd',
  'reinhard',
  'hm',
  'hm-mkl-hm',
  'hm-mvgd-hm',
  ...CARD_METHODS,
  'idt',
] as const;
/** A colour matching method. The manual's page on matching shows each one, and says which to choose. */
export type MatchMethod = (typeof MATCH_METHODS)[number];

type SolvedMatrix = readonly number[] | readonly (readonly number[])[];

/**
 * A custom solver. It returns the 3×3 matrix T in `T · (x − source.mean) + reference.mean`, as three rows or nine
 * numbers. White is 1.
 */
export type MatchSolver = (source: Gaussian, reference: Gaussian) => SolvedMatrix | Promise<SolvedMatrix>;

export interface FitMatchOptions extends TaskOptions, WarningOptions {
  /** The colour matching method. The default is `'mkl'`, which gives the source the reference's mean and covariance. */
  method?: MatchMethod;
  /** The part of the source to measure. The match still applies to the whole image. */
  sourceMask?: Mask;
  /** The part of the reference to measure. */
  referenceMask?: Mask;
  /**
   * How much of the match to apply, from 0 to 1. The default is 1. Colours are blended in the method's own colour
   * space.
   */
  strength?: number;
  /**
   * The number of quantiles to match, from 2 to 65,537. The default is 257 for `'lab-ab-quantile'` and 1,025 for
   * `'rgb-quantile'`.
   */
  knots?: number;
  /** Your own function for the matrix step of `'mkl'`, `'mvgd'`, `'hm-mkl-hm'` or `'hm-mvgd-hm'`. */
  solver?: MatchSolver;
  /** The random seed for `'idt'` and `smooth`, a whole number from 0 to 2³² − 1. The default is 0. */
  seed?: number;
  /**
   * Replaces the match with the closest smooth 3D LUT. That fits this image a little less closely, but is gentle on
   * colours that the source lacked, and a `.cube` file stores it exactly. Use it for a match that you will export, or
   * apply to other frames. `'mkl'` and `'mvgd'` are already smooth. The default is false.
   */
  smooth?: boolean;
}

export interface MatchColorsOptions extends FitMatchOptions, OutputOptions {
  /**
   * Restores the source's gradients after the match, to reduce the grain and banding that a strong match adds. It uses
   * neighbouring pixels, so it cannot be stored in a transform. The default is false.
   */
  regrain?: boolean;
}

export interface Settings {
  method: MatchMethod;
  strength: number;
  knots: number | undefined;
  solver: MatchSolver | undefined;
  seed: number;
  smooth: boolean;
}

export function checkSettings(options: FitMatchOptions): Settings {
  const { knots, solver } = options;
  const method = checkChoice('method', options.method ?? 'mkl', MATCH_METHODS);
  if (solver !== undefined && typeof solver !== 'function')
    throw badArgument('ERR_INVALID_TYPE', 'solver', 'a function', solver);
  if (solver !== undefined && !/mkl|mvgd/.test(method))
    throw createError('ERR_INVALID_VALUE', `solver replaces the matrix step of a method, and "${method}" has none`);
  return {
    method,
    strength: checkNumber('strength', options.strength ?? 1, { min: 0, max: 1 }),
    knots: knots === undefined ? undefined : checkInteger('knots', knots, { min: 2, max: 65537 }),
    solver,
    seed: checkInteger('seed', options.seed ?? 0, { min: 0, max: 2 ** 32 - 1 }),
    smooth: checkBoolean('smooth', options.smooth ?? false),
  };
}
