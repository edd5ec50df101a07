import { runtimeInfo, setThreads } from '../../lib';
import { callNative } from '../../lib/core/job';

/** Every instruction set that is compiled in and that this processor runs. */
export const instructionSets = callNative('runtimeInfo', {}).simdChoices;

export async function withSimd<T>(name: string, work: () => Promise<T>) {
  const before = runtimeInfo().simd;
  callNative('capSimd', { name });
  try {
    expect(runtimeInfo().simd).toBe(name);
    return await work();
  } finally {
    callNative('capSimd', { name: before });
  }
}

export async function withThreads<T>(threads: number, work: () => Promise<T>) {
  const before = runtimeInfo().threads;
  setThreads(threads);
  try {
    return await work();
  } finally {
    setThreads(before);
  }
}

/** Matches a thrown error by its code and, if given, its message. */
export function failure(code: string, message?: string | RegExp) {
  if (message === undefined) return expect.objectContaining({ code });
  const text = typeof message === 'string' ? expect.stringContaining(message) : expect.stringMatching(message);
  return expect.objectContaining({ code, message: text });
}
