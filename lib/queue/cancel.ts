import { isTristimError } from '../core/errors';
import type { TaskOptions } from '../core/task';
import { withQueue } from './connection';
import { cancelJob } from './entries';
import type { Job } from './job';
import type { QueueOptions } from './options';
import { isPiece, readJob } from './read-job';

const UNFINISHED = ['waiting', 'prioritized', 'delayed', 'waiting-children', 'active'] as const;

function readIfKnown(data: unknown): Job | undefined {
  try {
    return readJob(data);
  } catch (error) {
    if (!isTristimError(error)) throw error;
    return undefined;
  }
}

/**
 * Cancels every job of a queue that has not ended, whoever submitted it, and returns how many there were. A video counts
 * once, however many pieces it has. A job that is running writes nothing more. This is `tristim queue cancel`.
 */
export function cancelQueue(options: QueueOptions & TaskOptions): Promise<{ cancelled: number }> {
  return withQueue(options, async (queue, claims) => {
    let cancelled = 0;
    for (const id of new Set(await queue.getRanges([...UNFINISHED], 0, -1))) {
      const record = await queue.getJob(id);
      // A piece goes with its video.
      if (record && !isPiece(record.data) && (await cancelJob(id, readIfKnown(record.data), queue, claims)))
        cancelled++;
    }
    return { cancelled };
  });
}
