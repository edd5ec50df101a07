import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';

export const MOST_THREADS = 1024;

/** The cores that this process may use. Node 20 does not count a container's CPU quota, so we do. */
export function usableCores(): number {
  let quota = Infinity;
  try {
    const [allowed, period] = readFileSync('/sys/fs/cgroup/cpu.max', 'utf8').split(' ').map(Number);
    quota = Math.ceil(allowed! / period!) || Infinity;
  } catch {
    // No control groups here, so no quota.
  }
  return Math.min(availableParallelism(), quota, MOST_THREADS);
}
