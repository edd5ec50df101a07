// One worker's attempt at one job. It writes an output only while it holds both the job's lock and the output's claim.
import { hostname } from 'node:os';

import type { Job as QueuedJob } from 'bullmq';

import type { AccessOptions } from '../core/access';
import { codeOf, createError, isTristimError, messageOf } from '../core/errors';
import { statFile, statIfPresent, withOutputFile } from '../core/files';
import { warn, type WarningOptions } from '../core/task';
import { Workspace } from '../grade/workspace';
import { type Claims, explainClaim } from './claims';
import { loadDrivers } from './connection';
import { filesOf, type Job, type JobFile, readJob } from './job';
import { encodeFailure, type Outcome, type Report, reportOf } from './outcome';
import { checkAllowed, perform } from './perform';
import type { BatchFile, Failure } from './types';

export interface AttemptSettings extends WarningOptions, AccessOptions {
  claims: Claims;
  lockDuration: number;
  onFile?: (file: BatchFile) => void;
}

class LostLock extends Error {}

/** Long work asks this often whether it is still wanted. */
const CHECK_MS = 2000;
const MOST_WARNINGS = 20;

/** A shared disk may be away for a moment, or not yet show a new file. A refusal of ours has no `cause`. */
function mayPass(error: unknown): boolean {
  if (!isTristimError(error)) return false;
  if (error.code === 'ERR_FILE_ACCESS') return codeOf(error.cause) !== undefined;
  return error.code === 'ERR_FILE_NOT_FOUND' || error.code === 'ERR_OUT_OF_MEMORY';
}

function failureOf(error: unknown): Failure {
  const host = hostname();
  return {
    code: isTristimError(error) ? error.code : 'ERR_INTERNAL',
    message: `${messageOf(error)} (on ${host})`,
    host,
  };
}

export class Attempt {
  readonly #report: Report;
  readonly #workspace = new Workspace();

  constructor(
    private readonly queued: QueuedJob,
    private readonly token: string,
    private readonly settings: AttemptSettings,
  ) {
    this.#report = reportOf(queued);
  }

  /** Renews the lock, so that it is sure to last for what comes next. */
  async #holdLock(): Promise<void> {
    const renewed = await this.queued.extendLock(this.token, this.settings.lockDuration).catch(() => 0);
    if (renewed !== 1) throw new LostLock(`this worker lost its lock on ${this.queued.id!}, and wrote nothing more`);
  }

  async #note(index: number, outcome: Outcome): Promise<void> {
    await this.#holdLock();
    this.#report.outcomes[index] = outcome;
    await this.queued.updateProgress(this.#report);
  }

  async #checkClaim(job: Job, { output }: JobFile): Promise<void> {
    const claim = await this.settings.claims.get(output);
    if (!claim || claim.owner === this.queued.id) return;
    // Jobs of version 1 make no claims, so they give way only to one that was made after them.
    if (job.version === 1 && claim.time < this.queued.timestamp) return;
    throw createError('ERR_QUEUE', `${output} was not written, because ${explainClaim(claim)}`);
  }

  /** A grade that was made without the queue is newer than this job too, if it was written after the job was submitted. */
  async #checkStillWanted(job: Job, file: JobFile): Promise<void> {
    const { output, replaces = Infinity } = file;
    await this.#checkClaim(job, file);
    const modified = (await statIfPresent(output))?.mtimeMs ?? 0;
    if (job.force && modified > replaces && !(await this.settings.claims.wasWrittenByWorker(output, modified)))
      throw createError('ERR_FILE_EXISTS', `${output} was written after this job was submitted, and is left as it is`);
  }

  #warn(message: string): void {
    const { warnings } = this.#report;
    if (warnings.length < MOST_WARNINGS && !warnings.includes(message)) warnings.push(message);
    warn(this.settings, message);
  }

  async #write(job: Job, file: JobFile, index: number): Promise<void> {
    const stop = new AbortController();
    const check = (): Promise<void> => this.#holdLock().then(() => this.#checkClaim(job, file));
    const timer = setInterval(() => void check().catch((error: unknown) => stop.abort(error)), CHECK_MS);
    const { signal } = stop;
    try {
      await withOutputFile(file.output, { force: job.force, inputs: [file.input] }, async (temporary) => {
        const rename = (text: string): string => text.replaceAll(temporary, file.output);
        const options = {
          signal,
          allowFiles: this.settings.allowFiles,
          onWarning: (text: string) => this.#warn(rename(text)),
        };
        await perform(job, file, temporary, this.#workspace, options).catch((error: unknown) => {
          if (signal.aborted) throw signal.reason;
          throw isTristimError(error) ? createError(error.code, rename(error.message), error.cause) : error;
        });
        const { mtimeMs: modified } = await statFile(temporary);
        await this.#checkStillWanted(job, file);
        await this.#note(index, { status: 'publishing', modified });
        await this.settings.claims.noteWritten(file.output, modified);
        await this.#holdLock();
      });
    } finally {
      clearInterval(timer);
    }
  }

  async #gradeFile(job: Job, file: JobFile, index: number): Promise<Outcome> {
    await checkAllowed(file, this.settings);
    const existing = await statIfPresent(file.output);
    // An earlier worker died between writing the file and saying so.
    if (existing && existing.mtimeMs === this.#report.outcomes[index]?.modified) return { status: 'done' };
    if (existing?.isFile() && !job.force && this.queued.attemptsStarted > 1) return { status: 'skipped' };
    await this.#checkStillWanted(job, file);
    await this.#write(job, file, index);
    return { status: 'done' };
  }

  /** Returns the failures that end the job. One that may pass is thrown, after the other files, if there are tries left. */
  async #gradeFiles(job: Job): Promise<Failure[]> {
    const { attemptsMade, opts } = this.queued;
    let passing: unknown;
    for (const [index, file] of filesOf(job).entries()) {
      if ((this.#report.outcomes[index]?.status ?? 'publishing') !== 'publishing') continue;
      let outcome: Outcome;
      try {
        outcome = await this.#gradeFile(job, file, index);
      } catch (error) {
        if (error instanceof LostLock) throw error;
        if (mayPass(error) && attemptsMade + 1 < (opts.attempts ?? 1)) {
          passing = error;
          continue;
        }
        outcome = { status: 'failed', error: failureOf(error) };
      }
      await this.#note(index, outcome);
      this.settings.onFile?.({ input: file.input, output: file.output, ...outcome } as BatchFile);
    }
    if (passing !== undefined) throw new Error(encodeFailure(failureOf(passing)));
    return this.#report.outcomes.flatMap((outcome) => outcome?.error ?? []);
  }

  /** Throws as BullMQ expects: a plain error to have the job tried again, and an unrecoverable one to end it. */
  async run(): Promise<void> {
    const { UnrecoverableError } = loadDrivers().bullmq;
    let job: Job;
    try {
      job = readJob(this.queued.data);
    } catch (thrown) {
      const { input, output } = (this.queued.data ?? {}) as Partial<JobFile>;
      const error = failureOf(thrown);
      this.settings.onFile?.({ input: String(input), output: String(output), status: 'failed', error });
      throw new UnrecoverableError(encodeFailure(error));
    }
    const [failure] = await this.#gradeFiles(job);
    if (failure) throw new UnrecoverableError(encodeFailure(failure));
  }
}
