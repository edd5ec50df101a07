// Fuzzes the parsers, one target at a time: `npm run fuzz:parsers -- [--seconds 600] [target...]`.
// Inputs that crash, hang, exhaust memory or give ERR_INTERNAL are saved in build/fuzz/<target>/findings.
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

import { fuzzNative, NATIVE_TARGETS } from './native';
import { fuzzText } from './supervisor';
import { TEXT_TARGETS } from './text-targets';

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    options: { seconds: { type: 'string', default: '600' } },
    allowPositionals: true,
  });
  const known = [...Object.keys(NATIVE_TARGETS), ...Object.keys(TEXT_TARGETS)];
  const stray = positionals.find((name) => !known.includes(name));
  if (stray !== undefined) throw new Error(`there is no target ${stray}; the targets are ${known.join(', ')}`);

  for (const name of positionals.length > 0 ? positionals : known) {
    const folder = join('build', 'fuzz', name);
    rmSync(join(folder, 'findings'), { recursive: true, force: true });
    mkdirSync(join(folder, 'findings'), { recursive: true });
    const fuzz = name in NATIVE_TARGETS ? fuzzNative : fuzzText;
    const { inputs, findings } = await fuzz(name, folder, Number(values.seconds));
    console.log(`${name}: ${inputs} inputs in ${values.seconds} s, ${findings} findings`);
    if (findings > 0) process.exitCode = 1;
  }
}

void main();
