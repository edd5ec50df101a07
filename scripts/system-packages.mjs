// The system packages that each kind of work needs. Only Debian's lists have been tested.

/** @type {Record<string, string[]>} */
export const debianPackages = {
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
  prebuild: [
    ...['clang-16', 'lld-16', 'llvm-16', 'g++-mingw-w64-x86-64-posix', 'nasm', 'ninja-build'],
    ...['curl', 'bzip2', 'xz-utils', 'debian-archive-keyring'],
  ],
  systems: ['debootstrap', 'qemu-user', 'wine', 'wine64'],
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
 * From Debian 13, libheif's encoders are separate packages. This adds a pattern for them, which matches nothing before.
 * @param {string[]} names
 * @returns {string[]}
 */
export function withAptPlugins(names) {
  return names.includes('libheif-examples') ? [...names, '?name("^libheif-plugin-(x265|aomenc)$")'] : names;
}

/**
 * For Fedora, and for Red Hat's systems with the EPEL and CRB repositories turned on.
 * @type {Record<string, string[]>}
 */
export const dnfPackages = {
  build: [
    ...['gcc-c++', 'make', 'cmake', 'pkgconf-pkg-config', 'OpenColorIO-devel', 'highway-devel', 'eigen3-devel'],
    ...['opencv-devel', 'zlib-devel', 'libjpeg-turbo-devel', 'libpng-devel', 'libdeflate-devel', 'libwebp-devel'],
    ...['giflib-devel', 'libtiff-devel', 'openexr-devel', 'lcms2-devel'],
  ],
  // Either Fedora's ffmpeg or RPM Fusion's provides this path.
  test: ['/usr/bin/ffmpeg', 'libheif-tools', 'perl-Image-ExifTool'],
};

/** @type {Record<string, string[]>} */
export const brewPackages = {
  build: [
    ...['cmake', 'pkgconf', 'opencolorio', 'highway', 'eigen', 'opencv', 'fast_float'],
    ...['jpeg-turbo', 'libpng', 'libdeflate', 'webp', 'giflib', 'libtiff', 'openexr', 'little-cms2'],
  ],
  test: ['ffmpeg', 'libheif', 'exiftool'],
  prebuild: ['nasm', 'ninja'],
};
