// Runs the main job on the sample photographs, through the built library as a user's program would.
import { createRequire } from 'node:module';
import { join } from 'node:path';

import { root } from './run.mjs';

process.chdir(root);
// The names below are those of the embedded config.
delete process.env.OCIO;
/** @type {typeof import('../lib/index.js')} */
const { analyzeImage, gradeFiles, runtimeInfo } = createRequire(import.meta.url)(join(root, 'dist', 'index.js'));

/** @type {[string, import('../lib/index.js').GradeFilesOptions][]} */
const GRADES = [
  [
    'assets/samples/chelsea.png',
    { match: 'assets/samples/rocket.jpg', output: 'out/graded.png', export: 'out/look.cube' },
  ],
  ['assets/samples', { match: 'assets/samples/coffee.png', to: 'input', format: 'jpg', output: 'out/matched' }],
  ['assets/samples/astronaut.png', { to: 'ACEScg', depth: 16, output: 'out/render.exr' }],
  ['out/render.exr', { view: 'ACES 1.0 SDR', output: 'out/preview.jpg' }],
];

const { simd, threads } = runtimeInfo();
console.log(`Running on ${simd}, with ${threads} threads.`);
for (const [input, options] of GRADES) {
  console.log(`\ngradeFiles(${JSON.stringify(input)}, ${JSON.stringify(options)})`);
  const { files, export: lut } = await gradeFiles(input, { ...options, force: true });
  for (const { output, error } of files) console.log(`  ${error?.message ?? output ?? ''}`);
  if (lut) console.log(`  ${lut.path}`);
  if (files.some(({ error }) => error)) process.exitCode = 1;
}
await analyzeImage('assets/samples/coffee.png', { html: 'out/report.html', force: true });
console.log(`\nThe pictures, and a report on one of them, are in ${join(root, 'out')}`);
