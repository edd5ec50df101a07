// The process that the supervisor watches. It runs one numbered input after another, and says which before each.
import { copyFileSync, mkdirSync, openSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';

import type * as Tristim from 'tristim';

import { ignoreCause, inputsOf, TEXT_TARGETS } from './text-targets';

async function main(target: string, folder: string, first: number): Promise<void> {
  const tristim = createRequire(resolve('package.json'))('./dist') as typeof Tristim;
  const inputNumbered = inputsOf(target);
  const progress = openSync(join(folder, 'progress'), 'r+');
  const allowed = resolve(folder, 'allowed');
  mkdirSync(allowed, { recursive: true });
  for (const name of ['plain.cube', 'tables.clf']) copyFileSync(`test/fixtures/luts/${name}`, join(allowed, name));
  process.chdir(allowed);

  for (let number = first; ; number++) {
    writeSync(progress, String(number), 0);
    await TEXT_TARGETS[target]!.run(tristim, inputNumbered(number), allowed).catch(ignoreCause(tristim));
  }
}

void main(process.argv[2]!, process.argv[3]!, Number(process.argv[4]));
