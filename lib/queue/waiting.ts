// Waits for a batch's jobs to finish. A file counts as done only when a worker has reported it.
import { setTimeout } from 'node:timers/promises';

import type { Job as QueuedJob, Queue } from 'bullmq';

import { warn } from '../core/task';
import { type Claims, explainClaim } from './claims';
import { JOBS_A_TRIP } from './entries';
import { isSplit, removePieces, shareDone } from './flow';
import type { Ledger, OpenJob } from './ledger';
import { decodeFailure, reportOf } from './outcome';
import type { BatchFile, WaitOptions } from './types';

const POLL_MS = 100;
/** A worker that was started along with the batch gets this long to connect. */
const WORKER_PATIENCE_MS = 3000;
/** If Redis loses a job this many times, it must be evicting keys. */
const MOST_LOSSES = 3;

export class Watch {
  /** True if a job was lost since all jobs were last checked. */
  #hasLost = false;
  /** The fraction that is done of each video that is split into pieces. */
  readonly #shares = new Map<OpenJob, number>();

  constructor(
    private readonly ledger: Ledger,
    private readonly queue: Queue,
    private readonly claims: Claims,
    private readonly options: WaitOptions,
  ) {}

  #collect(open: OpenJob, record: QueuedJob): void {
    const { files } = this.ledger;
    const { outcomes, warnings } = reportOf(record);
    for (const warning of warnings) warn(this.options, warning);
    for (const [i, place] of open.places.entries()) {
      const { status, error } = outcomes[i] ?? {};
      if (status === 'done' || status === 'skipped') files[place] = { ...files[place]!, status };
      else this.ledger.fail(place, error ?? decodeFailure(record.failedReason || 'no worker said that it was done'));
    }
  }

  /** Handles a job of which Redis has no record. Its claim shows whether somebody removed it or Redis lost it. */
  async #recover(open: OpenJob): Promise<void> {
    const claim = await this.claims.get(open.job.output);
    let message: string | undefined;
    if (open.losses >= MOST_LOSSES)
      message = 'Redis keeps losing its job; set maxmemory-policy to noeviction, and turn persistence on';
    if (claim && claim.time >= open.timestamp)
      message = claim.owner === open.id ? 'its job was removed from the queue' : explainClaim(claim);
    if (message !== undefined) {
      for (const place of open.places) this.ledger.fail(place, { code: 'ERR_QUEUE', message });
      return;
    }
    if (!this.#hasLost && open.losses === 0)
      warn(
        this.options,
        'Redis has lost jobs, as it does when it restarts without persistence, so they are submitted again',
      );
    this.#hasLost = true;
    await this.ledger.submit([{ ...open, losses: open.losses + 1 }], this.queue, this.claims);
  }

  async #look(open: OpenJob): Promise<void> {
    const state = await this.queue.getJobState(open.id);
    if (state === 'waiting-children' && isSplit(open.job)) {
      const video = await this.queue.getJob(open.id);
      if (video) this.#shares.set(open, await shareDone(open.job, video));
    }
    if (state !== 'completed' && state !== 'failed' && state !== 'unknown') return;
    const record = await this.queue.getJob(open.id);
    // Somebody has just submitted the same job again.
    if (record && record.finishedOn === undefined && state !== 'unknown') return;
    if (record?.finishedOn !== undefined && record.timestamp >= open.timestamp) this.#collect(open, record);
    else await this.#recover(open);
    // No worker cleans up after a job that was removed, or that killed too many of them.
    if (isSplit(open.job)) await removePieces(open.job.output, open.timestamp);
    this.#shares.delete(open);
    this.ledger.open.delete(open);
    for (const place of open.places) {
      const file = this.ledger.files[place]!;
      if (file.status !== 'queued') this.options.onFile?.(file);
    }
  }

  /** Returns true if every job that it looked at had ended. */
  async #poll(): Promise<boolean> {
    const jobs = [...this.ledger.open];
    // Workers take jobs in order, so only the first few can have ended. After a loss, any may be gone.
    const first = jobs.slice(0, JOBS_A_TRIP);
    await Promise.all(first.map((open) => this.#look(open)));
    for (let at = JOBS_A_TRIP; this.#hasLost && at < jobs.length; at += JOBS_A_TRIP)
      await Promise.all(jobs.slice(at, at + JOBS_A_TRIP).map((open) => this.#look(open)));
    this.#hasLost = false;
    return first.every((open) => !this.ledger.open.has(open));
  }

  /** Some hosted servers do not allow workers to be counted. */
  async #hasNoWorker(): Promise<boolean> {
    return (await this.queue.getWorkersCount().catch(() => undefined)) === 0;
  }

  async run(): Promise<BatchFile[]> {
    const { ledger, options } = this;
    let [ended, quietSince, hasWarned] = [0, performance.now(), false];
    while (ledger.open.size > 0) {
      const asked = performance.now();
      const isBehind = await this.#poll();
      let count = ledger.files.filter(({ status }) => status !== 'queued').length;
      for (const share of this.#shares.values()) count += share;
      if (count > ended) {
        [ended, quietSince, hasWarned] = [count, performance.now(), false];
        options.onProgress?.(count / ledger.files.length);
      } else if (!hasWarned && performance.now() - quietSince > WORKER_PATIENCE_MS) {
        hasWarned = await this.#hasNoWorker();
        quietSince = performance.now();
        if (hasWarned)
          warn(
            options,
            `no worker is connected to the queue "${this.queue.name}", so the jobs are waiting; start one with tristim worker`,
          );
      }
      // Redis searches the whole queue for a waiting job, so a long queue is polled less often.
      const rest = Math.min(Math.max(POLL_MS, 10 * (performance.now() - asked)), 20 * POLL_MS);
      if (!isBehind) await setTimeout(rest, undefined, { signal: options.signal });
    }
    return [...ledger.files];
  }
}
