import { copyFileSync, mkdirSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';

import { outputOf, root, run, stop } from '../run.mjs';

/** What every system that runs Node has. */
const RUNTIMES = /^(?:libc|libm|libdl|libpthread|librt|libstdc\+\+|libgcc_s|ld-linux[\w-]*)\.so/;
/** It is GPL, and libtiff wants it only for JBIG faxes. */
const JBIG = 'libjbig.so.0';

/**
 * @param {string} binary
 * @returns {string[]}
 */
function neededBy(binary) {
  return outputOf('patchelf', ['--print-needed', binary])
    .split('\n')
    .filter((name) => name !== '' && !RUNTIMES.test(name));
}

/**
 * A host such as Electron may already have loaded another library of the same name, which the loader would give us.
 * @param {string} name
 * @returns {string}
 */
function ownName(name) {
  return name.replace(/^lib/, 'libtristim-');
}

/**
 * Copies every library that the addon needs into lib/ beside it, and points each binary at the copies.
 * @param {string} addon
 * @returns {string[]} The files that were copied.
 */
export function bundleLibraries(addon) {
  const folder = join(dirname(addon), 'lib');
  mkdirSync(folder);
  const located = new Map(
    Array.from(outputOf('ldd', [addon]).matchAll(/(\S+) => (\/\S+)/g), ([, name, path]) => [name, path]),
  );
  /** @type {string[]} */
  const sources = [];
  const binaries = new Set([addon]);
  for (const binary of binaries) {
    for (const name of neededBy(binary)) {
      const copy = join(folder, ownName(name));
      run('patchelf', ['--replace-needed', name, ownName(name), binary]);
      if (binaries.has(copy)) continue;
      binaries.add(copy);
      if (name === JBIG) {
        run('cc', ['-shared', '-fPIC', '-Os', '-s', '-o', copy, join(root, 'scripts', 'prebuild', 'no-jbig.c')]);
      } else {
        const source = realpathSync(located.get(name) ?? stop(`${name} was not found`));
        copyFileSync(source, copy);
        sources.push(source);
      }
      run('patchelf', ['--set-soname', ownName(name), copy]);
    }
    run('patchelf', ['--set-rpath', binary === addon ? '$ORIGIN/lib' : '$ORIGIN', binary]);
  }
  return sources;
}
