import { spawnSync } from 'node:child_process';

/** The Debian packages that each kind of work needs. */
export const packages = {
  build: [
    'g++',
    'make',
    'cmake',
    'pkg-config',
    'libopencolorio-dev',
    'libhwy-dev',
    'libeigen3-dev',
    'libopencv-core-dev',
    'libopencv-imgproc-dev',
    'libopencv-video-dev',
    'libtbb-dev',

    'zlib1g-dev',
    'libjpeg-dev',
    'libpng-dev',
    'libdeflate-dev',
    'libwebp-dev',
    'libgif-dev',
    'libtiff-dev',
    'libopenexr-dev',
    'liblcms2-dev',
  ],
  test: ['ffmpeg', 'libheif-examples', 'libimage-exiftool-perl'],
  package: ['patchelf', 'debootstrap', 'binutils'],
  // The tests that need these are reported as skipped without them.
  integration: [
    'blender',
    'python3-numpy',
    'python3-opencv',
    'python3-pil',
    'sqlite3',
    'redis-server',
    'chromium',
    'glslang-tools',
  ],
  fuzz: ['clang', 'libclang-rt-dev'],
  lint: ['clang-format', 'clang-tidy'],
  bench: [
    'python3-pyopencolorio',
    'python3-numpy',
    'python3-opencv',
    'python3-skimage',
    'python3-biopython',
    'openimageio-tools',
    'pngquant',
    'mate-backgrounds',
    'opencv-doc',
  ],
};

/**
 * @param {string[]} names
 * @returns {string[] | undefined} Those not installed, or undefined on a system without dpkg.
 */
export function missingPackages(names) {
  const format = '${db:Status-Status} ${Package} ${Provides}\n';
  const query = spawnSync('dpkg-query', ['--show', '--showformat', format], { encoding: 'utf8', maxBuffer: 1 << 26 });
  if (query.error) return undefined;
  const lines = query.stdout.split('\n').filter((line) => line.startsWith('installed '));
  const installed = new Set(lines.flatMap((line) => line.split(/[ ,]+/)));
  return names.filter((name) => !installed.has(name));
}
