// Compiles lib/ into dist/: declarations by tsc, and the code in a few files by rolldown, because Node takes longer to
// find and open two hundred modules than to run them. Entry points share their common code, and so their state.
import { chmodSync, rmSync } from 'node:fs';

import { build } from 'rolldown';

import { compileForBrowsers } from './compile-browser.mjs';
import { warnOfUnknownOptions } from './option-names.mjs';
import { root, runPackage } from './run.mjs';

const THREADS = ['transform/text-jobs', 'sim/dataset/metadata-jobs'];
const ENTRIES = ['index', 'color/index', 'sim/index', 'queue/index', 'cli/main', ...THREADS];

process.chdir(root);
rmSync('dist', { recursive: true, force: true });
runPackage('typescript', 'bin/tsc', ['-p', 'tsconfig.build.json']);
await build({
  input: Object.fromEntries(ENTRIES.map((name) => [name, `lib/${name}.ts`])),
  plugins: [warnOfUnknownOptions({ warning: ['color/index', 'index', 'queue/index'], refusing: ['sim/index'] })],
  platform: 'node',
  external: /^(?:node:|[@\w][^:]*$)/,
  tsconfig: 'tsconfig.build.json',
  // lib/core/addon.ts finds the package two folders up from its own code.
  output: {
    dir: 'dist',
    format: 'cjs',
    chunkFileNames: 'chunks/[name].js',
    dynamicImportInCjs: false,
    minifyInternalExports: false,
    strict: true,
  },
});
await compileForBrowsers();
chmodSync('dist/cli/main.js', 0o755);
