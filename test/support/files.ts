import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const root = join(__dirname, '..', '..');

export function fixture(...parts: string[]) {
  return join(root, 'test', 'fixtures', ...parts);
}

export function sample(name: string) {
  return join(root, 'assets', 'samples', name);
}

/** Other people's LUTs and configs, which we may not ship. Tests that need them are skipped without the folder. */
export const external = process.env.TRISTIM_EXTERNAL ?? join(root, '..', 'shared', 'external');
export const describeWithExternal = existsSync(external) ? describe : describe.skip;

/** Call at the top of a test file. Each call of the result makes an empty folder, removed after the file's tests. */
export function useFolders() {
  const made: string[] = [];
  afterAll(() => made.forEach((folder) => rmSync(folder, { recursive: true, force: true })));
  return () => {
    made.push(mkdtempSync(join(tmpdir(), 'tristim-test-')));
    return made[made.length - 1];
  };
}
