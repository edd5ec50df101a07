// Tracks the state of each file of a batch, and the jobs that have not finished.
import type { Queue } from 'bullmq';

import { isTristimError } from '../core/errors';
import { pathKey } from '../core/file-systems';
import { checkOutputPath, statIfPresent } from '../core/files';
import type { Claims } from './claims';
import { enqueue, type Entry } from './entries';
import { filesOf, type Job, type JobFile, withFiles } from './job';
import type { BatchFile, Failure } from './types';

export interface OpenJob extends Entry {
  /** Where each of the job's files is in the batch. */
  places: number[];
  /** How often Redis has lost it. */
  losses: number;
}

export class Ledger {
  readonly files: BatchFile[] = [];
  /** The unfinished jobs, in the order in which workers take them. */
  readonly open = new Set<OpenJob>();
  readonly #owners = new Map<string, string>();

  /** @param inputs - The files that no output may replace. */
  constructor(private readonly inputs: readonly string[]) {}

  /** Returns the file's entry for its job, or undefined if it needs no job. */
  async #screen({ input, output }: JobFile, force: boolean, place: number): Promise<JobFile | undefined> {
    try {
      await checkOutputPath(output, { force: true, inputs: this.inputs });
      const existing = await statIfPresent(output);
      // Outputs are written atomically, so one that exists is complete.
      const isSkipped = existing !== undefined && !force;
      this.files[place] = { input, output, status: isSkipped ? 'skipped' : 'queued' };
      return isSkipped ? undefined : { input, output, replaces: existing?.mtimeMs ?? 0 };
    } catch (error) {
      if (!isTristimError(error)) throw error;
      this.fail(place, { code: error.code, message: error.message });
      return undefined;
    }
  }

  /** Queues whichever of these jobs' files are still to be done. */
  async submit(
    wanted: readonly Pick<OpenJob, 'job' | 'places' | 'losses'>[],
    queue: Queue,
    claims: Claims,
  ): Promise<void> {
    const screened = await Promise.all(
      wanted.map(async ({ job, places, losses }) => {
        const files = await Promise.all(
          filesOf(job).map((file, i) =>
            this.files[places[i]!]!.status === 'queued'
              ? this.#screen(file, job.force, places[i]!)
              : Promise.resolve(undefined),
          ),
        );
        const left = files.filter((file) => file !== undefined);
        return left.length === 0
          ? []
          : [{ job: withFiles(job, left), places: places.filter((_, i) => files[i]), losses }];
      }),
    );
    const jobs = screened.flat();
    const entries = await enqueue(
      jobs.map(({ job }) => job),
      queue,
      claims,
    );
    for (const [i, entry] of entries.entries()) this.open.add({ ...jobs[i]!, ...entry });
  }

  /** Adds a job's files to the batch, and returns their places. */
  add(job: Job): number[] {
    return filesOf(job).map(({ input, output }) => {
      const place = this.files.push({ input, output, status: 'queued' }) - 1;
      const owner = this.#owners.get(pathKey(output));
      if (owner === undefined) this.#owners.set(pathKey(output), input);
      else this.fail(place, { code: 'ERR_FILE_EXISTS', message: `${output} is already the output of ${owner}` });
      return place;
    });
  }

  fail(place: number, error: Failure): void {
    this.files[place] = { ...this.files[place]!, status: 'failed', error };
  }
}
