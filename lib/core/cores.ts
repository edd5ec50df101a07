import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

import { checkInteger } from './check';

export const MOST_THREADS = 1024;

function textOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** Returns a control group's own quota in cores. No limit is written as `max` in version 2, and as -1 in version 1. */
function quotaOfGroup(folder: string): number {
  const version1 = (): string[] => ['quota', 'period'].map((name) => textOf(join(folder, `cpu.cfs_${name}_us`)));
  const version2 = textOf(join(folder, 'cpu.max'));
  const [allowed = NaN, period = NaN] = (version2 === '' ? version1() : version2.split(' ')).map(Number);
  return allowed > 0 && period > 0 ? Math.ceil(allowed / period) : Infinity;
}

/**
 * Returns the number of cores that Linux's control groups allow this process, or Infinity. Every group above its own
 * limits it too. A container may see its group at the top of the tree, while /proc still gives the host's path.
 *
 * @param top - The root of the file system.
 */
export function cpuQuota(top: string): number {
  let quota = quotaOfGroup(join(top, 'sys/fs/cgroup'));
  for (const [, controllers = '', path = ''] of textOf(join(top, 'proc/self/cgroup')).matchAll(/^\d+:(.*?):(.*)$/gm)) {
    const isVersion2 = controllers === '';
    if (!isVersion2 && !controllers.split(',').includes('cpu')) continue;
    for (const mount of isVersion2 ? [''] : new Set(['cpu', controllers])) {
      let folder = join(top, 'sys/fs/cgroup', mount);
      for (const name of path.split('/')) {
        folder = join(folder, name);
        quota = Math.min(quota, quotaOfGroup(folder));
      }
    }
  }
  return quota;
}

export function defaultThreads(): number {
  const setting = process.env.TRISTIM_THREADS;
  if (setting) return checkInteger('TRISTIM_THREADS', Number(setting) || setting, { min: 1, max: MOST_THREADS });
  // Node 20 does not count a container's quota.
  const quota = process.platform === 'linux' ? cpuQuota('/') : Infinity;
  return Math.min(availableParallelism(), quota, MOST_THREADS);
}
