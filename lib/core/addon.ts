import { existsSync, readdirSync } from 'node:fs';

import loadBuild from 'node-gyp-build';

import type { Addon } from '../../typings/addon';
import { checkChoice } from './check';
import { defaultThreads } from './cores';
import { createError, messageOf } from './errors';
import { BUILT_ADDON, packageFolder, PREBUILDS, throwIfBundled, unpacked } from './package-files';

let loaded: Addon | undefined;

function adviceOnLoading(): string {
  if (unpacked(PREBUILDS) !== PREBUILDS && !existsSync(unpacked(packageFolder)))
    return 'unpack it from the archive, with asarUnpack: ["node_modules/tristim/**"]';
  const rebuild = 'run `npm rebuild tristim`, which builds it or names the libraries that are missing';
  if (existsSync(BUILT_ADDON)) return `it may have been built on another system, so ${rebuild}`;
  const systems = existsSync(PREBUILDS) ? readdirSync(PREBUILDS).filter((name) => name.includes('-')) : [];
  return systems.length === 0 ? rebuild : `it is prebuilt for ${systems.join(', ')}; on another system, ${rebuild}`;
}

function load(): Addon {
  try {
    return loadBuild(unpacked(packageFolder)) as Addon;
  } catch (error) {
    throwIfBundled(error);
    const problem = `the native addon did not load (${messageOf(error).trim()})`;
    throw createError('ERR_ADDON_LOAD', `${problem}; ${adviceOnLoading()}`, error);
  }
}

function applyEnvironment({ calls }: Addon): void {
  const { TRISTIM_SIMD, TRISTIM_PRIORITY } = process.env;
  if (TRISTIM_SIMD) calls.capSimd({ name: TRISTIM_SIMD.toLowerCase() });
  if (TRISTIM_PRIORITY) {
    const priority = checkChoice('TRISTIM_PRIORITY', TRISTIM_PRIORITY.toLowerCase(), ['low', 'normal']);
    calls.setPriority({ low: priority === 'low' });
  }
  calls.setThreads({ threads: defaultThreads() });
}

/** Returns the addon. It is loaded on first use, so that importing tristim stays quick. */
export function addon(): Addon {
  if (loaded !== undefined) return loaded;
  const native = load();
  // Settings belong to the process, so only the first thread to arrive applies them.
  if ((native.calls.runtimeInfo({}) as { threads: number }).threads === 0) applyEnvironment(native);
  // process.exit() runs no cleanup hooks, and would destroy the libraries under a running job.
  process.once('exit', () => native.close());
  return (loaded = native);
}
