import { setTimeout } from 'node:timers/promises';

import type { Queue } from 'bullmq';

import { createError, type ErrorCode, isTristimError } from '../core/errors';
import { checkOutputPath, statIfPresent } from '../core/files';
import { type TaskOptions, throwIfAborted } from '../core/task';
import { digestOf } from '../transform/digest';
import { type QueueOptions, withQueue } from './connection';
import type { Job } from './job';

export interface BatchFile {
  input: string;
  output: string;
  /** `'skipped'` means that the output was already there. */
  status: 'queued' | 'done' | 'skipped' | 'failed';
  error?: { code: ErrorCode; message: string };
}

export interface Batch {
  /** In the order given, as they stood when they were submitted. */
  files: readonly BatchFile[];
  /** Resolves once no file is still queued. Aborting stops the waiting, and leaves the jobs. */
  wait(options?: TaskOptions): Promise<BatchFile[]>;
}

const JOBS_A_TRIP = 200;
const POLL_MS = 100;
const KEPT = { age: 7 * 24 * 3600 };

/** BullMQ keeps only the text of a failure, so the code travels in front of it. */
export function encodeFailure(error: { code: ErrorCode; message: string }): string {
  return `${error.code} ${error.message}`;
}

function decodeFailure(reason: string): BatchFile['error'] {
  const error = { code: reason.split(' ', 1)[0], message: reason.slice(reason.indexOf(' ') + 1) };
  return isTristimError(error) ? error : { code: 'ERR_QUEUE', message: reason };
}

/** The same work has the same id, so submitting twice queues it once. */
function idOf(job: Job): string {
  return `job-${Buffer.from(digestOf(job), 'base64').toString('hex')}`;
}

async function stateOf(queue: Queue, id: string, file: BatchFile): Promise<BatchFile> {
  const state = await queue.getJobState(id);
  if (state === 'completed' || (state === 'unknown' && (await statIfPresent(file.output))))
    return { ...file, status: 'done' };
  if (state !== 'failed' && state !== 'unknown') return file;
  const reason = (await queue.getJob(id))?.failedReason ?? 'its job was removed from the queue';
  return { ...file, status: 'failed', error: decodeFailure(reason) };
}

async function waitFor(
  queue: Queue,
  submitted: readonly BatchFile[],
  ids: string[],
  { signal, onProgress }: TaskOptions,
): Promise<BatchFile[]> {
  const files = [...submitted];
  let open = [...files.keys()].filter((i) => files[i]!.status === 'queued');
  while (open.length > 0) {
    // Workers take jobs in order, so only the first few can have ended.
    const due = open.slice(0, JOBS_A_TRIP);
    await Promise.all(due.map(async (i) => (files[i] = await stateOf(queue, ids[i]!, files[i]!))));
    const before = open.length;
    open = open.filter((i) => files[i]!.status === 'queued');
    if (open.length < before) onProgress?.(1 - open.length / files.length);
    else await setTimeout(POLL_MS, undefined, { signal });
  }
  return files;
}

async function screen(job: Job, owners: Map<string, string>, inputs: readonly string[]): Promise<BatchFile> {
  const { input, output } = job;
  try {
    const owner = owners.get(output);
    if (owner !== undefined) throw createError('ERR_FILE_EXISTS', `${output} is already the output of ${owner}`);
    owners.set(output, input);
    await checkOutputPath(output, { force: true, inputs });
    // Outputs appear whole or not at all, so one that is there is finished.
    return { input, output, status: !job.force && (await statIfPresent(output)) ? 'skipped' : 'queued' };
  } catch (error) {
    if (!isTristimError(error)) throw error;
    return { input, output, status: 'failed', error: { code: error.code, message: error.message } };
  }
}

/** `spared` are further files that no output may replace. */
export async function submitJobs(
  jobs: readonly Job[],
  spared: readonly string[],
  options: QueueOptions & TaskOptions,
): Promise<Batch> {
  const { redis, name } = options;
  const inputs = [...spared, ...jobs.map(({ input }) => input)];
  const owners = new Map<string, string>();
  const files: BatchFile[] = [];
  const ids: string[] = [];

  await withQueue(options, async (queue) => {
    for (let first = 0; first < jobs.length; first += JOBS_A_TRIP) {
      throwIfAborted(options.signal);
      const some = jobs.slice(first, first + JOBS_A_TRIP);
      files.push(...(await Promise.all(some.map((job) => screen(job, owners, inputs)))));
      ids.push(...some.map(idOf));
      const entries = some
        .map((data, i) => ({
          name: 'grade',
          data,
          opts: { jobId: ids[first + i]!, removeOnComplete: KEPT, removeOnFail: KEPT },
        }))
        .filter((_, i) => files[first + i]!.status === 'queued');
      // The record of an earlier run would otherwise stand in for this one.
      await Promise.all(
        entries.map(async ({ opts: { jobId } }) => {
          if (['completed', 'failed'].includes(await queue.getJobState(jobId))) await queue.remove(jobId);
        }),
      );
      await queue.addBulk(entries);
    }
  });
  return {
    files,
    wait: (task = {}) => withQueue({ ...task, redis, name }, (queue) => waitFor(queue, files, ids, task)),
  };
}
