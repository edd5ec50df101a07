import { setImmediate } from 'node:timers/promises';

import type { Handle } from '../../typings/core';
import type { CurveTable } from '../../typings/match';
import { callNative } from '../core/job';
import { createPacer, type TaskOptions } from '../core/task';
import { programFor } from '../transform/programs';
import { createRequest } from '../transform/resolve';
import type { Transform } from '../transform/types';
import { lutsOf } from './luts';

/**
 * Curves that were fitted by rank. `program` runs them, and `tables` holds one per channel for storing in a transform.
 */
export interface Curves {
  program: Handle<'program'>;
  tables: CurveTable[];
}

/** The steps of a match, in order. */
export type Chain = readonly (Transform | Curves)[];

export async function transformOf(chain: Chain, { signal }: TaskOptions): Promise<Transform> {
  const transforms: Transform[] = [];
  const pace = createPacer(signal);
  for (const step of chain) transforms.push(...('type' in step ? [step] : await lutsOf(step.tables, pace)));
  return transforms.length > 1 ? { type: 'group', transforms } : (transforms[0] ?? { type: 'matrix' });
}

/**
 * Compiles a chain. Each run of transforms is compiled separately, so that curves get exactly the floats that they were
 * fitted on. That matters where a curve jumps.
 */
export async function programOf(chain: Chain, { signal }: TaskOptions): Promise<Handle<'program'>> {
  const programs: Handle<'program'>[] = [];
  const waiting: Transform[] = [];
  const compileWaiting = async (): Promise<void> => {
    // Checking many LUTs takes milliseconds, and so does passing them to the addon, so the event loop gets a turn
    // before each.
    const pause = waiting.some(({ type }) => type === 'lut1d') ? setImmediate : () => undefined;
    await pause();
    const request = await createRequest(waiting.splice(0), { signal });
    await pause();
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
