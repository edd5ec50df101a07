import type { Job as QueuedJob } from 'bullmq';

import type { TaskOptions } from '../core/task';
import { withQueue } from './connection';
import type { JobFile } from './job';
import type { QueueOptions } from './options';
import { decodeFailure } from './outcome';
import type { Failure } from './types';

/** A queue's workers and jobs. A job is one picture, some frames of a sequence, or one piece of a video. */
export interface QueueStatus {
  /** The number of connected workers. It is absent if the server does not report it. */
  workers?: number;
  waiting: number;
  active: number;
  /** The number of completed jobs. Completed and failed jobs are kept for a week. */
  completed: number;
  failed: number;
  /** The latest 20 failures, newest first. */
  failures: { input: string; output: string; error: Failure }[];
}

const MOST_FAILURES = 20;

function describeFailure({ data, failedReason }: QueuedJob): QueueStatus['failures'][number] {
  const { input, output } = (data ?? {}) as Partial<JobFile>;
  return { input: String(input), output: String(output), error: decodeFailure(failedReason) };
}

/** Counts a queue's workers and jobs, and lists its latest failures. This is what `tristim queue status` prints. */
export function queueStatus(options: QueueOptions & TaskOptions): Promise<QueueStatus> {
  return withQueue(options, async (queue) => ({
    workers: await queue.getWorkersCount().catch(() => undefined),
    waiting: await queue.getJobCountByTypes('waiting', 'prioritized', 'delayed', 'waiting-children'),
    active: await queue.getActiveCount(),
    completed: await queue.getCompletedCount(),
    failed: await queue.getFailedCount(),
    failures: (await queue.getFailed(0, MOST_FAILURES - 1)).map(describeFailure),
  }));
}
