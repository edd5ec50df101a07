import type { Job as QueuedJob } from 'bullmq';

import type { TaskOptions } from '../core/task';
import { withQueue } from './connection';
import type { JobFile } from './job';
import type { QueueOptions } from './options';
import { decodeFailure } from './outcome';
import type { Failure } from './types';

/** The counts are of jobs. A job is a picture, some frames of a sequence, or a piece of a video. */
export interface QueueStatus {
  /** How many are connected. It is absent if the server does not say. */
  workers?: number;
  waiting: number;
  active: number;
  /** Jobs that have ended are kept for a week. */
  completed: number;
  failed: number;
  /** The latest twenty, newest first. */
  failures: { input: string; output: string; error: Failure }[];
}

const MOST_FAILURES = 20;

function describeFailure({ data, failedReason }: QueuedJob): QueueStatus['failures'][number] {
  const { input, output } = (data ?? {}) as Partial<JobFile>;
  return { input: String(input), output: String(output), error: decodeFailure(failedReason) };
}

/** Counts a queue's workers and jobs, and lists its latest failures. This is `tristim queue status`. */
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
