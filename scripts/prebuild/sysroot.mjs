// Debian 11's C library and LLVM's C++ library, for one architecture. Linking against these, and not this machine's,
// is what lets a prebuild run on glibc 2.31.
import { readdirSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, isAbsolute, join, relative } from 'node:path';

import { cache, emptyFolder, once } from '../cache.mjs';
import { unpackPackages } from '../debian.mjs';

const PACKAGES = [
  ...['libc6', 'libc6-dev', 'linux-libc-dev', 'libgcc-10-dev', 'libgcc-s1', 'libc++-16-dev', 'libc++abi-16-dev'],
  // Node needs these when it runs under qemu.
  ...['libstdc++6', 'libatomic1'],
];

/**
 * An absolute link would lead out of the sysroot, to this machine's own library.
 * @param {string} sysroot
 * @param {string} folder
 * @returns {void}
 */
function makeLinksRelative(sysroot, folder) {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) makeLinksRelative(sysroot, path);
    if (!entry.isSymbolicLink() || !isAbsolute(readlinkSync(path))) continue;
    const target = relative(dirname(path), join(sysroot, readlinkSync(path)));
    rmSync(path);
    symlinkSync(target, path);
  }
}

/**
 * @param {'amd64' | 'arm64'} architecture
 * @returns {string} The sysroot's folder.
 */
export function debian11Sysroot(architecture) {
  const sysroot = join(cache, 'sysroots', architecture);
  const wanted = { suite: 'bullseye', architecture, packages: PACKAGES };
  once(`${sysroot}.stamp`, wanted, () => {
    console.log(`Unpacking Debian 11's libraries for ${architecture}`);
    const scratch = emptyFolder(`${sysroot}.apt`);
    unpackPackages(wanted, emptyFolder(sysroot), scratch);
    rmSync(scratch, { recursive: true });
    makeLinksRelative(sysroot, sysroot);
  });
  return sysroot;
}
