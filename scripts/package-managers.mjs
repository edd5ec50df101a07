// Finds out which system packages are missing, and installs them, through apt, dnf or Homebrew.
import { spawnSync } from 'node:child_process';

import { run, stop } from './run.mjs';
import { brewPackages, debianPackages, dnfPackages, withAptPlugins } from './system-packages.mjs';

/**
 * @typedef {object} Manager
 * @property {string} program - The system uses this manager if the program runs.
 * @property {Record<string, string[]>} groups
 * @property {(names: string[]) => string[]} missing
 * @property {string} advice - What a user types before the names.
 * @property {(names: string[]) => void} install
 */

/**
 * @param {string} program
 * @param {string[]} args
 * @returns {string}
 */
function printedBy(program, args) {
  return spawnSync(program, args, { encoding: 'utf8', maxBuffer: 1 << 26 }).stdout ?? '';
}

/**
 * @param {string[]} command
 * @returns {void}
 */
function runAsRoot(command) {
  if (process.getuid?.() === 0) run('env', command);
  else run('sudo', ['env', ...command]);
}

/** @type {Manager} */
const apt = {
  program: 'dpkg-query',
  groups: debianPackages,
  missing(names) {
    const lines = printedBy('dpkg-query', ['--show', '--showformat', '${db:Status-Status} ${Package} ${Provides}\n']);
    const present = lines.split('\n').filter((line) => line.startsWith('installed '));
    const installed = new Set(present.flatMap((line) => line.split(/[ ,]+/)));
    return names.filter((name) => !installed.has(name));
  },
  advice: 'sudo apt-get install',
  install(names) {
    const quietly = ['DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
    runAsRoot([...quietly, 'update']);
    runAsRoot([...quietly, 'install', '--yes', '--no-install-recommends', ...withAptPlugins(names)]);
  },
};

/** @type {Manager} */
const dnf = {
  program: 'dnf',
  groups: dnfPackages,
  missing: (names) => names.filter((name) => spawnSync('rpm', ['--query', '--whatprovides', name]).status !== 0),
  advice: 'sudo dnf install',
  install: (names) => runAsRoot(['dnf', 'install', '--assumeyes', '--setopt=install_weak_deps=False', ...names]),
};

/** @type {Manager} */
const brew = {
  program: 'brew',
  groups: brewPackages,
  missing(names) {
    const installed = new Set(printedBy('brew', ['list', '--formula', '-1']).split('\n'));
    return names.filter((name) => !installed.has(name));
  },
  advice: 'brew install',
  // Homebrew refuses to run as root.
  install: (names) => run('brew', ['install', ...names]),
};

/** @returns {Manager | undefined} */
function systemManager() {
  // On macOS, dpkg or dnf would not be the system's own.
  const candidates = process.platform === 'darwin' ? [brew] : [apt, dnf];
  return candidates.find(({ program }) => spawnSync(program, ['--version']).error === undefined);
}

/**
 * @param {string} group
 * @returns {string | undefined} The command that installs what the group lacks, if we know of anything that it does.
 */
export function commandForMissing(group) {
  const manager = systemManager();
  const missing = manager?.missing(manager.groups[group] ?? []) ?? [];
  return manager && missing.length > 0 ? `${manager.advice} ${missing.join(' ')}` : undefined;
}

/**
 * Installs what the groups lack. On a system with none of the three managers it does nothing.
 * @param {string[]} groups
 * @returns {void}
 */
export function installSystemPackages(groups) {
  for (const group of groups) if (!(group in debianPackages)) stop(`no package group "${group}"`);
  const manager = systemManager();
  if (manager === undefined) return;
  for (const group of groups) {
    if (!(group in manager.groups)) console.warn(`The "${group}" packages are listed only for Debian.`);
  }
  const missing = manager.missing(groups.flatMap((group) => manager.groups[group] ?? []));
  if (missing.length === 0) return;
  console.log(`Installing system packages: ${missing.join(' ')}`);
  manager.install(missing);
}
