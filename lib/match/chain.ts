import type { Handle } from '../../typings/core';
import type { CurveTable } from '../../typings/match';
import { callNative } from '../core/job';
import { createPacer, type TaskOptions } from '../core/task';
import { diagonal } from '../transform/primaries';
import { programFor } from '../transform/programs';
import { createRequest } from '../transform/resolve';
import type { Transform } from '../transform/types';

/** Curves fitted by rank. The program runs them exactly; the tables, one a channel, are what a transform can hold. */
export interface Curves {
  program: Handle<'program'>;
  tables: CurveTable[];
}

/** The steps of a match, in order. */
export type Chain = readonly (Transform | Curves)[];

/** As much as a float holds near white, and half the text of its exact decimal. */
const DECIMALS = 1e8;

/** One curve for all channels, or one each. A shorter one repeats its last entry. */
function interleave(curves: Float32Array[]): Transform {
  const length = Math.max(...curves.map((curve) => curve.length));
  const values = new Array<number>(curves.length * length).fill(0.5);
  for (let c = 0; c < curves.length; c++) {
    const curve = curves[c]!;
    for (let i = 0; i < length; i++)
      values[curves.length * i + c] = Math.round(curve[Math.min(i, curve.length - 1)]! * DECIMALS) / DECIMALS;
  }
  return { type: 'lut1d', channels: curves.length === 1 ? 1 : 3, values };
}

/** Brings each table's range to 0–1. */
function shaperOf(tables: CurveTable[]): Transform[] {
  const each = (map: (table: CurveTable) => number): number[] => [0, 1, 2].map((c) => map(tables[c % tables.length]!));

  if (tables.every(({ low, high, knee }) => low === 0 && high === 1 && knee === 0)) return [];
  if (tables.every(({ knee }) => knee === 0)) {
    const matrix = diagonal(each(({ low, high }) => 1 / (high - low)));
    return [{ type: 'matrix', matrix, offset: each(({ low, high }) => (0 - low) / (high - low)) }];
  }
  // A camera log is straight below its break. Putting that above an evenly spaced table lets one operation serve both kinds.
  const shaper: Transform = {
    type: 'logCamera',
    base: 2,
    linSideSlope: each(({ low, high, knee }) => 1 / (knee || high - low)),
    linSideOffset: each(({ low, high, knee }) => 1 - low / (knee || high - low)),
    logSideSlope: each(({ low, high, knee }) => 1 / Math.log2(1 + (high - low) / (knee || high - low))),
    linSideBreak: each(({ low, high, knee }) => (knee > 0 ? low : high)),
    linearSlope: each(({ low, high }) => 1 / (high - low)),
  };
  return [shaper];
}

export function lutOf(tables: CurveTable[]): Transform[] {
  const lut = interleave(tables.map(({ values }) => values));
  if (!tables[0]!.places?.length) return [...shaperOf(tables), lut];
  // Besides scaling, this matrix keeps OpenColorIO from resampling the two LUTs into one.
  const perEntry = 1 / (Math.max(...tables.map(({ values }) => values.length)) - 1);
  const scale: Transform = { type: 'matrix', matrix: diagonal([perEntry, perEntry, perEntry]) };
  return [...shaperOf(tables), interleave(tables.map(({ places }) => places!)), scale, lut];
}

export function transformOf(chain: Chain): Transform {
  const transforms = chain.flatMap((step) => ('type' in step ? [step] : lutOf(step.tables)));
  return transforms.length === 1 ? transforms[0]! : { type: 'group', transforms };
}

/**
 * Each run of transforms is compiled by itself. Curves are therefore given the very floats that they were fitted on,
 * which matters where they jump.
 */
export async function programOf(chain: Chain, { signal }: TaskOptions): Promise<Handle<'program'>> {
  const programs: Handle<'program'>[] = [];
  const waiting: Transform[] = [];
  const pace = createPacer(signal);
  const compileWaiting = async (): Promise<void> => {
    await pace();
    const request = await createRequest(waiting.splice(0), { signal });
    await pace();
    programs.push((await programFor(request, false, { signal })).handle);
  };
  for (const step of chain) {
    if ('type' in step) {
      waiting.push(step);
    } else {
      if (waiting.length > 0) await compileWaiting();
      programs.push(step.program);
    }
  }
  if (waiting.length > 0 || programs.length === 0) await compileWaiting();
  return programs.reduce((first, second) => callNative('chainPrograms', { first, second }));
}
