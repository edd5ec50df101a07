// Each system tests a copy of the checkout, so that it has a build folder of its own and edits do not disturb a run.
import { cpSync, existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';

import { outputOf, root } from '../run.mjs';

/** What the copy keeps from one run to the next. */
const KEPT = ['build', 'node_modules'];

/**
 * Copies the sources and dist/, with their times, so that a later build in the copy compiles only what has changed.
 * @param {string} folder
 * @returns {void}
 */
export function copyCheckout(folder) {
  mkdirSync(folder, { recursive: true });
  for (const name of readdirSync(folder)) {
    if (!KEPT.includes(name)) rmSync(join(folder, name), { recursive: true });
  }
  const files = outputOf('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']).split('\0');
  for (const file of [...files, 'dist']) {
    if (file !== '' && existsSync(join(root, file)))
      cpSync(join(root, file), join(folder, file), { recursive: true, preserveTimestamps: true });
  }
}

/** The folder of other people's LUTs and configs, which some tests read if it exists. */
export const external = process.env.TRISTIM_EXTERNAL ?? join(root, '..', 'shared', 'external');
