// Installs the package as users will, and runs the main job from each installation. Name the checks to run, or none for all.
// Run `npm run prebuild` first. `bare` needs root; `source` and `git` each compile the addon.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';

import { outputOf, root, run, stop } from './run.mjs';

const LARGEST_TARBALL = 15e6;
const MAIN_JOB = [
  ['grade', 'chelsea.png', '--match', 'rocket.jpg', '-o', 'graded.png', '--export', 'look.cube'],
  ['grade', 'chelsea.png', '--to', 'ACEScg', '-o', 'render.exr'],
  ['grade', 'render.exr', '--from', 'ACEScg', '--display', 'sRGB', '--view', 'ACES 1.0 SDR', '-o', 'preview.jpg'],
];
const ENTRY_POINTS = ['tristim', 'tristim/color', 'tristim/sim', 'tristim/queue'];

const scratch = mkdtempSync(join(tmpdir(), 'tristim-package-'));
process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));
delete process.env.OCIO;
const tarball = join(scratch, outputOf('npm', ['pack', '--ignore-scripts', '--silent', '--pack-destination', scratch]));

/**
 * @param {string} folder
 * @returns {string} The folder, as an empty project with the sample photographs.
 */
function createProject(folder) {
  cpSync(join(root, 'assets', 'samples'), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  return folder;
}

/**
 * Runs the main job in a project, and compares its pictures with those of this checkout.
 * @param {string} project
 * @param {(args: string[]) => string} node - Runs Node in that folder.
 * @returns {void}
 */
function checkMainJob(project, node = (args) => outputOf(process.execPath, args, { cwd: project })) {
  const expected = createProject(mkdtempSync(join(scratch, 'expected-')));
  for (const args of MAIN_JOB) {
    node(['node_modules/.bin/tristim', ...args]);
    outputOf(process.execPath, [join(root, 'dist', 'cli', 'main.js'), ...args], { cwd: expected });
  }
  for (const name of ['graded.png', 'look.cube', 'preview.jpg']) {
    assert.ok(readFileSync(join(project, name)).equals(readFileSync(join(expected, name))), `${name} differs`);
  }
  const namesMatch = `for (const entry of ${JSON.stringify(ENTRY_POINTS)}) import(entry).then((imported) => {
    for (const [name, value] of Object.entries(require(entry))) require('assert').equal(imported[name], value, name);
  })`;
  node(['--eval', namesMatch]);
}

/** @returns {string} The tarball as a platform without a prebuild sees it. */
function tarballWithoutPrebuilds() {
  const unpacked = mkdtempSync(join(scratch, 'unpacked-'));
  run('tar', ['-xzf', tarball, '-C', unpacked, '--exclude', 'package/prebuilds']);
  run('tar', ['-czf', `${unpacked}.tgz`, '-C', unpacked, 'package']);
  return `${unpacked}.tgz`;
}

/** @type {Record<string, () => string>} */
const CHECKS = {
  types() {
    run('npx', ['--no', 'publint', tarball, '--strict']);
    run('npx', ['--no', 'attw', tarball, '--format', 'table-flipped', '--no-emoji']);
    return 'publint and arethetypeswrong find nothing';
  },

  size() {
    const { size } = statSync(tarball);
    assert.match(
      outputOf('tar', ['-tzf', tarball]),
      /prebuilds\/.*\.node/,
      'the tarball has no prebuild; run npm run prebuild',
    );
    assert.ok(size < LARGEST_TARBALL, `the tarball has ${size} bytes`);
    return `the tarball is ${(size / 1e6).toFixed(1)} MB`;
  },

  bare() {
    const system = join(scratch, 'system');
    const suite =
      /^VERSION_CODENAME=(\w+)/m.exec(readFileSync('/etc/os-release', 'utf8'))?.[1] ?? stop('this is not Debian');
    const mirrors = outputOf('apt-get', [
      'indextargets',
      '--format',
      '$(REPO_URI)',
      `Codename: ${suite}`,
      'Origin: Debian',
    ]);
    outputOf('debootstrap', ['--variant=minbase', suite, system, mirrors.split('\n')[0] ?? '']);
    assert.doesNotMatch(
      outputOf('chroot', [system, 'dpkg-query', '--show']),
      /^(?:g\+\+|gcc|make|cmake)\s|opencv|opencolorio|libtiff|libjpeg/m,
    );
    copyFileSync(process.execPath, join(system, 'usr', 'bin', 'node'));
    const project = createProject(join(system, 'app'));
    outputOf('npm', ['install', '--ignore-scripts', tarball], { cwd: project });
    checkMainJob(project, (args) =>
      outputOf('chroot', [system, '/usr/bin/env', '--chdir=/app', '/usr/bin/node', ...args], {
        env: { TMPDIR: '/tmp' },
      }),
    );
    return `the prebuild runs the main job in a minimal ${suite} with only Node added`;
  },

  missing() {
    // Stands in for a machine without OpenColorIO: CMake is told to look nowhere, and dpkg does not list it.
    const shims = join(scratch, 'shims');
    mkdirSync(shims);
    writeFileSync(join(shims, 'dpkg-query'), '#!/bin/sh\n/usr/bin/dpkg-query "$@" | grep -v libopencolorio-dev\n', {
      mode: 0o755,
    });
    writeFileSync(join(shims, 'apt-get'), `#!/bin/sh\ntouch "${join(shims, 'apt-ran')}"\n`, { mode: 0o755 });
    const toolchain = join(shims, 'toolchain.cmake');
    writeFileSync(toolchain, 'set(CMAKE_FIND_ROOT_PATH /nowhere)\nset(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)\n');
    const env = { ...process.env, PATH: shims + delimiter + process.env.PATH, CMAKE_TOOLCHAIN_FILE: toolchain };
    const { status, stderr } = spawnSync('npm', ['install', tarballWithoutPrebuilds()], {
      cwd: createProject(join(scratch, 'missing')),
      env,
      encoding: 'utf8',
    });
    assert.notEqual(status, 0);
    assert.match(stderr, /sudo apt-get install libopencolorio-dev/);
    assert.ok(!existsSync(join(shims, 'apt-ran')), 'installing ran apt');
    return 'a missing library is answered with the command that installs it';
  },

  source() {
    const project = createProject(join(scratch, 'source'));
    outputOf('npm', ['install', tarballWithoutPrebuilds()], { cwd: project });
    checkMainJob(project);
    return 'without a prebuild, the tarball builds from source and runs the main job';
  },

  git() {
    const project = createProject(join(scratch, 'git'));
    outputOf('npm', ['install', `git+${pathToFileURL(root).href}`], { cwd: project });
    checkMainJob(project);
    return 'the last commit installs from a git URL and runs the main job';
  },
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS)) {
  const check = CHECKS[name] ?? stop(`the checks are ${Object.keys(CHECKS).join(', ')}`);
  console.log(`ok ${name}: ${check()}`);
}
