// Decides whether a worker reports an error as a failure, or retries.
import { hostname } from 'node:os';

import type { Job as QueuedJob } from 'bullmq';

import { codeOf, isTristimError, messageOf } from '../core/errors';
import type { Failure } from './types';

/** A failure from another worker, which keeps that worker's host name. */
export class RelayedFailure extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

/** ffmpeg prints these when the disk failed or it was stopped, and not when the video is damaged. */
const TRANSIENT_FFMPEG_ERRORS =
  /Input\/output error|I\/O error|Stale (?:NFS )?file handle|No such file|Permission denied|Cannot allocate|Immediate exit|it ended with/;

/**
 * Returns true for an error that a retry may fix. A shared disk may be briefly unavailable, or not yet show a new file.
 * Our own access refusals have no `cause`.
 */
function isTransient(error: unknown): boolean {
  if (!isTristimError(error)) return false;
  if (error.code === 'ERR_FILE_ACCESS') return codeOf(error.cause) !== undefined;
  if (error.code === 'ERR_VIDEO_DECODE') return TRANSIENT_FFMPEG_ERRORS.test(error.message);
  return ['ERR_FILE_NOT_FOUND', 'ERR_OUT_OF_MEMORY', 'ERR_VIDEO_ENCODE'].includes(error.code);
}

export function isWorthAnotherTry(error: unknown, { attemptsMade, opts }: QueuedJob): boolean {
  return isTransient(error) && attemptsMade + 1 < (opts.attempts ?? 1);
}

export function failureOf(error: unknown): Failure {
  if (error instanceof RelayedFailure) return error.failure;
  const host = hostname();
  return {
    code: isTristimError(error) ? error.code : 'ERR_INTERNAL',
    message: `${messageOf(error)} (on ${host})`,
    host,
  };
}
