// Runs the tests on an addon built with AddressSanitizer and UBSan. Other arguments go to jest.
// With --fuzz, only the property tests run, each from a fresh seed for --seconds (by default 120).
import { copyFileSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

import { outputOf, root, run } from './run.mjs';

const { values, positionals } = parseArgs({
  options: { fuzz: { type: 'boolean' }, seconds: { type: 'string', default: '120' } },
  allowPositionals: true,
});

const folder = join(root, 'build', 'sanitized');
run(process.execPath, [
  'scripts/build-addon.mjs',
  '--out',
  join(folder, 'cmake'),
  'TRISTIM_SANITIZE=ON',
  'TRISTIM_WERROR=OFF',
]);
// Writing over a loaded library would crash a run that is still going.
rmSync(join(folder, 'build'), { recursive: true, force: true });
mkdirSync(join(folder, 'build', 'Release'), { recursive: true });
copyFileSync(join(folder, 'cmake', 'Release', 'tristim.node'), join(folder, 'build', 'Release', 'tristim.node'));
copyFileSync(join(root, 'package.json'), join(folder, 'package.json'));

run(
  process.execPath,
  [
    'node_modules/jest/bin/jest.js',
    '--testTimeout=3600000',
    ...(values.fuzz && positionals.length === 0 ? ['test/properties'] : positionals),
  ],
  {
    // node-gyp-build looks here in place of the package's folder.
    TRISTIM_PREBUILD: folder,
    // The runtime must come before everything that Node loads, and can only catch exceptions if C++'s is there too.
    LD_PRELOAD: ['libasan.so', 'libstdc++.so'].map((name) => outputOf('c++', [`-print-file-name=${name}`])).join(':'),
    // Node and the programs that tests start leave memory for the system to reclaim; `npm run soak` looks for leaks.
    ASAN_OPTIONS: 'detect_leaks=0:allocator_may_return_null=1:handle_segv=0',
    UBSAN_OPTIONS: 'print_stacktrace=1',
    TRISTIM_FUZZ_SECONDS: values.fuzz ? values.seconds : undefined,
  },
);
