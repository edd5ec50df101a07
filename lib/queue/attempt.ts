// One worker's attempt at one job. It writes an output only while it holds both the job's lock and the output's claim.
import type { Job as QueuedJob, Queue } from 'bullmq';

import type { AccessOptions } from '../core/access';
import { createError, isTristimError } from '../core/errors';
import { statFile, statIfPresent, withOutputFile } from '../core/files';
import { warn, type WarningOptions } from '../core/task';
import { Workspace } from '../grade/workspace';
import { type Claims, explainClaim } from './claims';
import { loadDrivers } from './connection';
import { failureOf, isWorthAnotherTry } from './failure';
import { isSplit, removePieces } from './flow';
import { filesOf, type Job, type JobFile } from './job';
import { joinVideo } from './join';
import { Lock, LostLock } from './lock';
import { encodeFailure, MOST_WARNINGS, type Outcome, type Report, reportOf } from './outcome';
import { checkAllowed, gradePicture, type PerformOptions } from './perform';
import { readJob } from './read-job';
import type { BatchFile, Failure } from './types';
import { gradeWhole } from './video';

export interface AttemptSettings extends WarningOptions, AccessOptions {
  queue: Queue;
  claims: Claims;
  lockDuration: number;
  onFile?: (file: BatchFile) => void;
}

export class Attempt {
  readonly #report: Report;
  readonly #lock: Lock;
  readonly #workspace = new Workspace();

  constructor(
    private readonly queued: QueuedJob,
    token: string,
    private readonly settings: AttemptSettings,
  ) {
    this.#report = reportOf(queued);
    this.#lock = new Lock(queued, token, settings.lockDuration);
  }

  async #recordOutcome(index: number, outcome: Outcome): Promise<void> {
    await this.#lock.hold();
    this.#report.outcomes[index] = outcome;
    await this.queued.updateProgress(this.#report);
  }

  async #checkClaim(job: Job, { output }: JobFile): Promise<void> {
    const claim = await this.settings.claims.get(output);
    if (!claim || claim.owner === this.queued.id) return;
    // Version 1 jobs make no claims, so they give way only to a claim that was made after them.
    if (job.version === 1 && claim.time < this.queued.timestamp) return;
    throw createError('ERR_QUEUE', `${output} was not written, because ${explainClaim(claim)}`);
  }

  /** Throws if the output now belongs to a newer job, or was written outside the queue after this job was submitted. */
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

  #perform(job: Job, file: JobFile, temporary: string, options: PerformOptions): Promise<void> {
    if (job.kind !== 'video') return gradePicture(job, file, temporary, this.#workspace, options);
    if (!isSplit(job)) return gradeWhole(job, temporary, options);
    return joinVideo(job, this.queued, temporary, () => this.#lock.hold(), options);
  }

  async #write(job: Job, file: JobFile, index: number): Promise<void> {
    await withOutputFile(file.output, { force: job.force, inputs: [file.input] }, async (temporary) => {
      const rename = (text: string): string => text.replaceAll(temporary, file.output);
      const options = { allowFiles: this.settings.allowFiles, onWarning: (text: string) => this.#warn(rename(text)) };
      const perform = (signal: AbortSignal): Promise<void> =>
        this.#perform(job, file, temporary, { ...options, signal }).catch((error: unknown) => {
          throw isTristimError(error) ? createError(error.code, rename(error.message), error.cause) : error;
        });
      await this.#lock.during(() => this.#checkClaim(job, file), perform);
      const { mtimeMs: modified } = await statFile(temporary);
      await this.#checkStillWanted(job, file);
      await this.#recordOutcome(index, { status: 'publishing', modified });
      await this.settings.claims.noteWritten(file.output, modified);
      await this.#lock.hold();
    });
  }

  async #gradeFile(job: Job, file: JobFile, index: number): Promise<Outcome> {
    await checkAllowed(file, this.settings);
    const existing = await statIfPresent(file.output);
    // An earlier worker died after writing the file but before reporting it.
    if (existing && existing.mtimeMs === this.#report.outcomes[index]?.modified) return { status: 'done' };
    if (existing?.isFile() && !job.force && this.queued.attemptsStarted > 1) return { status: 'skipped' };
    await this.#checkStillWanted(job, file);
    await this.#write(job, file, index);
    return { status: 'done' };
  }

  /**
   * Grades the job's files, and returns the permanent failures. If retries are left, a transient failure is thrown
   * after the other files are done.
   */
  async #gradeFiles(job: Job): Promise<Failure[]> {
    let transientError: unknown;
    for (const [index, file] of filesOf(job).entries()) {
      if ((this.#report.outcomes[index]?.status ?? 'publishing') !== 'publishing') continue;
      let outcome: Outcome;
      try {
        outcome = await this.#gradeFile(job, file, index);
      } catch (error) {
        if (error instanceof LostLock) throw error;
        if (isWorthAnotherTry(error, this.queued)) {
          transientError = error;
          continue;
        }
        outcome = { status: 'failed', error: failureOf(error) };
      }
      await this.#recordOutcome(index, outcome);
      this.settings.onFile?.({ input: file.input, output: file.output, ...outcome } as BatchFile);
    }
    if (transientError !== undefined) throw new Error(encodeFailure(failureOf(transientError)));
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
    if (isSplit(job)) {
      await this.queued.removeUnprocessedChildren();
      await removePieces(job.output, this.queued.timestamp, this.settings);
    }
    if (failure) throw new UnrecoverableError(encodeFailure(failure));
  }
}
