import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

import { type TaskOptions, throwIfAborted, warn, type WarningOptions } from '../../core/task';
import { MOST_JOBS, type RenderConfig } from './config';

const QUERY = ['--query-gpu=memory.free', '--format=csv,noheader,nounits'];

export async function countJobs(
  { jobs, maxJobVram }: RenderConfig,
  options: TaskOptions & WarningOptions,
): Promise<number> {
  if (maxJobVram === undefined) return jobs;
  const { stdout } = await promisify(execFile)('nvidia-smi', QUERY, { signal: options.signal }).catch(() => ({
    stdout: '',
  }));
  throwIfAborted(options.signal);
  const freeMebibytes = stdout.match(/^\d+(?=\s*$)/gm)?.map(Number);
  if (freeMebibytes) {
    // Every job loads the scene on every card, so the fullest card decides.
    return Math.min(Math.max(Math.floor((Math.min(...freeMebibytes) * 2 ** 20) / maxJobVram), 1), MOST_JOBS);
  }
  warn(options, `autoscale could not read free video memory from nvidia-smi, so jobs stays ${jobs}`);
  return jobs;
}
