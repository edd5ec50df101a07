// Downloads, verifies and unpacks the libraries that sources.json pins.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';

import { cache, emptyFolder, sha256 } from '../cache.mjs';
import { debianMirror } from '../debian.mjs';
import { outputOf, root, stop } from '../run.mjs';

/**
 * Debian removes files from some tarballs, so each way of getting a source has a checksum of its own.
 * @typedef {object} Source
 * @property {string} version
 * @property {string} license - An SPDX expression.
 * @property {{ url: string, sha256: string | null }} upstream - Until it has a checksum, only Debian's tarball is accepted.
 * @property {{ path: string, sha256: string }} debian - The path is under a mirror's pool/main.
 */

/** @type {Record<string, Source>} */
export const sources = JSON.parse(readFileSync(join(root, 'scripts', 'prebuild', 'sources.json'), 'utf8'));

/**
 * @param {Source} source
 * @param {string} file
 * @returns {[string, string[]][]} The commands that might download the source to that file, the nearest first.
 */
function downloadCommands({ upstream, debian }, file) {
  /** @type {[string, string[]]} */
  const curl = ['curl', ['--fail', '--silent', '--show-error', '--location', '--output', file, upstream.url]];
  const mirror = debianMirror();
  if (mirror === undefined) return [curl];
  return [['/usr/lib/apt/apt-helper', ['download-file', `${mirror}pool/main/${debian.path}`, file]], curl];
}

/**
 * @param {string} name - A key of sources.json.
 * @returns {string} The path of its tarball, which has one of the pinned checksums.
 */
export function download(name) {
  const source = sources[name] ?? stop(`sources.json has no ${name}`);
  /** @type {(file: string) => boolean} */
  const isPinned = (file) =>
    existsSync(file) && [source.upstream.sha256, source.debian.sha256].includes(sha256(readFileSync(file)));
  const tarball = join(cache, 'downloads', `${name}-${source.version}.tar`);
  if (isPinned(tarball)) return tarball;

  mkdirSync(join(cache, 'downloads'), { recursive: true });
  const partial = `${tarball}.${process.pid}`;
  const failures = [];
  for (const [program, args] of downloadCommands(source, partial)) {
    const { status, stderr, error } = spawnSync(program, args, { encoding: 'utf8' });
    if (status === 0 && isPinned(partial)) {
      renameSync(partial, tarball);
      return tarball;
    }
    const failure = status === 0 ? `the checksum ${sha256(readFileSync(partial))} is not pinned` : stderr?.trim();
    failures.push(`${basename(program)}: ${error?.message ?? failure}`);
    rmSync(partial, { force: true });
  }
  return stop(`${name} ${source.version} could not be downloaded\n${failures.join('\n')}`);
}

/**
 * @param {string} name - A key of sources.json.
 * @param {string} folder - It is emptied first.
 * @returns {void}
 */
export function unpackSource(name, folder) {
  const tarball = download(name);
  outputOf('tar', ['-xf', tarball, '-C', emptyFolder(folder), '--strip-components=1', '--no-same-owner']);
}
