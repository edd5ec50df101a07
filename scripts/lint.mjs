// Every static check. `--fix` only rewrites the formatting; C++ files named as arguments get clang-tidy alone.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

import { globSync } from 'tinyglobby';

import { root, run, runPackage, stop } from './run.mjs';

/**
 * @param {string[]} files
 * @returns {Promise<void>}
 */
async function tidy(files) {
  // One SIMD target stands for all: each kernel has a single body.
  const simd = process.arch === 'x64' ? ['-march=haswell', '-maes'] : [];
  const extra = ['-DHWY_COMPILE_ONLY_STATIC', ...simd].map((flag) => `--extra-arg=${flag}`);
  const queue = [...files];
  let failures = 0;
  /** @type {() => Promise<void>} */
  const drain = async () => {
    for (let file = queue.pop(); file !== undefined; file = queue.pop()) {
      try {
        await promisify(execFile)(
          'clang-tidy',
          ['--quiet', '--config-file=.clang-tidy', '-p', 'build/cmake', ...extra, file],
          { cwd: root },
        );
      } catch (error) {
        const { stdout, message } = /** @type {Error & { stdout?: string }} */ (error);
        console.error(stdout || message);
        failures += 1;
      }
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, drain));
  if (failures > 0) stop(`clang-tidy objects to ${failures} of ${files.length} files`);
  console.log(`clang-tidy: ${files.length} files clean`);
}

/** @returns {string[]} The files that the build compiles. Most stand for a whole folder, whose headers are then read once. */
function compiledFiles() {
  /** @type {{ file: string }[]} */
  const commands = JSON.parse(readFileSync(join(root, 'build', 'cmake', 'compile_commands.json'), 'utf8'));
  return commands.map(({ file }) => file);
}

const args = process.argv.slice(2);
const nativeFiles = globSync('native/**/*.{cc,h}', { cwd: root });

if (args.includes('--fix')) {
  runPackage('prettier', 'bin/prettier.cjs', ['--write', '--cache', '--log-level', 'warn', '.']);
  run('clang-format', ['-i', ...nativeFiles]);
} else if (args.length > 0) {
  await tidy(args);
} else {
  runPackage('prettier', 'bin/prettier.cjs', ['--check', '.']);
  run('clang-format', ['--dry-run', '--Werror', ...nativeFiles]);
  runPackage('typescript', 'bin/tsc', ['--noEmit']);
  for (const project of ['lib/webgl', 'lib/view/page']) runPackage('typescript', 'bin/tsc', ['-p', project]);
  runPackage('eslint', 'bin/eslint.js', ['--max-warnings', '0', '.']);
  runPackage('tsx', 'dist/cli.mjs', ['scripts/reference.ts', '--check']);
  await tidy(compiledFiles());
}
