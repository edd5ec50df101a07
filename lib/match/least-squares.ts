import { setImmediate } from 'node:timers/promises';

import { createPacer, type TaskOptions } from '../core/task';

/** Must give as many errors each time, and take no more than a millisecond or so. */
export type Residuals = (parameters: readonly number[]) => Float64Array;

const MOST_ITERATIONS = 60;
const PROBE_STEP = 1e-5;
const LEAST_GAIN = 1e-4;
const MOST_DAMPING = 1e8;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i]! * b[i]!;
  return sum;
}

/** Gauss-Jordan elimination, which needs no pivoting on a positive definite system. Each row ends in its right side. */
function solve(rows: number[][]): number[] {
  rows.forEach((pivot, p) => {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[p]! / pivot[p]!;
      for (let i = p; i < row.length; i++) row[i]! -= factor * pivot[i]!;
    }
  });
  return rows.map((row, i) => row.at(-1)! / row[i]!);
}

/**
 * The parameters near `start` with the least sum of squared residuals, none below its entry in `floors`.
 *
 * @see Marquardt, "An algorithm for least-squares estimation of nonlinear parameters", 1963.
 */
export async function minimizeSquares(
  residualsOf: Residuals,
  start: readonly number[],
  floors: readonly number[],
  { signal }: TaskOptions,
): Promise<readonly number[]> {
  const pace = createPacer(signal);
  let best = start;
  // The caller has had part of this turn already, and the first evaluation is the slowest.
  await setImmediate();
  let residuals = residualsOf(best);
  let damping = 1e-3;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const slopes: Float64Array[] = [];
    for (const [p, value] of best.entries()) {
      await pace();
      const slope = residualsOf(best.with(p, value + PROBE_STEP));
      for (let i = 0; i < slope.length; i++) slope[i] = (slope[i]! - residuals[i]!) / PROBE_STEP;
      // One that is pressed against its floor stays there, and must not bend the others' step.
      slopes.push(value <= floors[p]! && dot(slope, residuals) > 0 ? slope.fill(0) : slope);
    }
    const normal: number[][] = [];
    for (const slope of slopes) {
      await pace();
      normal.push([...slopes.map((other) => dot(slope, other)), -dot(slope, residuals)]);
    }

    const error = dot(residuals, residuals);
    for (; ; damping *= 8) {
      if (damping > MOST_DAMPING) return best;
      await pace();
      const step = solve(normal.map((row, i) => row.with(i, row[i]! + damping * (row[i]! + 1e-6))));
      const trial = best.map((value, p) => Math.max(value + step[p]!, floors[p]!));
      const trialResiduals = residualsOf(trial);
      if (!(dot(trialResiduals, trialResiduals) < error)) continue;
      [best, residuals] = [trial, trialResiduals];
      break;
    }
    damping /= 8;
    if (error - dot(residuals, residuals) < LEAST_GAIN * error) break;
  }
  return best;
}
