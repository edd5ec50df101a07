// Another release of Debian, in a folder, with this machine's Node in it unless it has its own. All of this needs root.
import { copyFileSync, existsSync, mkdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';

import { cache, emptyFolder, once } from '../cache.mjs';
import { requireDebianMirror } from '../debian.mjs';
import { outputOf, run } from '../run.mjs';

/** Mounts each pair of arguments before `--`, then runs the rest. The mounts end with the process. */
const MOUNT_THEN_RUN = 'while [ "$1" != -- ]; do mount --rbind "$1" "$2" || exit; shift 2; done; shift; exec "$@"';

/**
 * @param {string} suite - Such as `trixie`.
 * @returns {string} The root's folder.
 */
export function debianRoot(suite) {
  const folder = join(cache, 'roots', suite);
  once(`${folder}.stamp`, suite, () => {
    console.log(`Installing Debian ${suite} in ${folder}`);
    outputOf('debootstrap', ['--variant=minbase', suite, emptyFolder(folder), requireDebianMirror()]);
  });
  mkdirSync(join(folder, 'opt', 'node'), { recursive: true });
  if (!existsSync(join(folder, 'opt', 'node', 'node'))) copyFileSync(process.execPath, join(folder, 'opt/node/node'));
  return realpathSync(folder);
}

/**
 * @param {string} folder - A root.
 * @param {string[]} command
 * @param {{ cwd?: string, env?: Record<string, string>, mounts?: Record<string, string> }} [options] - `mounts` gives
 *   this machine's folder for each folder in the root.
 * @returns {[string, string[]]} The program and the arguments that run the command there.
 */
export function commandInRoot(folder, command, { cwd = '/', env = {}, mounts = {} } = {}) {
  const pairs = Object.entries({ '/proc': '/proc', '/dev': '/dev', ...mounts }).flatMap(([inside, outside]) => {
    mkdirSync(join(folder, inside), { recursive: true });
    return [outside, join(folder, inside)];
  });
  const variables = { PATH: '/usr/sbin:/usr/bin:/sbin:/bin:/opt/node', HOME: '/root', LANG: 'C.UTF-8', ...env };
  const settings = Object.entries(variables).map(([name, value]) => `${name}=${value}`);
  const inside = ['chroot', folder, 'env', '--ignore-environment', `--chdir=${cwd}`, ...settings, ...command];
  return ['unshare', ['--mount', 'sh', '-c', MOUNT_THEN_RUN, 'sh', ...pairs, '--', ...inside]];
}

/**
 * @param {string} folder - A root.
 * @param {string[]} packages
 * @returns {void}
 */
export function installInRoot(folder, packages) {
  const stamps = join(folder, 'var', 'lib', 'tristim');
  const missing = packages.filter((name) => !existsSync(join(stamps, name)));
  if (missing.length === 0) return;
  console.log(`Installing ${missing.join(' ')}`);
  const env = { DEBIAN_FRONTEND: 'noninteractive' };
  // Where apt refuses a new index, the one that debootstrap left may still serve.
  const script = 'apt-get -qq update; apt-get -qq install --no-install-recommends "$@" >/dev/null';
  run(...commandInRoot(folder, ['sh', '-c', script, 'sh', ...missing], { env }));
  for (const name of missing) mkdirSync(join(stamps, name), { recursive: true });
}
