// Compiles the code that runs in a browser, which has the DOM's types in place of Node's. Each bundle is one file with
// no imports, so a page can load it without a bundler.
import { copyFileSync, writeFileSync } from 'node:fs';

import { build } from 'rolldown';

import { runPackage } from './run.mjs';

/** @returns {Promise<void>} */
export async function compileForBrowsers() {
  const declarations = ['--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--rootDir', 'lib'];
  runPackage('typescript', 'bin/tsc', ['-p', 'lib/webgl', ...declarations, '--outDir', 'dist']);
  writeFileSync('dist/webgl/index.d.mts', "export * from './index.js';\n");
  const webgl = { input: 'lib/webgl/index.ts', tsconfig: 'lib/webgl/tsconfig.json' };
  await build({ ...webgl, output: { file: 'dist/webgl/index.mjs', format: 'esm' } });
  await build({ ...webgl, output: { file: 'dist/webgl/index.js', format: 'cjs', strict: true } });

  const page = { input: 'lib/view/page/main.ts', tsconfig: 'lib/view/page/tsconfig.json' };
  await build({ ...page, output: { file: 'dist/view/page/main.js', format: 'esm' } });
  for (const name of ['index.html', 'style.css']) copyFileSync(`lib/view/page/${name}`, `dist/view/page/${name}`);
}
