import type { Handle } from '../../typings/core';
import { runJob } from '../core/job';
import { LruCache } from '../core/lru';
import type { TaskOptions } from '../core/task';
import { digestInTurns } from './digest';
import { partsOf } from './normalize';
import { type Request, withResolved } from './resolve';

export interface Program {
  handle: Handle<'program'>;
  /** The kernel of each step, or `'opencolorio'`. */
  steps: string[];
  warnings: string[];
  /** Every file that went into it. */
  files: string[];
}

/** Fingerprints of the files that the request might read, found or not, and of those that it did try. */
interface Stamps {
  searched: string;
  used: string;
}

interface Entry {
  program: Program;
  tried: string[];
  stamps: Stamps;
}

const MOST_PROGRAMS = 64;
const MOST_BYTES = 128 * 1024 * 1024;
const cache = new LruCache<Entry>(MOST_PROGRAMS, MOST_BYTES);

async function stampsOf(
  { native: { transform, ...surroundings }, config }: Request,
  used: string[],
  task: TaskOptions,
): Promise<Stamps> {
  const sources = partsOf(transform).flatMap(({ type, src }) => (type === 'file' ? [src as string] : []));
  const readsFiles = sources.length > 0 || config?.parts.namesFiles === true;
  if (!readsFiles) return { searched: '', used: '' };
  // A confined request may not even look at the paths that it is refused.
  return runJob(
    'stampFiles',
    { ...surroundings, sources: surroundings.hidesEnvironment ? undefined : sources, used },
    task,
  );
}

/** Returns a compiled program, which is reused for as long as its request and its files stay the same. */
export async function programFor(request: Request, lossless: boolean, { signal }: TaskOptions): Promise<Program> {
  const { native, config, permission } = request;
  const key = await digestInTurns([{ ...native, config: config?.parts.key }, permission, lossless], { signal });
  const cached = cache.get(key);
  const { searched, used } = await stampsOf(request, cached?.tried ?? [], { signal });
  if (cached?.stamps.searched === searched && cached.stamps.used === used) return cached.program;

  return withResolved(request, { signal }, async ({ handle: resolved, files, tried, warnings }) => {
    const { handle, steps, bytes } = await runJob('compile', { resolved, lossless }, { signal });
    const program = { handle, steps, warnings, files };
    // `searched` is from before the files were read, so an edit during the build shows as a change.
    cache.set(key, { program, tried, stamps: { ...(await stampsOf(request, tried, { signal })), searched } }, bytes);
    return program;
  });
}

export function forgetPrograms(): void {
  cache.clear();
}
