// Compiles the addon into <out>/Release; other arguments are CMake settings, as NAME=value.
// This also runs when tristim is installed from source as a
// dependency, so it installs nothing: it only names what is missing.
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';

import { commandForMissing } from './package-managers.mjs';
import { runPackage } from './run.mjs';

process.on('exit', (status) => {
  if (status === 0) return;
  const command = commandForMissing('build');
  if (command === undefined) {
    console.error(
      'tristim: building needs CMake, a C++20 compiler, OpenColorIO 2.1 or later, OpenCV 4, Highway, Eigen, ' +
        'libjpeg-turbo, libpng, libdeflate, libwebp, giflib, libtiff, OpenEXR and lcms2.',
    );
  } else {
    console.error(`tristim: system packages are missing. Install them with:\n\n  ${command}\n`);
  }
});

// node-gyp runs this under make, whose job server would hold the inner build to one core.
delete process.env.MAKEFLAGS;
const { values, positionals } = parseArgs({
  options: { out: { type: 'string', default: 'build/cmake' } },
  allowPositionals: true,
});
const options = ['--out', values.out, '--parallel', String(availableParallelism()), '--log-level', 'warn'];
runPackage('cmake-js', 'bin/cmake-js', ['configure', ...options, ...positionals.map((setting) => `--CD${setting}`)]);
runPackage('cmake-js', 'bin/cmake-js', ['build', ...options]);
