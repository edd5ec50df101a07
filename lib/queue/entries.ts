// Puts jobs into Redis, and takes them out again.
import type { Queue } from 'bullmq';

import { createError } from '../core/errors';
import { createPacer, type TaskOptions } from '../core/task';
import { CANCELLED, type Claims, hashOf, KEPT_SECONDS } from './claims';
import { addFlow } from './connection';
import { flowOf, isSplit, removeEarlierPieces, removePieces } from './flow';
import { filesOf, type Job } from './job';

/** A job that has been submitted. */
export interface Entry {
  job: Job;
  /** The same work has the same id, so submitting twice queues it once. */
  id: string;
  /** When its record in Redis was made. A record that is older belongs to an earlier run. */
  timestamp: number;
}

/** Sending more jobs in one round trip to Redis would block the event loop. */
export const JOBS_A_TRIP = 32;
const BYTES_A_TRIP = 100_000;
/** Redis keeps every job in memory. */
const MOST_BYTES = 2 ** 30;

/** A transient failure is retried three times, after half a second, one second and two seconds. */
const JOB_OPTIONS = {
  attempts: 4,
  backoff: { type: 'exponential', delay: 500 },
  removeOnComplete: { age: KEPT_SECONDS },
  removeOnFail: { age: KEPT_SECONDS },
};

// A transform may hold a whole LUT, and jobs often share one, so each is examined once.
const digests = new WeakMap<object, { hash: string; bytes: number }>();

function digestOf({ transform, ...rest }: Job): { id: string; bytes: number } {
  if (!digests.has(transform)) {
    const json = JSON.stringify(transform);
    digests.set(transform, { hash: hashOf(json), bytes: json.length });
  }
  const { hash, bytes } = digests.get(transform)!;
  const json = JSON.stringify({ ...rest, transform: hash });
  return { id: `job-${hashOf(json)}`, bytes: json.length + bytes };
}

export async function checkWeight(jobs: readonly Job[], { signal }: TaskOptions): Promise<void> {
  let total = 0;
  const pace = createPacer(signal);
  for (const job of jobs) {
    if ((total += digestOf(job).bytes) > MOST_BYTES)
      throw createError(
        'ERR_LIMIT',
        `${jobs.length} jobs would take over 1 GiB of Redis, since each holds its transform; give a large LUT as a file, or submit fewer at a time`,
      );
    await pace();
  }
}

export function* inTrips(jobs: readonly Job[]): Generator<Job[]> {
  let [trip, bytes]: [Job[], number] = [[], 0];
  for (const job of jobs) {
    bytes += digestOf(job).bytes;
    if (trip.push(job) < JOBS_A_TRIP && bytes < BYTES_A_TRIP) continue;
    yield trip;
    [trip, bytes] = [[], 0];
  }
  if (trip.length > 0) yield trip;
}

async function prepare(job: Job, queue: Queue, claims: Claims): Promise<Entry & { isQueued: boolean }> {
  const { id } = digestOf(job);
  const time = Date.now();
  await Promise.all(filesOf(job).map(({ output }) => claims.set(output, { owner: id, time })));
  const earlier = await queue.getJob(id);
  if (earlier && earlier.finishedOn === undefined) return { job, id, timestamp: earlier.timestamp, isQueued: true };
  // The record of an earlier run would otherwise be mistaken for this one. Its pieces are left, since a running one
  // would prevent the removal.
  if (earlier) await queue.remove(id, { removeChildren: false });
  if (job.kind === 'video') await removeEarlierPieces(job.output);
  return { job, id, timestamp: time, isQueued: false };
}

/** Claims each job's outputs, and queues the job unless it is already waiting or running. */
export async function enqueue(jobs: readonly Job[], queue: Queue, claims: Claims): Promise<Entry[]> {
  const entries = await Promise.all(jobs.map((job) => prepare(job, queue, claims)));
  await queue.addBulk(
    entries
      .filter(({ job }) => !isSplit(job))
      .map(({ job, id, timestamp }) => ({
        name: 'grade',
        data: job,
        opts: { ...JOB_OPTIONS, jobId: id, timestamp },
      })),
  );
  for (const { job, id, timestamp, isQueued } of entries)
    if (isSplit(job) && !isQueued) await addFlow(queue, flowOf(job, id, timestamp, queue.name, JOB_OPTIONS));
  return entries;
}

/** Cancels a job. A running job cannot be removed, but its worker will find that it no longer owns the outputs. */
export async function cancelJob(id: string, job: Job | undefined, queue: Queue, claims: Claims): Promise<boolean> {
  const record = await queue.getJob(id);
  if (record?.finishedOn !== undefined) return false;
  const time = Math.max(Date.now(), record?.timestamp ?? 0);
  for (const { output } of job ? filesOf(job) : []) {
    const claim = await claims.get(output);
    if (!claim || claim.owner === id || job?.version === 1) await claims.set(output, { owner: CANCELLED, time });
  }
  if (isSplit(job)) await record?.removeUnprocessedChildren();
  const isRemoved = (await queue.remove(id, { removeChildren: false })) === 1;
  if (isSplit(job) && record && isRemoved) await removePieces(job.output, record.timestamp);
  return true;
}
