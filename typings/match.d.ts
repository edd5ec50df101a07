import type { NativeImage } from './core';

export interface MatchJobs {
  /** With white at 1. The covariance is row-major, with the divisor N − 1. */
  measureMoments(args: { image: NativeImage; mask?: object }): { count: number; mean: number[]; covariance: number[] };
}

export interface MatchCalls {
  solveMkl(args: { source: number[]; reference: number[] }): number[];
}
