import { checkInteger } from './check';
import { MOST_THREADS } from './cores';
import { callNative } from './job';

export interface RuntimeInfo {
  /** The instruction set in use: `avx512`, `avx2`, `sse4`, `neon` or `scalar`. The `TRISTIM_SIMD` variable caps it. */
  simd: string;
  threads: number;
  /** Of each linked library, by lower-case name. */
  versions: Record<string, string>;
}

/** What this process runs on. Worth including in a bug report. */
export function runtimeInfo(): RuntimeInfo {
  const { simd, threads, versions } = callNative('runtimeInfo', {});
  return { simd, threads, versions };
}

/**
 * Sets how many threads one call may use, for the whole process, its workers included. The default is
 * `TRISTIM_THREADS`, or else every core that the process is allowed. Results are the same at any count.
 */
export function setThreads(threads: number): void {
  callNative('setThreads', { threads: checkInteger('threads', threads, { min: 1, max: MOST_THREADS }) });
}
