// Grades a video, or one piece of it, on a worker.
import { join } from 'node:path';

import { checkPathAllowed } from '../core/access';
import { statFile, withOutputFile } from '../core/files';
import { checkEncoding } from '../video/codecs';
import { type EncodedPiece, encodePiece, pieceExtension } from '../video/pieces';
import type { TimedTransform } from '../video/regrade';
import { openSource } from '../video/source';
import { planStream, type StreamRequest } from '../video/stream-plan';
import { checkTags } from '../video/tags';
import { GRADING_CRF, writeTransformed } from '../video/transform';
import { piecesFolder, type SplitJob } from './flow';
import type { VideoJob } from './job';
import { MOST_WARNINGS } from './outcome';
import { type PerformOptions, transformOptions } from './perform';

/** A piece's job returns this to the job that joins it. */
export interface PieceResult extends EncodedPiece {
  index: number;
  run: number;
  /** The size of its file. */
  bytes: number;
  /** The {@link stampOf} value of the video that it was made from. */
  inputStamp: string;
  warnings: string[];
}

/** Only names and numbers that pass these checks reach ffmpeg. */
export function requestOf({ output, encoding, tags, bits, isToneMapped }: VideoJob): StreamRequest {
  return {
    output,
    encoding: checkEncoding(output, encoding, GRADING_CRF),
    tags: checkTags(tags, tags),
    bits,
    isToneMapped,
  };
}

function gradesOf({ transform, laterGrades = [] }: VideoJob): TimedTransform[] {
  return [{ transform }, ...laterGrades];
}

/**
 * Returns a fingerprint that changes when the file does. It uses whole seconds, since file systems differ in precision.
 */
export async function stampOf(path: string): Promise<string> {
  const { size, mtimeMs } = await statFile(path);
  return `${size} ${Math.floor(mtimeMs / 1000)}`;
}

export async function gradeWhole(job: VideoJob, temporary: string, options: PerformOptions): Promise<void> {
  const { keepMetadata, ignoreErrors } = job;
  const running = await transformOptions(job, options);
  const request = { ...requestOf(job), output: temporary };
  const source = await openSource(job.input, options);
  await writeTransformed(source, gradesOf(job), request, { ...running, keepMetadata, ignoreErrors, force: true });
}

/** Returns a piece's path, after checking that this worker may access it. */
export async function piecePath(job: SplitJob, run: number, index: number, options: PerformOptions): Promise<string> {
  const name = `${index}${pieceExtension(job.output, requestOf(job).encoding)}`;
  const path = join(piecesFolder(job.output, run), name);
  await checkPathAllowed("the folder of the job's pieces", path, options.allowFiles);
  return path;
}

/**
 * Grades one piece. The file is published only if `checkWanted` then passes. Warnings are returned, so that the join
 * gives each once.
 */
export async function gradePiece(
  job: SplitJob,
  { run, index }: Pick<PieceResult, 'run' | 'index'>,
  checkWanted: () => Promise<void>,
  options: PerformOptions,
): Promise<PieceResult> {
  const warnings = new Set<string>();
  const running = await transformOptions(job, { ...options, onWarning: (text) => warnings.add(text) });
  const path = await piecePath(job, run, index, options);
  const inputStamp = await stampOf(job.input);
  const source = await openSource(job.input, options);
  const stream = planStream(source, requestOf(job), { onWarning: () => undefined });
  return withOutputFile(path, { force: true, signal: options.signal }, async (temporary) => {
    const plan = { ...stream, output: job.output, temporary };
    const piece = await encodePiece(source, gradesOf(job), job.pieces[index]!, plan, running);
    const { size: bytes } = await statFile(temporary);
    await checkWanted();
    return { ...piece, index, run, bytes, inputStamp, warnings: [...warnings].slice(0, MOST_WARNINGS) };
  });
}
