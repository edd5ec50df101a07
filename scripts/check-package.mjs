// Installs the package as users will, and runs the main job from each installation. Name the checks to run, or none for all.
// Run `npm run prebuild` first. `source` and `git` each compile the addon. `npm run test:system` runs the prebuilds.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';

import { checkMainJob, createProject, pack } from './main-job.mjs';
import { crossTargets } from './prebuild/targets.mjs';
import { npmCommand, outputOf, root, run, stop } from './run.mjs';

const scratch = mkdtempSync(join(tmpdir(), 'tristim-package-'));
process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));
const tarball = pack(scratch);

/** @returns {string} The tarball as a platform without a prebuild sees it. */
function tarballWithoutPrebuilds() {
  const unpacked = mkdtempSync(join(scratch, 'unpacked-'));
  run('tar', ['-xzf', tarball, '-C', unpacked, '--exclude', 'package/prebuilds']);
  run('tar', ['-czf', `${unpacked}.tgz`, '-C', unpacked, 'package']);
  return `${unpacked}.tgz`;
}

/** @type {Record<string, () => string | Promise<string>>} */
const CHECKS = {
  types() {
    run('npx', ['--no', 'publint', tarball, '--strict']);
    run('npx', ['--no', 'attw', tarball, '--format', 'table-flipped', '--no-emoji']);
    return 'publint and arethetypeswrong find nothing';
  },

  contents() {
    const files = outputOf('tar', ['-tzf', tarball]).split('\n');
    for (const file of [...Object.values(crossTargets).map((target) => target.file), 'licenses/README.md'])
      assert.ok(files.includes(`package/prebuilds/${file}`), `the tarball has no ${file}; run npm run prebuild`);
    return `the tarball holds the prebuilds, and is ${(statSync(tarball).size / 1e6).toFixed(1)} MB`;
  },

  async prebuilt() {
    const project = createProject(join(scratch, 'prebuilt'));
    outputOf(...npmCommand('install', tarball), { cwd: project });
    assert.ok(!existsSync(join(project, 'node_modules', 'tristim', 'build')), 'installing compiled the addon');
    return `the tarball installs without compiling; ${await checkMainJob(project)}`;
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

  async source() {
    const project = createProject(join(scratch, 'source'));
    outputOf('npm', ['install', tarballWithoutPrebuilds()], { cwd: project });
    await checkMainJob(project);
    return 'without a prebuild, the tarball builds from source and runs the main job';
  },

  async git() {
    const project = createProject(join(scratch, 'git'));
    outputOf('npm', ['install', `git+${pathToFileURL(root).href}`], { cwd: project });
    await checkMainJob(project);
    return 'the last commit installs from a git URL and runs the main job';
  },
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS)) {
  const check = CHECKS[name] ?? stop(`the checks are ${Object.keys(CHECKS).join(', ')}`);
  console.log(`ok ${name}: ${await check()}`);
}
