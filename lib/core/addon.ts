import { join, sep } from 'node:path';

import loadBuild from 'node-gyp-build';

import type { Addon } from '../../typings/addon';
import { createError, messageOf } from './errors';
import { defaultThreads } from './cores';

/** The package's folder, for Node's own `fs`, which in Electron also reads inside an ASAR archive. */
export const packageFolder: string = join(__dirname, '..', '..');
/** The same on disk, for native code and child processes, which cannot. */
export const packageRoot: string = packageFolder.replace(`.asar${sep}`, `.asar.unpacked${sep}`);

let loaded: Addon | undefined;

function load(): Addon {
  try {
    return loadBuild(packageRoot) as Addon;
  } catch (error) {
    const advice = 'run `npm rebuild tristim`, which builds it or names the libraries that are missing';
    throw createError('ERR_ADDON_LOAD', `the native addon did not load (${messageOf(error).trim()}); ${advice}`, error);
  }
}

/** The addon, loaded on first use so that importing tristim stays quick. */
export function addon(): Addon {
  if (loaded !== undefined) return loaded;
  const native = load();
  // Settings belong to the process, so only the first thread to arrive applies the defaults.
  if ((native.calls.runtimeInfo({}) as { threads: number }).threads === 0) {
    if (process.env.TRISTIM_SIMD) native.calls.capSimd({ name: process.env.TRISTIM_SIMD.toLowerCase() });
    native.calls.setThreads({ threads: defaultThreads() });
  }
  // process.exit() runs no cleanup hooks, and would destroy the libraries under a running job.
  process.once('exit', () => native.close());
  return (loaded = native);
}
