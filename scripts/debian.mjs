// Fetches files and packages from the Debian mirror that this machine's apt uses.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { outputOf, stop } from './run.mjs';

/** @returns {string | undefined} The mirror's URL with a final slash, or undefined if this is not Debian. */
export function debianMirror() {
  const { stdout } = spawnSync('apt-get', ['indextargets', '--format', '$(REPO_URI)', 'Label: Debian'], {
    encoding: 'utf8',
  });
  return stdout?.split('\n')[0] || undefined;
}

/** @returns {string} */
export function requireDebianMirror() {
  return debianMirror() ?? stop('this needs Debian, after `apt-get update`');
}

/**
 * Unpacks binary packages of any suite and architecture, without their dependencies and without installing them.
 * @param {{ suite: string, architecture: string, packages: string[] }} wanted
 * @param {string} folder
 * @param {string} scratch - An empty folder for apt's lists and the downloads.
 * @returns {void}
 */
export function unpackPackages({ suite, architecture, packages }, folder, scratch) {
  const keyring = '/usr/share/keyrings/debian-archive-keyring.gpg';
  mkdirSync(join(scratch, 'lists', 'partial'), { recursive: true });
  writeFileSync(join(scratch, 'sources.list'), `deb [signed-by=${keyring}] ${requireDebianMirror()} ${suite} main\n`);
  const options = Object.entries({
    'Dir::Etc::SourceList': join(scratch, 'sources.list'),
    'Dir::Etc::SourceParts': '-',
    'Dir::State::Lists': join(scratch, 'lists'),
    'Dir::State::status': '/dev/null',
    'Dir::Cache': scratch,
    'APT::Architecture': architecture,
    'APT::Architectures': architecture,
  }).map(([name, value]) => `--option=${name}=${value}`);
  outputOf('apt-get', [...options, 'update']);
  outputOf('apt-get', [...options, 'download', ...packages], { cwd: scratch });
  for (const name of readdirSync(scratch)) {
    if (name.endsWith('.deb')) outputOf('dpkg-deb', ['--extract', join(scratch, name), folder]);
  }
}
