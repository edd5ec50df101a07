// These types are kept apart from the code that uses them, whose declarations need the optional packages.
import type { ErrorCode } from '../core/errors';
import type { TaskOptions, WarningOptions } from '../core/task';

export interface Failure {
  code: ErrorCode;
  message: string;
  /** The host name of the worker that failed, if it was a worker. The message ends with it too. */
  host?: string;
}

export interface BatchFile {
  input: string;
  output: string;
  /**
   * The file's state. `'done'` means that a worker reported success, and `'skipped'` that the output already existed.
   */
  status: 'queued' | 'done' | 'skipped' | 'failed';
  /** Why the file failed, if it did. */
  error?: Failure;
}

export interface WaitOptions extends TaskOptions, WarningOptions {
  /** Called with each file's result as it finishes. */
  onFile?: (file: BatchFile) => void;
}

export interface Batch {
  /** The files in the order given, with the status that each had when it was submitted. */
  files: readonly BatchFile[];
  /**
   * Waits until no file is still queued, and passes on the workers' warnings. A job that Redis has lost is submitted
   * again. Aborting stops the waiting but leaves the jobs in the queue.
   */
  wait(options?: WaitOptions): Promise<BatchFile[]>;
  /** Cancels the batch's jobs. A running job writes nothing more. Cancelled files count as failed. */
  cancel(options?: TaskOptions): Promise<void>;
}
