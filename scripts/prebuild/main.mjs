// Fills prebuilds/ with addons that need nothing but their system's C library. Name the targets, or none for the three
// that Debian 12 can build. With --download, the sources are only downloaded.
import { copyFileSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { gzipSync } from 'node:zlib';

import { root, stop } from '../run.mjs';
import { buildWithCmake, settingsFor } from './cmake.mjs';
import { buildLibraries } from './libraries.mjs';
import { writeNotices } from './notices.mjs';
import { download, sources } from './sources.mjs';
import { crossTargets, targets } from './targets.mjs';

const LARGEST_PACKED = 10e6;

/**
 * @param {string} name
 * @returns {string}
 */
function folderOfPackage(name) {
  return dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));
}

/**
 * @param {string} name
 * @returns {void}
 */
function prebuild(name) {
  const target = targets[name] ?? stop(`the targets are ${Object.keys(targets).join(', ')}`);
  const toolchain = target.toolchain();
  const libraries = buildLibraries(name, toolchain);

  console.log(`${name}: building the addon`);
  const build = join(root, 'build', 'prebuild', name);
  const headers = folderOfPackage('node-api-headers');
  const settings = {
    ...settingsFor(toolchain, libraries, [`-ffile-prefix-map=${root}=.`]),
    TRISTIM_LIBRARIES: libraries,
    CMAKE_JS_INC: [join(headers, 'include'), folderOfPackage('node-addon-api')].join(';'),
    CMAKE_JS_NODELIB_DEF: join(headers, 'def', 'node_api.def'),
  };
  buildWithCmake(root, build, settings, 'tristim');

  const addon = join(root, 'prebuilds', target.file);
  mkdirSync(dirname(addon), { recursive: true });
  // Writing over a loaded library would crash the process that has it mapped.
  rmSync(addon, { force: true });
  copyFileSync(join(build, 'tristim.node'), addon);
  writeNotices(libraries, toolchain);

  const packed = gzipSync(readFileSync(addon)).length;
  if (packed >= LARGEST_PACKED) stop(`${target.file} packs to ${packed} bytes, and the limit is ${LARGEST_PACKED}`);
  console.log(`${name}: prebuilds/${target.file} packs to ${(packed / 1e6).toFixed(1)} MB`);
}

const { values, positionals } = parseArgs({ options: { download: { type: 'boolean' } }, allowPositionals: true });
if (values.download) Object.keys(sources).forEach(download);
else (positionals.length > 0 ? positionals : Object.keys(crossTargets)).forEach(prebuild);
