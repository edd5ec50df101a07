// One worker's attempt at one piece of a video. It keeps the piece only while it holds the lock and the video is still wanted.
import type { Job as QueuedJob } from 'bullmq';

import { checkInteger } from '../core/check';
import { createError } from '../core/errors';
import type { AttemptSettings } from './attempt';
import { loadDrivers } from './connection';
import { failureOf, isWorthAnotherTry } from './failure';
import { isSplit, removePieces } from './flow';
import type { PieceJob } from './job';
import { Lock, LostLock } from './lock';
import { encodeFailure } from './outcome';
import { checkAllowed } from './perform';
import { readJob, readPieceJob } from './read-job';
import { gradePiece, type PieceResult } from './video';

class Unwanted extends Error {}

/** Returns the record of the piece's video, unless that has ended, failed, or lost its output to another job. */
async function wantedVideo(
  piece: PieceJob,
  queued: QueuedJob,
  settings: AttemptSettings,
): Promise<QueuedJob | undefined> {
  const video = await settings.queue.getJob(queued.parent?.id ?? '');
  if (video?.timestamp !== piece.run || video.finishedOn !== undefined) return undefined;
  const claim = await settings.claims.get(piece.output);
  const { ignored: failedPieces } = await video.getDependenciesCount({ ignored: true });
  return failedPieces || (claim && claim.owner !== video.id) ? undefined : video;
}

async function encode(queued: QueuedJob, lock: Lock, settings: AttemptSettings): Promise<PieceResult | undefined> {
  const piece = readPieceJob(queued.data);
  await checkAllowed(piece, settings);
  const checkWanted = async (): Promise<void> => {
    if (!(await wantedVideo(piece, queued, settings))) throw new Unwanted();
  };
  try {
    const video = await wantedVideo(piece, queued, settings);
    if (!video) throw new Unwanted();
    const job = readJob(video.data);
    if (!isSplit(job) || job.input !== piece.input || job.output !== piece.output)
      throw createError('ERR_QUEUE', 'this piece is not a part of the job that waits for it');
    checkInteger("the piece's index", piece.index, { min: 0, max: job.pieces.length - 1 });
    const { allowFiles } = settings;
    return await lock.during(checkWanted, (signal) =>
      gradePiece(job, piece, () => checkWanted().then(() => lock.hold()), { signal, allowFiles }),
    );
  } catch (error) {
    if (!(error instanceof Unwanted) && (await wantedVideo(piece, queued, settings))) throw error;
    // The video's own job reports the outcome. The folder is removed again, since this piece may have recreated it.
    await removePieces(piece.output, piece.run, settings);
    return undefined;
  }
}

/** Throws as BullMQ expects: a plain error to have the job tried again, and an unrecoverable one to end it. */
export async function attemptPiece(
  queued: QueuedJob,
  token: string,
  settings: AttemptSettings,
): Promise<PieceResult | undefined> {
  try {
    return await encode(queued, new Lock(queued, token, settings.lockDuration), settings);
  } catch (error) {
    if (error instanceof LostLock) throw error;
    const Kind = isWorthAnotherTry(error, queued) ? Error : loadDrivers().bullmq.UnrecoverableError;
    throw new Kind(encodeFailure(failureOf(error)));
  }
}
