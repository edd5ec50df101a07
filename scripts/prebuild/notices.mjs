// Writes prebuilds/licenses, which covers every prebuild, since they all hold the same libraries.
import { copyFileSync, cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { root } from '../run.mjs';
import { sources } from './sources.mjs';

const INTRODUCTION = `# Libraries in the prebuilt addons

Each is built, unchanged, from the source that is linked below. Its folder here holds its licence.

This software is based in part on the work of the Independent JPEG Group.

This product includes color specifications and designs developed by Cynthia Brewer (http://colorbrewer.org/).

| Library | Version | Licence |
|---|---|---|
| node-addon-api | | MIT |`;

const RUNTIMES = `The compiler's runtime is linked in too. On Linux with glibc that is LLVM's libc++ (Apache-2.0 with the LLVM exception).
On Windows it is MinGW-w64's runtime and GCC's, whose Runtime Library Exception lets a program that contains it have any licence.`;

/**
 * @param {string} libraries - The folder that a target's libraries were built into.
 * @param {import('./targets.mjs').Toolchain} toolchain
 * @returns {void}
 */
export function writeNotices(libraries, { runtimeNotices }) {
  const folder = join(root, 'prebuilds', 'licenses');
  cpSync(join(libraries, 'licenses'), folder, { recursive: true });
  const others = { 'node-addon-api': join(root, 'node_modules', 'node-addon-api', 'LICENSE.md'), ...runtimeNotices };
  for (const [name, file] of Object.entries(others)) {
    mkdirSync(join(folder, name), { recursive: true });
    copyFileSync(file, join(folder, name, 'LICENSE'));
  }
  const rows = Object.entries(sources).map(
    ([name, { version, license, upstream }]) => `| ${name} | [${version}](${upstream.url}) | ${license} |`,
  );
  writeFileSync(join(folder, 'README.md'), `${[INTRODUCTION, ...rows, '', RUNTIMES].join('\n')}\n`);
}
