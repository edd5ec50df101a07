// Builds the addon from source in another release of Debian, and runs the tests there.
import { existsSync } from 'node:fs';
import { join } from 'node:path';

import { buildLibraries } from '../prebuild/libraries.mjs';
import { crossTargets } from '../prebuild/targets.mjs';
import { root, run, stop } from '../run.mjs';
import { debianPackages, withAptPlugins } from '../system-packages.mjs';
import { copyCheckout, external } from './checkout.mjs';
import { commandInRoot, debianRoot, installInRoot } from './root.mjs';

/**
 * Debian's C++ libraries are built for GCC's standard library and cannot be linked with LLVM's. A libc++ build
 * therefore uses the pinned libraries of the Linux prebuild.
 * @param {string} suite
 * @returns {{ packages: string[], env: Record<string, string>, settings: string[], mounts: Record<string, string> }}
 */
function clangBuild(suite) {
  const version = suite === 'bookworm' ? '-16' : '';
  const toolchain = (crossTargets['linux-x64'] ?? stop('there is no linux-x64 target')).toolchain();
  return {
    packages: [`clang${version}`, `libc++${version}-dev`, `libc++abi${version}-dev`],
    // cmake-js would override CXXFLAGS.
    env: { CC: `clang${version}`, CXX: `clang++${version} -stdlib=libc++` },
    settings: ['TRISTIM_LIBRARIES=/opt/libraries'],
    mounts: { '/opt/libraries': buildLibraries('linux-x64', toolchain) },
  };
}

/**
 * @param {string} suite - Such as `trixie`.
 * @param {string} compiler - `gcc` or `clang`.
 * @param {string[]} jestArgs
 * @returns {void}
 */
export function testSourceBuild(suite, compiler, jestArgs) {
  const build = compiler === 'clang' ? clangBuild(suite) : { packages: [], env: {}, settings: [], mounts: {} };
  const folder = debianRoot(suite);
  installInRoot(
    folder,
    withAptPlugins([...(debianPackages.build ?? []), ...(debianPackages.test ?? []), ...build.packages]),
  );

  const cwd = `/src/${compiler}/tristim`;
  copyCheckout(join(folder, cwd));
  const mounts = {
    ...build.mounts,
    [`${cwd}/node_modules`]: join(root, 'node_modules'),
    ...(existsSync(external) && { [`${cwd}/../shared/external`]: external }),
  };
  for (const command of [
    ['node', 'scripts/build-addon.mjs', 'TRISTIM_WERROR=OFF', ...build.settings],
    ['install', '-D', 'build/cmake/Release/tristim.node', 'build/Release/tristim.node'],
    ['node', 'node_modules/jest/bin/jest.js', ...jestArgs],
  ]) {
    run(...commandInRoot(folder, command, { cwd, env: build.env, mounts }));
  }
}
