import { checkInteger } from './check';
import { MOST_THREADS } from './cores';
import { callNative } from './job';

export interface RuntimeInfo {
  /** The SIMD instruction set in use: `avx512`, `avx2`, `sse4`, `neon` or `scalar`. Set `TRISTIM_SIMD` to limit it. */
  simd: string;
  /** How many threads one call may use. See {@link setThreads}. */
  threads: number;
  /** The version of each linked library, keyed by its name in lower case. */
  versions: Record<string, string>;
}

/** Returns the instruction set, thread count and library versions in use. Include them in a bug report. */
export function runtimeInfo(): RuntimeInfo {
  const { simd, threads, versions } = callNative('runtimeInfo', {});
  return { simd, threads, versions };
}

/**
 * Sets how many threads one call may use, from 1 to 1024. It applies to the whole process, including worker threads.
 * The default is `TRISTIM_THREADS`, or else the number of cores available. Results are the same with any count.
 */
export function setThreads(threads: number): void {
  callNative('setThreads', { threads: checkInteger('threads', threads, { min: 1, max: MOST_THREADS }) });
}
