// Tests that need something that not every system has. Elsewhere they are reported as skipped.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Windows lets only some users make symbolic links, and Wine reports success without making one. */
function canMakeLinks() {
  const folder = mkdtempSync(join(tmpdir(), 'tristim-test-'));
  try {
    symlinkSync(__filename, join(folder, 'link'));
    return existsSync(join(folder, 'link'));
  } catch {
    return false;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const isWindows = process.platform === 'win32';

/** For shell scripts, signals, file modes, and names that Windows forbids. */
export const testOnUnix = isWindows ? test.skip : test;
export const testWithLinks = isWindows && !canMakeLinks() ? test.skip : test;
/** `npm test` installs ffmpeg everywhere but on Windows. */
export const testWithFfmpeg = isWindows && spawnSync('ffmpeg', ['-version']).error ? test.skip : test;

/** Returns a path with forward slashes, which Windows accepts too. */
export function withSlashes(path: string) {
  return isWindows ? path.replaceAll('\\', '/') : path;
}
