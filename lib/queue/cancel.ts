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
 * Cancels every unfinished job in a queue, whoever submitted it, and returns the number cancelled. A video counts once,
 * however many pieces it has. A running job writes nothing more. This is what `tristim queue cancel` runs.
 */
export function cancelQueue(options: QueueOptions & TaskOptions): Promise<{ cancelled: number }> {
  return withQueue(options, async (queue, claims) => {
    let cancelled = 0;
    for (const id of new Set(await queue.getRanges([...UNFINISHED], 0, -1))) {
      const record = await queue.getJob(id);
      // A piece is cancelled along with its video.
      if (record && !isPiece(record.data) && (await cancelJob(id, readIfKnown(record.data), queue, claims)))
        cancelled++;
    }
    return { cancelled };
  });
}
