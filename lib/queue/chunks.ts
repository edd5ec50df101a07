// The frames of a sequence go to workers in chunks, so that a long one is not thousands of jobs that each hold the grade.
import { filesOf, type PictureJob, withFiles } from './job';

const MOST_FRAMES = 25;

/** Frames can share a job only if everything but their files is the same. */
function workOf(job: PictureJob): string {
  return JSON.stringify({ ...job, input: undefined, output: undefined });
}

/** Joins the jobs of one sequence's frames. A short sequence gets short chunks, so that several workers still share it. */
export function inChunks(frames: readonly PictureJob[]): PictureJob[] {
  const size = Math.min(Math.ceil(Math.sqrt(frames.length)), MOST_FRAMES);
  const chunks: PictureJob[][] = [];
  let lastWork: string | undefined;
  for (const job of frames) {
    const work = workOf(job);
    if (work === lastWork && chunks.at(-1)!.length < size) chunks.at(-1)!.push(job);
    else chunks.push([job]);
    lastWork = work;
  }
  return chunks.map((jobs) => withFiles(jobs[0]!, jobs.flatMap(filesOf)) as PictureJob);
}
