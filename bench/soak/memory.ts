import assert from 'node:assert/strict';

const SAMPLES = 20;
/** Memory swings with the garbage collector, so halves are compared by their peaks. */
const ALLOWED_GROWTH = 1.15;

/** Throws if the second half of a run peaks well above the first. */
export function checkLevel(bytes: number[]): string {
  const half = bytes.length >> 1;
  const [early, late] = [bytes.slice(0, half), bytes.slice(half)].map((part) =>
    Math.round(Math.max(...part) / 1e6),
  ) as [number, number];
  const summary = `resident memory peaks at ${early} MB in the first half and ${late} MB in the second`;
  assert.ok(late <= early * ALLOWED_GROWTH, summary);
  return summary;
}

/** Repeats `work` with no forced collection. */
export async function checkRepeated(times: number, work: (index: number) => Promise<unknown>): Promise<string> {
  const peaks = Array<number>(SAMPLES).fill(0);
  for (let i = 0; i < times; i++) {
    await work(i);
    const slot = Math.floor((i * SAMPLES) / times);
    peaks[slot] = Math.max(peaks[slot]!, process.memoryUsage.rss());
  }
  return checkLevel(peaks);
}
