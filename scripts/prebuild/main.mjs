// Fills prebuilds/ with an addon for this platform that needs only the C and C++ runtimes.
import { rmSync } from 'node:fs';
import { join } from 'node:path';

import { root, runPackage, stop } from '../run.mjs';
import { bundleLibraries } from './libraries.mjs';
import { writeNotices } from './notices.mjs';

if (process.platform !== 'linux') stop('carrying libraries in a prebuild is only written for Debian');
const folder = join(root, 'prebuilds', `${process.platform}-${process.arch}`);
rmSync(folder, { recursive: true, force: true });
// The libc tag keeps musl systems from trying a glibc binary; they build from source.
runPackage('prebuildify', 'bin.js', ['--napi', '--strip', '--tag-libc', '--target', process.versions.node]);
// That file is a hard link to the prebuild, which is about to be pointed at other libraries.
rmSync(join(root, 'build', 'cmake', 'Release', 'tristim.node'));
writeNotices(folder, bundleLibraries(join(folder, 'tristim.glibc.node')));
console.log(`The prebuild is in ${folder}`);
