import { execFileSync } from 'node:child_process';

export function exiftool(...args: string[]) {
  return execFileSync('exiftool', ['-q', '-overwrite_original', ...args], { encoding: 'utf8', maxBuffer: 1 << 26 });
}

/** Returns a file's tags by group and name, with numbers as numbers. */
export function tagsOf(path: string): Record<string, unknown> {
  return JSON.parse(exiftool('-json', '-G1', '-n', '-a', '--System:all', '--Composite:all', path))[0];
}
