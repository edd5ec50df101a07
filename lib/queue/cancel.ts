import type { Queue } from 'bullmq';

import { isTristimError } from '../core/errors';
import type { TaskOptions } from '../core/task';
import { CANCELLED, type Claims } from './claims';
import { withQueue } from './connection';
import { filesOf, type Job, readJob } from './job';
import type { QueueOptions } from './options';

const UNFINISHED = ['waiting', 'prioritized', 'delayed', 'waiting-children', 'active'] as const;

/** A running job cannot be removed, but its worker finds that the outputs are no longer its own. */
export async function cancelJob(id: string, job: Job | undefined, queue: Queue, claims: Claims): Promise<boolean> {
  const record = await queue.getJob(id);
  if (record?.finishedOn !== undefined) return false;
  const time = Math.max(Date.now(), record?.timestamp ?? 0);
  for (const { output } of job ? filesOf(job) : []) {
    const claim = await claims.get(output);
    if (!claim || claim.owner === id || job?.version === 1) await claims.set(output, { owner: CANCELLED, time });
  }
  await queue.remove(id);
  return true;
}

function readIfKnown(data: unknown): Job | undefined {
  try {
    return readJob(data);
  } catch (error) {
    if (!isTristimError(error)) throw error;
    return undefined;
  }
}

/**
 * Cancels every job of a queue that has not ended, whoever submitted it, and returns how many there were. One that is
 * running writes nothing more. This is `tristim queue cancel`.
 */
export function cancelQueue(options: QueueOptions & TaskOptions): Promise<{ cancelled: number }> {
  return withQueue(options, async (queue, claims) => {
    let cancelled = 0;
    for (const id of new Set(await queue.getRanges([...UNFINISHED], 0, -1))) {
      const record = await queue.getJob(id);
      if (record && (await cancelJob(id, readIfKnown(record.data), queue, claims))) cancelled++;
    }
    return { cancelled };
  });
}
