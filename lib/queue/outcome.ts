// What a worker says of a job's files, and how that travels through Redis.
import type { Job as QueuedJob } from 'bullmq';

import { isTristimError } from '../core/errors';
import type { Failure } from './types';

/** A worker notes `'publishing'` just before it gives a finished file its name, in case it dies before it can say more. */
export interface Outcome {
  status: 'publishing' | 'done' | 'skipped' | 'failed';
  error?: Failure;
  /** With `'publishing'`, the file's modification time, which renaming keeps. */
  modified?: number;
}

/** A worker keeps this in the job's progress, where it outlives the worker. */
export interface Report {
  /** It has an entry for each of the job's files that has been begun. */
  outcomes: (Outcome | null | undefined)[];
  warnings: string[];
}

export const MOST_WARNINGS = 20;

export function reportOf({ progress }: Pick<QueuedJob, 'progress'>): Report {
  const { outcomes, warnings } = (typeof progress === 'object' ? progress : {}) as Partial<Report>;
  return { outcomes: Array.isArray(outcomes) ? outcomes : [], warnings: Array.isArray(warnings) ? warnings : [] };
}

/** BullMQ keeps only the text of a failure, so the code travels in front of it. */
export function encodeFailure({ code, message }: Failure): string {
  return `${code} ${message}`;
}

export function decodeFailure(reason: string): Failure {
  const error = { code: reason.split(' ', 1)[0], message: reason.slice(reason.indexOf(' ') + 1) };
  if (!isTristimError(error)) return { code: 'ERR_QUEUE', message: reason };
  const host = / \(on ([^()]+)\)$/.exec(reason)?.[1];
  return { code: error.code, message: error.message, ...(host !== undefined && { host }) };
}
