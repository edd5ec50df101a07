import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';

import { checkInteger } from './check';

export const MOST_THREADS = 1024;

/** The cores that this process may use. Node 20 does not count a container's CPU quota, so we do. */
function usableCores(): number {
  let quota = Infinity;
  try {
    const [allowed, period] = readFileSync('/sys/fs/cgroup/cpu.max', 'utf8').split(' ').map(Number);
    quota = Math.ceil(allowed! / period!) || Infinity;
  } catch {
    // No control groups here, so no quota.
  }
  return Math.min(availableParallelism(), quota, MOST_THREADS);
}

export function defaultThreads(): number {
  const setting = process.env.TRISTIM_THREADS;
  return setting
    ? checkInteger('TRISTIM_THREADS', Number(setting) || setting, { min: 1, max: MOST_THREADS })
    : usableCores();
}
