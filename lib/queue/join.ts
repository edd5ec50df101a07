// Joins a video's pieces, on a worker.
import type { Job as QueuedJob } from 'bullmq';

import { checkInteger, checkList, checkNumber, checkString, isRecord } from '../core/check';
import { statIfPresent } from '../core/files';
import { warn } from '../core/task';
import { planCompanion } from '../video/companion';
import { joinPieces } from '../video/pieces';
import { openSource } from '../video/source';
import { planStream } from '../video/stream-plan';
import { RelayedFailure } from './failure';
import type { SplitJob } from './flow';
import { decodeFailure } from './outcome';
import type { PerformOptions } from './perform';
import { gradePiece, piecePath, type PieceResult, requestOf, stampOf } from './video';

type Piece = PieceResult & { path: string };

/** Returns the results of the pieces, by index. If a piece failed, it throws that failure. */
async function readResults(queued: QueuedJob): Promise<Map<unknown, PieceResult>> {
  const [reason] = Object.values(await queued.getIgnoredChildrenFailures());
  if (reason !== undefined) throw new RelayedFailure(decodeFailure(reason));
  const results = new Map<unknown, PieceResult>();
  for (const result of Object.values(await queued.getChildrenValues<unknown>())) {
    if (!isRecord(result) || result.run !== queued.timestamp) continue;
    checkNumber("a piece's start", result.start);
    checkInteger("a piece's frames", result.frames, { min: 1 });
    for (const warning of checkList("a piece's warnings", result.warnings)) checkString("a piece's warning", warning);
    results.set(result.index, result as unknown as PieceResult);
  }
  return results;
}

/** Returns every piece. Any that is gone, or that cannot be joined to the others, is graded again here. */
async function gatherPieces(
  job: SplitJob,
  queued: QueuedJob,
  checkWanted: () => Promise<void>,
  options: PerformOptions,
): Promise<Piece[]> {
  const run = queued.timestamp;
  const results = await readResults(queued);
  const inputStamp = await stampOf(job.input);
  let ownHeader: string | undefined;
  const gradeAgain = async (index: number, path: string, why: string): Promise<Piece> => {
    warn(options, `${job.output}: ${why}, so one worker graded some pieces again`);
    const result = await gradePiece(job, { run, index }, checkWanted, options);
    ownHeader = result.header;
    return { ...result, path };
  };

  const pieces: Piece[] = [];
  for (const index of job.pieces.keys()) {
    const [result, path] = [results.get(index), await piecePath(job, run, index, options)];
    const isSound = result?.inputStamp === inputStamp && (await statIfPresent(path))?.size === result.bytes;
    pieces.push(isSound ? { ...result, path } : await gradeAgain(index, path, 'pieces were missing or out of date'));
  }
  if (pieces.every(({ header }) => header === pieces[0]!.header)) return pieces;
  for (const [index, { header, path }] of pieces.entries())
    if (header !== ownHeader) pieces[index] = await gradeAgain(index, path, "the workers' encoders differ");
  return pieces;
}

/** Writes the video to `temporary`, with the warnings that grading it whole would give. */
export async function joinVideo(
  job: SplitJob,
  queued: QueuedJob,
  temporary: string,
  checkWanted: () => Promise<void>,
  options: PerformOptions,
): Promise<void> {
  const { output, keepMetadata } = job;
  const pieces = await gatherPieces(job, queued, checkWanted, options);
  const source = await openSource(job.input, options);
  const stream = planStream(source, requestOf(job), options);
  const companion = await planCompanion(source, stream.encoding.container, output, { ...options, keepMetadata });
  for (const warning of new Set(pieces.flatMap(({ warnings }) => warnings))) warn(options, warning);
  await joinPieces(pieces, { ...stream, output, temporary, companion }, options);
}
