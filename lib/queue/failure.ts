// What a worker makes of an error: a failure to report, or a reason to try again.
import { hostname } from 'node:os';

import type { Job as QueuedJob } from 'bullmq';

import { codeOf, isTristimError, messageOf } from '../core/errors';
import type { Failure } from './types';

/** A failure that another worker met, and that keeps its host. */
export class RelayedFailure extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

/** ffmpeg says these when the disk failed it, or when it was stopped, and not when the video is damaged. */
const PASSING_FOR_FFMPEG =
  /Input\/output error|I\/O error|Stale (?:NFS )?file handle|No such file|Permission denied|Cannot allocate|Immediate exit|it ended with/;

/** A shared disk may be away for a moment, or not yet show a new file. A refusal of ours has no `cause`. */
function mayPass(error: unknown): boolean {
  if (!isTristimError(error)) return false;
  if (error.code === 'ERR_FILE_ACCESS') return codeOf(error.cause) !== undefined;
  if (error.code === 'ERR_VIDEO_DECODE') return PASSING_FOR_FFMPEG.test(error.message);
  return ['ERR_FILE_NOT_FOUND', 'ERR_OUT_OF_MEMORY', 'ERR_VIDEO_ENCODE'].includes(error.code);
}

export function isWorthAnotherTry(error: unknown, { attemptsMade, opts }: QueuedJob): boolean {
  return mayPass(error) && attemptsMade + 1 < (opts.attempts ?? 1);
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
