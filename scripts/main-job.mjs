// The job that every installation must be able to do, and the check of its results against this checkout's.
import assert from 'node:assert/strict';
import { copyFileSync, cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { npmCommand, outputOf, root } from './run.mjs';

// Some of the names are outside ASCII, which each library must be told about on Windows.
const COMMANDS = [
  ['grade', 'chelsea.png', '--match', 'rocket.jpg', '-o', 'graded.png', '--export', 'süß-色.clf'],
  ['grade', 'café-色.png', '--lut', 'süß-色.clf', '-o', 'through-lut.png'],
  ['grade', 'chelsea.png', '--to', 'ACEScg', '-o', 'rendu-色.exr'],
  ['grade', 'rendu-色.exr', '--view', 'ACES 1.0 SDR', '-o', 'aces1.png'],
  ['grade', 'rendu-色.exr', '--view', 'ACES 2.0 SDR', '-o', 'aces2.png'],
];
const PICTURES = ['graded.png', 'through-lut.png', 'aces1.png', 'aces2.png'];

const LOAD_ENTRY_POINTS = `for (const path of Object.keys(require('tristim/package.json').exports)) {
  const entry = path.replace('.', 'tristim');
  // The renderer has separate builds for import and require.
  if (!/json|webgl/.test(entry)) import(entry).then((imported) => {
    for (const [name, value] of Object.entries(require(entry))) require('assert').equal(imported[name], value, name);
  });
}`;

/**
 * @param {string} folder
 * @returns {string} The folder, as an empty project with the sample photographs.
 */
export function createProject(folder) {
  cpSync(join(root, 'assets', 'samples'), folder, { recursive: true });
  copyFileSync(join(folder, 'chelsea.png'), join(folder, 'café-色.png'));
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  return folder;
}

/**
 * @param {string} folder
 * @returns {string} The path of the tarball that `npm pack` made there.
 */
export function pack(folder) {
  const name = outputOf(...npmCommand('pack', '--ignore-scripts', '--silent', '--pack-destination', folder));
  return join(folder, name);
}

/**
 * Runs the job in a project that has tristim installed, and fails if a sample is more than one code from this checkout's.
 * @param {string} project
 * @param {(args: string[]) => unknown} [node] - Runs Node in that folder.
 * @returns {Promise<string>} How closely the pictures agree.
 */
export async function checkMainJob(project, node = (args) => outputOf(process.execPath, args, { cwd: project })) {
  const { readImage } = /** @type {typeof import('../lib/index.js')} */ (createRequire(import.meta.url)(root));
  const expected = createProject(mkdtempSync(join(tmpdir(), 'tristim-expected-')));
  delete process.env.OCIO;
  for (const args of COMMANDS) {
    node(['node_modules/tristim/dist/cli/main.js', ...args]);
    outputOf(process.execPath, [join(root, 'dist', 'cli', 'main.js'), ...args], { cwd: expected });
  }
  writeFileSync(join(project, 'entry-points.cjs'), LOAD_ENTRY_POINTS);
  node(['entry-points.cjs']);

  let [samples, different] = [0, 0];
  for (const name of PICTURES) {
    const ours = await readImage(join(expected, name));
    const theirs = await readImage(join(project, name));
    assert.equal(theirs.data.length, ours.data.length, `${name} has another size`);
    ours.data.forEach((code, index) => {
      const difference = Math.abs(code - (theirs.data[index] ?? NaN));
      assert.ok(difference <= 1, `${name} differs by ${difference} codes`);
      different += difference;
    });
    samples += ours.data.length;
  }
  rmSync(expected, { recursive: true });
  return `${different} of ${samples} samples differ from this checkout's, none by more than one code`;
}
