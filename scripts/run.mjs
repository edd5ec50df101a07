import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = dirname(dirname(fileURLToPath(import.meta.url)));

/**
 * Ends the script with a message and no stack.
 * @param {string} message
 * @returns {never}
 */
export function stop(message) {
  console.error(`tristim: ${message}`);
  process.exit(1);
}

/**
 * Runs a program in the project's folder, and ends the script if it fails.
 * @param {string} program
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {void}
 */
export function run(program, args, env = {}) {
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: 'inherit', env: { ...process.env, ...env } });
  if (status !== 0) stop(`${[program, ...args].join(' ').slice(0, 200)} failed${error ? `: ${error.message}` : ''}`);
}

/**
 * @param {string[]} args
 * @returns {[string, string[]]} The program and arguments that run npm. On Windows `npm` itself would need a shell.
 */
export function npmCommand(...args) {
  const bundled = join(dirname(process.execPath), 'node_modules', 'npm', 'bin', 'npm-cli.js');
  const script = process.env.npm_execpath ?? (process.platform === 'win32' ? bundled : undefined);
  return script === undefined ? ['npm', args] : [process.execPath, [script, ...args]];
}

/**
 * Runs a script of an installed npm package.
 * @param {string} name
 * @param {string} script - Relative to the package's folder.
 * @param {string[]} args
 * @returns {void}
 */
export function runPackage(name, script, args) {
  const folder = dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));
  run(process.execPath, [join(folder, script), ...args]);
}

/**
 * What a program prints, trimmed. It ends the script if the program fails.
 * @param {string} program
 * @param {string[]} args
 * @param {{ cwd?: string, env?: NodeJS.ProcessEnv }} [options]
 * @returns {string}
 */
export function outputOf(program, args, { cwd = root, env = {} } = {}) {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    env: { ...process.env, ...env },
  });
  if (status !== 0) stop(`${[program, ...args].join(' ').slice(0, 200)} failed: ${error?.message ?? stdout + stderr}`);
  return stdout.trim();
}
