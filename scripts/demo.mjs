// Runs the main job on the sample photographs, through the command line as a user would.
import { join } from 'node:path';

import { root, run } from './run.mjs';

const COMMANDS = [
  [
    'grade',
    'assets/samples/chelsea.png',
    '--match',
    'assets/samples/rocket.jpg',
    '-o',
    'out/graded.png',
    '--export',
    'out/look.cube',
  ],
  ['grade', 'assets/samples', '--match', 'assets/samples/coffee.png', '--format', 'jpg', '-o', 'out/matched'],
  ['grade', 'assets/samples/astronaut.png', '--to', 'ACEScg', '--depth', '16', '-o', 'out/render.exr'],
  [
    'grade',
    'out/render.exr',
    '--from',
    'ACEScg',
    '--display',
    'sRGB',
    '--view',
    'ACES 1.0 SDR',
    '-o',
    'out/preview.jpg',
  ],
  ['analyze', 'assets/samples/coffee.png', '--html', 'out/report.html'],
];

for (const args of COMMANDS) {
  console.log(`\n$ tristim ${args.map((arg) => (arg.includes(' ') ? `"${arg}"` : arg)).join(' ')}`);
  // The names above are those of the embedded config.
  run(process.execPath, ['dist/cli/main.js', ...args, '--force'], { OCIO: '' });
}
console.log(`\nThe pictures are in ${join(root, 'out')}`);
