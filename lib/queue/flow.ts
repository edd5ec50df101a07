// A video that is split into pieces is a BullMQ flow. A child job encodes each piece, and the parent job joins them.
import { readdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';

import type { FlowJob, Job as QueuedJob, JobsOptions } from 'bullmq';

import { type AccessOptions, isPathAllowed } from '../core/access';
import { hashOf } from './claims';
import { type Job, JOB_VERSION, type PieceJob, type VideoJob } from './job';

export type SplitJob = VideoJob & Required<Pick<VideoJob, 'pieces'>>;

export function isSplit(job: Job | undefined): job is SplitJob {
  return job?.kind === 'video' && job.pieces !== undefined;
}

function folderPrefix(output: string): string {
  return `.tristim-pieces-${hashOf(output).slice(0, 16)}-`;
}

/**
 * Returns the folder of a video's pieces, which is beside its output because every worker can write there.
 *
 * @param run - The timestamp of the video's job, which tells one submission of it from the next.
 */
export function piecesFolder(output: string, run: number): string {
  return join(dirname(output), folderPrefix(output) + Math.trunc(run).toString(36));
}

/**
 * Another worker may still be writing there. If the removal fails for that reason, that worker removes the folder when
 * it stops.
 */
function removeFolder(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true, maxRetries: 2 }).catch(() => undefined);
}

export async function removePieces(output: string, run: number, { allowFiles }: AccessOptions = {}): Promise<void> {
  const folder = piecesFolder(output, run);
  if (await isPathAllowed(folder, allowFiles)) await removeFolder(folder);
}

/** Removes the pieces that earlier jobs for this output left behind, as happens when Redis loses them. */
export async function removeEarlierPieces(output: string): Promise<void> {
  const [folder, prefix] = [dirname(output), folderPrefix(output)];
  for (const name of await readdir(folder).catch(() => []))
    if (name.startsWith(prefix)) await removeFolder(join(folder, name));
}

/** A piece that fails wakes the video's job at once, which reports it and takes the other pieces off the queue. */
export function flowOf(job: SplitJob, id: string, run: number, queueName: string, options: JobsOptions): FlowJob {
  const { input, output } = job;
  const children = job.pieces.map((_, index) => ({
    name: 'piece',
    queueName,
    data: { version: JOB_VERSION, kind: 'piece', input, output, run, index } satisfies PieceJob,
    opts: { ...options, jobId: `${id}-${run}-${index}`, continueParentOnFailure: true },
  }));
  return { name: 'grade', queueName, data: job, opts: { ...options, jobId: id, timestamp: run }, children };
}

/** Returns how much of a video's work is done, from 0 to 1. Joining counts as one more piece. */
export async function shareDone(job: SplitJob, record: QueuedJob): Promise<number> {
  const { processed = 0 } = await record.getDependenciesCount({ processed: true });
  return Math.min(processed, job.pieces.length) / (job.pieces.length + 1);
}
