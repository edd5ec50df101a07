import type { NativeTransform } from '../../typings/transform';
import { checkNumber } from '../core/check';
import { createPacer, type TaskOptions } from '../core/task';
import type { GivenTable } from './fields';
import { partsOf } from './normalize';

/** A table of up to 17³ points is copied synchronously, before the caller can run again. */
const VALUES_A_RUN = 3 * 17 ** 3;

function copyRun({ name, values }: GivenTable, copy: Float32Array, start: number): void {
  const end = Math.min(start + VALUES_A_RUN, copy.length);
  for (let i = start; i < end; i++) {
    const entry = values[i];
    copy[i] = typeof entry === 'number' && Number.isFinite(entry) ? entry : checkNumber(`${name}[${i}]`, entry);
  }
}

/**
 * Checks the numbers of a normalised transform's inline LUTs, and puts copies in their place, so that the caller may
 * edit its arrays once the call has resolved.
 */
export async function copyTables(transform: NativeTransform, { signal }: TaskOptions): Promise<void> {
  const pace = createPacer(signal);
  let copied = 0;
  for (const part of partsOf(transform)) {
    const given = part.values as GivenTable | undefined;
    if (!given) continue;
    const copy = (part.values = new Float32Array(given.values.length));
    for (let start = 0; start < copy.length; start += VALUES_A_RUN) {
      if (copied >= VALUES_A_RUN) await pace();
      copyRun(given, copy, start);
      copied += Math.min(VALUES_A_RUN, copy.length - start);
    }
  }
}
