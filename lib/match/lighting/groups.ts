import { runJob } from '../../core/job';
import type { TaskOptions } from '../../core/task';
import { FEATURE_COUNT } from './features';

const RADIUS = 5;
/** This is about one just noticeable difference. */
const LEAST_DEVIATION = 1;

function groupingRule(
  k: number | 'radius' | 'bic',
  sensitivity: number,
  rowCount: number,
): { radius: number } | { leastDeviation: number } | { count: number } {
  if (k === 'radius') return { radius: RADIUS / sensitivity };
  if (k === 'bic') return { leastDeviation: LEAST_DEVIATION / sensitivity };
  return { count: Math.min(k, rowCount) };
}

/** Lists the rows of each group, the largest group first. Distances between rows are in ΔE76. */
export async function groupRows(
  rows: number[][],
  k: number | 'radius' | 'bic',
  sensitivity: number,
  task: TaskOptions,
): Promise<number[][]> {
  const dimensions = rows[0]!.length;
  const features = new Float32Array(rows.length * dimensions);
  rows.forEach((row, i) => features.set(row, i * dimensions));
  const rule = groupingRule(k, sensitivity, rows.length);
  const groups = new Map<number, number[]>();
  (await runJob('groupRows', { features, dimensions, ...rule }, task)).forEach((label, row) => {
    if (!groups.has(label)) groups.set(label, []);
    groups.get(label)!.push(row);
  });
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

/** Scales features so that the distance between two pictures is the RMS of their corners' ΔE76. */
export function inDeltaE(features: number[]): number[] {
  return features.map((value, i) => value / (i % 3 === 0 ? 2.55 : 1) / Math.sqrt(FEATURE_COUNT / 6));
}
