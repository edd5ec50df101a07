// Long builds and other systems' roots are kept outside the checkout, so that every clone shares them.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

export const cache = resolve(process.env.TRISTIM_CACHE || join(homedir(), '.cache', 'tristim'));

/**
 * @param {string | Uint8Array} data
 * @returns {string}
 */
export function sha256(data) {
  return createHash('sha256').update(data).digest('hex');
}

/**
 * Runs an action, unless it has already succeeded with the same inputs.
 * @param {string} stamp - The file that records the success.
 * @param {unknown} inputs - Plain data.
 * @param {() => void} action
 * @returns {string} A digest of the inputs, for the steps that depend on this one.
 */
export function once(stamp, inputs, action) {
  const digest = sha256(JSON.stringify(inputs));
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return digest;
  rmSync(stamp, { force: true });
  action();
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, digest);
  return digest;
}

/**
 * @param {string} folder
 * @returns {string} The folder, which now exists and is empty.
 */
export function emptyFolder(folder) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}
