// Checks a job's data, which anybody who can reach Redis may have written.
import {
  checkBoolean,
  checkChoice,
  checkInteger,
  checkList,
  checkNumber,
  checkPath,
  checkRecord,
  isRecord,
} from '../core/check';
import { createError } from '../core/errors';
import { type Job, JOB_VERSION, type PieceJob } from './job';

function checkVersion(data: unknown): Record<string, unknown> {
  const job = checkRecord('the job', data);
  if (job.version !== 1 && job.version !== JOB_VERSION)
    throw createError(
      'ERR_QUEUE',
      `this worker reads jobs up to version ${JOB_VERSION}, got ${String(job.version)}; upgrade it`,
    );
  return job;
}

function checkFile(file: unknown): void {
  const { input, output } = checkRecord("the job's file", file);
  checkPath("the job's input", input);
  checkPath("the job's output", output);
}

function checkRange(range: unknown): void {
  const { start = 0, end = 0, warmUp = { seek: 0, from: 0 } } = checkRecord("the job's piece", range);
  const { seek, from } = checkRecord("a piece's warmUp", warmUp);
  for (const time of [start, end, seek, from]) checkNumber("a piece's time", time);
}

/** The encoding and the tags are checked where they become a request. */
function checkVideo(job: Record<string, unknown>): void {
  const { encoding, tags, bits = 8, laterGrades = [], pieces = [{}], moreFiles } = job;
  checkRecord("the job's encoding", encoding);
  checkRecord("the job's tags", tags);
  checkChoice("the job's bits", bits, [8, 10]);
  for (const name of ['isToneMapped', 'keepMetadata', 'ignoreErrors'])
    checkBoolean(`the job's ${name}`, job[name] ?? false);
  for (const grade of checkList("the job's laterGrades", laterGrades)) {
    const { index, timestamp } = checkRecord("a shot's start", checkRecord("the job's shot", grade).from);
    checkInteger("a shot's first frame", index);
    checkNumber("a shot's time", timestamp);
  }
  const ranges = checkList("the job's pieces", pieces);
  ranges.forEach(checkRange);
  if (ranges.length === 0 || moreFiles !== undefined)
    throw createError('ERR_QUEUE', "a video's job needs one file, and at least one piece if it has any");
}

export function readJob(data: unknown): Job {
  const job = checkVersion(data);
  [job, ...checkList("the job's moreFiles", job.moreFiles ?? [])].forEach(checkFile);
  checkBoolean("the job's force", job.force);
  if (job.kind !== undefined) {
    checkChoice("the job's kind", job.kind, ['video']);
    checkVideo(job);
  }
  return data as Job;
}

export function isPiece(data: unknown): boolean {
  return isRecord(data) && data.kind === 'piece';
}

export function readPieceJob(data: unknown): PieceJob {
  const job = checkVersion(data);
  checkFile(job);
  checkInteger("the piece's run", job.run);
  return data as PieceJob;
}
