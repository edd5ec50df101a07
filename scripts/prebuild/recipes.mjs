// How each pinned library is configured: static, and with only the parts that tristim uses. They are built in this order.

/**
 * @typedef {object} Recipe
 * @property {string[]} licenses - The files of the source that hold its licence and notices.
 * @property {string[]} [needs] - The libraries that it is compiled against.
 * @property {string} [folder] - Where its CMakeLists.txt is, if not at the top.
 * @property {boolean} [plain] - Whether plain-library/CMakeLists.txt builds it.
 * @property {Record<string, string>} [headers] - Folders to copy from the source, each with its place under include/.
 * @property {boolean} [headersOnly] - Whether there is nothing to build.
 * @property {string[]} [off] - CMake options to turn off.
 * @property {Record<string, string>} [set] - Other CMake variables.
 * @property {string[]} [flags] - Compiler flags.
 */

/**
 * @param {string} prefix
 * @param {string} words
 * @returns {string[]}
 */
function each(prefix, words) {
  return words.split(/\s+/).map((word) => prefix + word);
}

/** @type {Record<string, Recipe>} */
export const recipes = {
  zlib: {
    licenses: ['LICENSE'],
    // Its own build cannot be kept from making a shared library.
    plain: true,
    set: {
      NAME: 'z',
      HEADERS: 'zlib.h;zconf.h',
      FILES: [
        'adler32.c;compress.c;crc32.c;deflate.c;inffast.c;inflate.c;inftrees.c;trees.c;uncompr.c;zutil.c',
        'gzclose.c;gzlib.c;gzread.c;gzwrite.c',
      ].join(';'),
    },
    flags: ['-DHAVE_UNISTD_H'],
  },
  libdeflate: { licenses: ['COPYING'], off: each('LIBDEFLATE_', 'BUILD_SHARED_LIB BUILD_GZIP') },
  // TIFFs can be compressed with each of the next three.
  zstd: {
    licenses: ['LICENSE'],
    folder: 'build/cmake',
    off: each('ZSTD_', 'BUILD_SHARED BUILD_PROGRAMS BUILD_TESTS BUILD_DICTBUILDER LEGACY_SUPPORT MULTITHREAD_SUPPORT'),
  },
  liblzma: {
    licenses: ['COPYING.0BSD'],
    off: each('XZ_', 'TOOL_XZ TOOL_XZDEC TOOL_LZMADEC TOOL_LZMAINFO TOOL_SCRIPTS NLS DOC'),
    set: { XZ_THREADS: 'no' },
  },
  lerc: { licenses: ['LICENSE', 'NOTICE'] },
  'libjpeg-turbo': {
    licenses: ['LICENSE.md', 'README.ijg'],
    off: ['ENABLE_SHARED', ...each('WITH_', 'TURBOJPEG TOOLS TESTS')],
    set: { REQUIRE_SIMD: 'ON' },
  },
  // Without awk it uses its standard configuration. Generating one would run the compiler for the wrong system.
  libpng: { licenses: ['LICENSE'], needs: ['zlib'], off: ['AWK', ...each('PNG_', 'SHARED FRAMEWORK TESTS TOOLS')] },
  libwebp: {
    licenses: ['COPYING', 'PATENTS'],
    off: each('WEBP_BUILD_', 'ANIM_UTILS CWEBP DWEBP GIF2WEBP IMG2WEBP VWEBP WEBPINFO WEBPMUX EXTRAS'),
  },
  giflib: {
    licenses: ['COPYING'],
    plain: true,
    // Only the decoder is built.
    set: { NAME: 'gif', HEADERS: 'gif_lib.h', FILES: 'dgif_lib.c;gifalloc.c;gif_err.c;openbsd-reallocarray.c' },
  },
  libtiff: {
    licenses: ['LICENSE.md'],
    needs: ['zlib', 'libdeflate', 'zstd', 'liblzma', 'lerc', 'libjpeg-turbo', 'libwebp'],
    // JBIG-KIT is under the GPL.
    off: ['jbig', ...each('tiff-', 'tools tests contrib docs cxx opengl framework')],
    flags: ['-DLERC_STATIC', '-DLZMA_API_STATIC'],
  },
  lcms2: { licenses: ['LICENSE'], off: each('LCMS2_', 'BUILD_SHARED BUILD_TOOLS BUILD_TESTS') },
  imath: { licenses: ['LICENSE.md'] },
  openexr: {
    licenses: ['LICENSE.md', 'PATENTS'],
    needs: ['zlib', 'imath'],
    off: each('OPENEXR_', 'BUILD_TOOLS INSTALL_TOOLS INSTALL_EXAMPLES'),
  },
  expat: {
    licenses: ['expat/COPYING'],
    folder: 'expat',
    off: each('EXPAT_', 'SHARED_LIBS BUILD_TOOLS BUILD_EXAMPLES BUILD_TESTS BUILD_DOCS'),
  },
  'yaml-cpp': {
    licenses: ['LICENSE'],
    off: each('YAML_CPP_', 'BUILD_CONTRIB BUILD_TOOLS BUILD_TESTS'),
    // Newer C++ libraries no longer include this header on its behalf.
    flags: ['-include', 'stdint.h'],
  },
  pystring: {
    licenses: ['LICENSE'],
    plain: true,
    set: { NAME: 'pystring', HEADERS: 'pystring.h', HEADER_FOLDER: 'pystring', FILES: 'pystring.cpp' },
  },
  opencolorio: {
    licenses: ['LICENSE', 'THIRD-PARTY.md'],
    needs: ['expat', 'yaml-cpp', 'pystring', 'imath'],
    off: each('OCIO_BUILD_', 'APPS TESTS GPU_TESTS PYTHON'),
    // A root for yaml-cpp makes it look for the files. It does not understand the CMake package of yaml-cpp 0.8.
    set: { OCIO_INSTALL_EXT_PACKAGES: 'NONE', OCIO_USE_WINDOWS_UNICODE: 'ON', 'yaml-cpp_ROOT': '/' },
    flags: ['-DXML_STATIC', '-DYAML_CPP_STATIC_DEFINE', '-include', 'stdint.h', '-include', 'string.h'],
  },
  highway: {
    licenses: ['LICENSE'],
    off: each('HWY_ENABLE_', 'CONTRIB EXAMPLES TESTS'),
    headers: { 'hwy/contrib/math': 'hwy/contrib/math' },
  },
  eigen: {
    licenses: ['COPYING.MPL2', 'COPYING.BSD', 'COPYING.APACHE'],
    headers: { Eigen: 'Eigen' },
    headersOnly: true,
  },
  'fast-float': { licenses: ['LICENSE-MIT'], headers: { 'include/fast_float': 'fast_float' }, headersOnly: true },
  opencv: {
    licenses: ['LICENSE', 'COPYRIGHT'],
    needs: ['zlib'],
    off: [
      ...each('BUILD_', 'TESTS PERF_TESTS JAVA OBJC ZLIB ITT opencv_apps opencv_python3'),
      ...each('WITH_', '1394 ADE CAROTENE DIRECTML DIRECTX EIGEN FFMPEG FLATBUFFERS GSTREAMER GTK IPP ITT JASPER JPEG'),
      ...each(
        'WITH_',
        'KLEIDICV LAPACK OBSENSOR OPENCL OPENEXR OPENJPEG PNG PROTOBUF PTHREADS_PF TIFF V4L VA VA_INTEL',
      ),
      ...each('WITH_', 'VTK WEBP WIN32UI'),
      ...['CV_TRACE', 'PARALLEL_ENABLE_PLUGINS', 'ENABLE_PRECOMPILED_HEADERS'],
    ],
    // OpenCV ignores the instruction sets of other processors in this list.
    set: { BUILD_LIST: 'core,imgproc,video', CPU_DISPATCH: 'AVX2', OPENCV_INCLUDE_INSTALL_PATH: 'include' },
  },
};
