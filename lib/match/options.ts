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
/** The manual's page on matching shows each one, and says which to choose. */
export type MatchMethod = (typeof MATCH_METHODS)[number];

type SolvedMatrix = readonly number[] | readonly (readonly number[])[];

/** Gives the 3×3 matrix T of `T · (x − source.mean) + reference.mean`, as rows or as nine numbers. White is 1. */
export type MatchSolver = (source: Gaussian, reference: Gaussian) => SolvedMatrix | Promise<SolvedMatrix>;

export interface FitMatchOptions extends TaskOptions, WarningOptions {
  /** By default `'mkl'`, which gives the source the reference's mean and covariance. */
  method?: MatchMethod;
  /** Where to measure the source. The whole of it is still changed. */
  sourceMask?: Mask;
  /** Where to measure the reference. */
  referenceMask?: Mask;
  /** From 0, no change, to 1, the default. Colours go that share of their way, in the method's own space. */
  strength?: number;
  /** Quantiles to match, from 2 to 65,537. The default is 257 for `'lab-ab-quantile'` and 1,025 for `'rgb-quantile'`. */
  knots?: number;
  /** Replaces the matrix step of `'mkl'`, `'mvgd'`, `'hm-mkl-hm'` or `'hm-mvgd-hm'`. */
  solver?: MatchSolver;
  /** Picks the rotations and sampled pixels of `'idt'`: a whole number below 2³², by default 0. */
  seed?: number;
  /**
   * Gives the nearest smooth 3D LUT in place of the match itself. It is a little less close on this picture, but it treats
   * colours that the source lacked gently, and a `.cube` holds it exactly. Use it for a fit that is exported, or applied to
   * other frames. `'mkl'` and `'mvgd'` are smooth already.
   */
  smooth?: boolean;
}

export interface MatchColorsOptions extends FitMatchOptions, OutputOptions {
  /**
   * Restores the source's gradients afterwards, which removes the grain and banding of a strong match. It looks at
   * neighbouring pixels, so no transform can hold it.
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
