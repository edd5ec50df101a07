import { type TaskOptions, throwIfAborted } from '../core/task';
import { withQueue } from './connection';
import { cancelJob, checkWeight, inTrips } from './entries';
import { filesOf, type Job } from './job';
import { Ledger } from './ledger';
import type { QueueOptions } from './options';
import type { Batch } from './types';
import { Watch } from './waiting';

/** @param protectedFiles - Further files that no output may overwrite. */
export async function submitJobs(
  jobs: readonly Job[],
  protectedFiles: readonly string[],
  options: QueueOptions & TaskOptions,
): Promise<Batch> {
  const { redis, name } = options;
  await checkWeight(jobs, options);
  const ledger = new Ledger([...protectedFiles, ...jobs.flatMap(filesOf).map(({ input }) => input)]);
  await withQueue(options, async (queue, claims) => {
    let submitted = 0;
    for (const trip of inTrips(jobs)) {
      throwIfAborted(options.signal);
      await ledger.submit(
        trip.map((job) => ({ job, places: ledger.add(job), losses: 0 })),
        queue,
        claims,
      );
      options.onProgress?.((submitted += trip.length) / jobs.length);
    }
  });

  // Two calls of `wait` at once must not both submit a lost job again, so they take turns.
  let turn: Promise<unknown> = Promise.resolve();
  return {
    files: [...ledger.files],
    wait: (task = {}) =>
      withQueue({ ...task, redis, name }, (queue, claims) => {
        const waiting = turn.then(() => new Watch(ledger, queue, claims, task).run());
        turn = waiting.catch(() => undefined);
        return waiting;
      }),
    cancel: (task = {}) =>
      withQueue({ ...task, redis, name }, async (queue, claims) => {
        for (const { id, job } of [...ledger.open].reverse()) await cancelJob(id, job, queue, claims);
      }),
  };
}
