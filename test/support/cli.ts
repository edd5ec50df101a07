import { execFile } from 'node:child_process';
import { join } from 'node:path';

import { root } from './files';

export const cliPath = join(root, 'dist', 'cli', 'main.js');

/** Runs the built command, without the developer's own `$OCIO`. */
export function tristim(args: string[], { cwd = root, env = {} }: { cwd?: string; env?: NodeJS.ProcessEnv } = {}) {
  return new Promise<{ status: number; stdout: string; stderr: string }>((resolve) => {
    execFile(
      process.execPath,
      [cliPath, ...args],
      { cwd, env: { ...process.env, OCIO: '', ...env } },
      (error, stdout, stderr) => resolve({ status: error ? Number(error.code ?? -1) : 0, stdout, stderr }),
    );
  });
}
