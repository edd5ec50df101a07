// Runs CMake for a target, so that it sees that target's compiler and libraries and nothing of this machine's.
import { spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

import { cache } from '../cache.mjs';
import { root, stop } from '../run.mjs';

/** Unused code can be dropped at the link, and no result depends on whether the processor fuses multiplies. */
const COMMON_FLAGS = ['-ffunction-sections', '-fdata-sections', '-ffp-contract=off'];

/**
 * @param {import('./targets.mjs').Toolchain} toolchain
 * @param {string} prefix - Where the target's libraries are installed.
 * @param {string[]} [moreFlags]
 * @returns {Record<string, string>}
 */
export function settingsFor(toolchain, prefix, moreFlags = []) {
  const { flags = [], cxxFlags = [], linkFlags = [], runtimeLibraries = [] } = toolchain;
  const cFlags = [...COMMON_FLAGS, `-ffile-prefix-map=${cache}=.`, ...flags, ...moreFlags];
  return {
    CMAKE_BUILD_TYPE: 'Release',
    CMAKE_POSITION_INDEPENDENT_CODE: 'ON',
    CMAKE_C_FLAGS: cFlags.join(' '),
    CMAKE_CXX_FLAGS: [...cFlags, ...cxxFlags].join(' '),
    CMAKE_EXE_LINKER_FLAGS: linkFlags.join(' '),
    CMAKE_SHARED_LINKER_FLAGS: linkFlags.join(' '),
    CMAKE_MODULE_LINKER_FLAGS: linkFlags.join(' '),
    ...(runtimeLibraries.length > 0 && { CMAKE_CXX_STANDARD_LIBRARIES: runtimeLibraries.join(' ') }),
    CMAKE_PREFIX_PATH: prefix,
    CMAKE_FIND_ROOT_PATH: prefix,
    CMAKE_FIND_ROOT_PATH_MODE_PROGRAM: 'NEVER',
    CMAKE_FIND_ROOT_PATH_MODE_LIBRARY: 'ONLY',
    CMAKE_FIND_ROOT_PATH_MODE_INCLUDE: 'ONLY',
    CMAKE_FIND_ROOT_PATH_MODE_PACKAGE: 'ONLY',
    ...toolchain.settings,
  };
}

/**
 * Configures and builds a project. Its output is shown only if it fails.
 * @param {string} source
 * @param {string} build
 * @param {Record<string, string>} settings
 * @param {string} target
 * @returns {void}
 */
export function buildWithCmake(source, build, settings, target) {
  const definitions = Object.entries(settings).map(([name, value]) => `-D${name}=${value}`);
  const jobs = process.env.CMAKE_BUILD_PARALLEL_LEVEL ?? String(availableParallelism());
  const env = { ...process.env, PKG_CONFIG_LIBDIR: join(settings.CMAKE_PREFIX_PATH ?? build, 'lib', 'pkgconfig') };
  for (const args of [
    ['-G', 'Ninja', '-S', source, '-B', build, ...definitions],
    ['--build', build, '--parallel', jobs, '--target', target],
  ]) {
    const { status, stdout, stderr, error } = spawnSync('cmake', args, {
      cwd: root,
      env,
      encoding: 'utf8',
      maxBuffer: 1 << 28,
    });
    if (status !== 0) stop(`CMake failed in ${build}\n${error?.message ?? (stdout + stderr).slice(-6000)}`);
  }
}
