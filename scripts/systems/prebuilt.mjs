// Runs the main job from the packed tarball on a prebuild's system, and then the tests.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { emptyFolder, once } from '../cache.mjs';
import { checkMainJob, createProject, pack } from '../main-job.mjs';
import { outputOf, root } from '../run.mjs';
import { copyCheckout } from './checkout.mjs';

const QUIETLY = ['--ignore-scripts', '--no-audit', '--no-fund'];

/**
 * @param {import('./hosts.mjs').Host} host
 * @param {string[]} jestArgs
 * @returns {Promise<void>}
 */
export async function testPrebuild({ folder, npmFlags, node }, jestArgs) {
  const project = createProject(emptyFolder(join(folder, 'project')));
  outputOf('npm', ['install', ...QUIETLY, pack(project)], { cwd: project });
  console.log(`The main job runs from the tarball: ${await checkMainJob(project, (args) => node(args, project))}`);

  const checkout = join(folder, 'tristim');
  copyCheckout(checkout);
  cpSync(join(root, 'prebuilds'), join(checkout, 'prebuilds'), { recursive: true });
  once(join(checkout, 'node_modules', '.stamp'), readFileSync(join(root, 'package-lock.json'), 'utf8'), () => {
    outputOf('npm', ['ci', ...QUIETLY, ...npmFlags], { cwd: checkout });
  });
  node(['node_modules/jest/bin/jest.js', ...jestArgs, '--reporters=./scripts/systems/reporter.cjs'], checkout);
}
