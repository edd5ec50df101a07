// Makes a clone ready to run: system packages, npm packages, the addon, the compiled TypeScript.
// A step whose inputs have not changed is skipped. `--with NAME` adds a group from system-packages.mjs.
import { createHash } from 'node:crypto';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

import { installSystemPackages } from './package-managers.mjs';
import { npmCommand, root, run } from './run.mjs';

/**
 * @param {string[]} paths - Files and folders.
 * @returns {string}
 */
function digestOf(paths) {
  const hash = createHash('sha256');
  for (const path of paths) {
    const files = statSync(path).isDirectory()
      ? readdirSync(path, { recursive: true, encoding: 'utf8' }).map((name) => join(path, name))
      : [path];
    for (const file of files.sort()) if (statSync(file).isFile()) hash.update(file).update(readFileSync(file));
  }
  return hash.digest('hex');
}

/**
 * @param {string} title
 * @param {string[]} inputs
 * @param {string} stamp - Kept among the step's outputs, so deleting those runs it again.
 * @param {() => void} action
 * @returns {void}
 */
function step(title, inputs, stamp, action) {
  const digest = digestOf(inputs);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  console.log(title);
  rmSync(stamp, { force: true });
  action();
  writeFileSync(stamp, digest);
}

/**
 * @param {string[]} words
 * @returns {void}
 */
function npm(...words) {
  run(...npmCommand(...words, '--ignore-scripts', '--no-audit', '--no-fund'));
}

process.chdir(root);
const { values } = parseArgs({ options: { with: { type: 'string', multiple: true, default: [] } } });
installSystemPackages(['build', 'test', ...values.with]);

step('Installing npm packages', ['package-lock.json'], 'node_modules/.stamp', () => npm('ci'));
// It is 300 MB, and its own install step downloads more, so it is kept out of the development dependencies.
if (values.with.includes('integration') && !existsSync('node_modules/.optional/node_modules/onnxruntime-node'))
  npm('install', '--prefix', 'node_modules/.optional', 'onnxruntime-node@1');
// The peers of the theme's benchmark bring in some seventy packages that nothing else needs.
if (values.with.includes('bench') && !existsSync('node_modules/.optional/node_modules/node-vibrant'))
  npm('install', '--prefix', 'node_modules/.optional', 'node-vibrant@4', 'colorthief@3', 'sharp@0.35');

step('Building the addon', ['CMakeLists.txt', 'cmake', 'native'], 'build/Release/.stamp', () => {
  // A warning from someone's newer compiler should not stop their first run; CI allows none.
  run(process.execPath, ['scripts/build-addon.mjs', `TRISTIM_WERROR=${process.env.CI ? 'ON' : 'OFF'}`]);
  mkdirSync('build/Release', { recursive: true });
  // Writing over a loaded library would crash the process that has it mapped.
  copyFileSync('build/cmake/Release/tristim.node', 'build/Release/tristim.new');
  renameSync('build/Release/tristim.new', 'build/Release/tristim.node');
});

step(
  'Compiling TypeScript',
  [
    'lib',
    'typings',
    'tsconfig.json',
    'tsconfig.build.json',
    'scripts/compile.mjs',
    'scripts/compile-browser.mjs',
    'scripts/option-names.mjs',
  ],
  'dist/.stamp',
  () => {
    run(process.execPath, ['scripts/compile.mjs']);
  },
);
