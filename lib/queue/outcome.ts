// A worker's report on a job's files, and how it is stored in Redis.
import type { Job as QueuedJob } from 'bullmq';

import { isTristimError } from '../core/errors';
import type { Failure } from './types';

/**
 * The outcome of one file. A worker records `'publishing'` just before it renames a finished file, in case it dies
 * before it can record more.
 */
export interface Outcome {
  status: 'publishing' | 'done' | 'skipped' | 'failed';
  error?: Failure;
  /** With `'publishing'`, the file's modification time, which renaming keeps. */
  modified?: number;
}

/** A worker stores this in the job's progress, so that it survives the worker. */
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

/** BullMQ stores only a failure's text, so the code goes at the start of it. */
export function encodeFailure({ code, message }: Failure): string {
  return `${code} ${message}`;
}

export function decodeFailure(reason: string): Failure {
  const error = { code: reason.split(' ', 1)[0], message: reason.slice(reason.indexOf(' ') + 1) };
  if (!isTristimError(error)) return { code: 'ERR_QUEUE', message: reason };
  const host = / \(on ([^()]+)\)$/.exec(reason)?.[1];
  return { code: error.code, message: error.message, ...(host !== undefined && { host }) };
}
