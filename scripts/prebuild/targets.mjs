// The systems that get a prebuild, and the compiler for each.
import { join } from 'node:path';

import { debian11Sysroot } from './sysroot.mjs';

/**
 * @typedef {object} Toolchain
 * @property {Record<string, string>} settings - CMake variables.
 * @property {string[]} [flags] - For C and C++.
 * @property {string[]} [cxxFlags] - For C++ alone.
 * @property {string[]} [linkFlags]
 * @property {string[]} [runtimeLibraries] - Linked after everything else.
 * @property {Record<string, string>} [runtimeNotices] - The licence file of each runtime that is linked statically.
 */

/**
 * @typedef {object} Target
 * @property {string} file - Where the addon goes under prebuilds/, by node-gyp-build's rules.
 * @property {() => Toolchain} toolchain
 */

/**
 * @param {string} system
 * @param {string} triple
 * @returns {Record<string, string>}
 */
function crossClang(system, triple) {
  return {
    CMAKE_SYSTEM_NAME: system,
    CMAKE_SYSTEM_PROCESSOR: triple.replace(/-.*/, ''),
    CMAKE_C_COMPILER: 'clang-16',
    CMAKE_CXX_COMPILER: 'clang++-16',
    CMAKE_C_COMPILER_TARGET: triple,
    CMAKE_CXX_COMPILER_TARGET: triple,
    CMAKE_ASM_COMPILER_TARGET: triple,
  };
}

/**
 * @param {'amd64' | 'arm64'} architecture
 * @param {string} triple
 * @returns {Toolchain}
 */
function glibcToolchain(architecture, triple) {
  const sysroot = debian11Sysroot(architecture);
  const llvm = join(sysroot, 'usr', 'lib', 'llvm-16');
  return {
    settings: { ...crossClang('Linux', triple), CMAKE_SYSROOT: sysroot },
    cxxFlags: ['-nostdinc++', '-isystem', join(llvm, 'include', 'c++', 'v1')],
    linkFlags: ['-fuse-ld=lld-16', '-nostdlib++', '-pthread'],
    runtimeLibraries: [join(llvm, 'lib', 'libc++.a'), join(llvm, 'lib', 'libc++abi.a')],
    runtimeNotices: { 'libc++': join(sysroot, 'usr/share/doc', 'libc++-16-dev', 'copyright') },
  };
}

/**
 * This uses clang because GCC does not align the stack for AVX on Windows (GCC bug 54412).
 * @returns {Toolchain}
 */
function windowsToolchain() {
  const gcc = '/usr/lib/gcc/x86_64-w64-mingw32/12-posix';
  const headers = ['', '/x86_64-w64-mingw32'].flatMap((folder) => ['-isystem', `${gcc}/include/c++${folder}`]);
  return {
    settings: { ...crossClang('Windows', 'x86_64-w64-mingw32'), CMAKE_RC_COMPILER: 'x86_64-w64-mingw32-windres' },
    // MinGW's C++ library was built with emulated thread-local storage, and shares such variables with its headers.
    flags: ['-femulated-tls'],
    cxxFlags: ['-nostdinc++', ...headers],
    linkFlags: ['-fuse-ld=lld-16', `-L${gcc}`, '-static', '-pthread'],
    runtimeNotices: { 'mingw-w64': '/usr/share/doc/mingw-w64-common/copyright' },
  };
}

/**
 * @param {'arm64' | 'x86_64'} architecture
 * @returns {Toolchain}
 */
function macToolchain(architecture) {
  return { settings: { CMAKE_OSX_ARCHITECTURES: architecture, CMAKE_OSX_DEPLOYMENT_TARGET: '12.0' } };
}

/** @returns {Toolchain} */
function muslToolchain() {
  // OpenColorIO 2.1 calls a function that musl lacks. No locale changes how musl reads an integer.
  return { settings: {}, cxxFlags: ["'-Dstrtol_l(text,end,base,locale)=strtol(text,end,base)'"] };
}

/**
 * These three are built on Debian 12 for x64.
 * @type {Record<string, Target>}
 */
export const crossTargets = {
  'linux-x64': { file: 'linux-x64/tristim.glibc.node', toolchain: () => glibcToolchain('amd64', 'x86_64-linux-gnu') },
  'linux-arm64': {
    file: 'linux-arm64/tristim.glibc.node',
    toolchain: () => glibcToolchain('arm64', 'aarch64-linux-gnu'),
  },
  'win32-x64': { file: 'win32-x64/tristim.node', toolchain: windowsToolchain },
};

/**
 * The others are built on their own systems, with the compiler there.
 * @type {Record<string, Target>}
 */
export const targets = {
  ...crossTargets,
  'darwin-arm64': { file: 'darwin-arm64/tristim.node', toolchain: () => macToolchain('arm64') },
  'darwin-x64': { file: 'darwin-x64/tristim.node', toolchain: () => macToolchain('x86_64') },
  'linuxmusl-x64': { file: 'linux-x64/tristim.musl.node', toolchain: muslToolchain },
};
