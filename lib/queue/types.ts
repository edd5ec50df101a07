// These are apart from the code that uses them, whose declarations need the optional packages.
import type { ErrorCode } from '../core/errors';
import type { TaskOptions, WarningOptions } from '../core/task';

export interface Failure {
  code: ErrorCode;
  message: string;
  /** The name of the machine that it happened on, if that was a worker. The message ends with it too. */
  host?: string;
}

export interface BatchFile {
  input: string;
  output: string;
  /** `'done'` means that a worker said so, and `'skipped'` that the output was already there. */
  status: 'queued' | 'done' | 'skipped' | 'failed';
  error?: Failure;
}

export interface WaitOptions extends TaskOptions, WarningOptions {
  /** Hears of each file as it ends. */
  onFile?: (file: BatchFile) => void;
}

export interface Batch {
  /** They are in the order given, and as they stood when they were submitted. */
  files: readonly BatchFile[];
  /**
   * Resolves once no file is still queued, and passes on the workers' warnings. A job that Redis has lost is submitted
   * again. Aborting stops the waiting, and leaves the jobs.
   */
  wait(options?: WaitOptions): Promise<BatchFile[]>;
  /** Takes the batch's jobs off the queue. One that is running writes nothing more. Their files then count as failed. */
  cancel(options?: TaskOptions): Promise<void>;
}
