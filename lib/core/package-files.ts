// Where the package's own files are. Each path is written out from `__dirname`, because that is the only form that
// @vercel/nft follows when Next.js or Vercel copies the files that an app needs.
import { readFileSync } from 'node:fs';
import { join, sep } from 'node:path';

import { createError } from './errors';

export const packageFolder: string = join(__dirname, '..', '..');
export const MANIFEST: string = join(__dirname, '..', '..', 'package.json');
export const EMBEDDED_CONFIG: string = join(__dirname, '..', '..', 'assets', 'tristim.ocio');
export const RENDER_SCRIPTS: string = join(__dirname, '..', '..', 'assets', 'blender');
export const VIEWER_PAGE: string = join(__dirname, '..', '..', 'dist', 'view', 'page');
export const PREBUILDS: string = join(__dirname, '..', '..', 'prebuilds');
export const BUILT_ADDON: string = join(__dirname, '..', '..', 'build', 'Release', 'tristim.node');

/** Returns the real path of a file in Electron's ASAR archive, which native code and child processes cannot read. */
export function unpacked(path: string): string {
  return path.replace(`.asar${sep}`, `.asar.unpacked${sep}`);
}

function isInOwnPackage(): boolean {
  try {
    return (JSON.parse(readFileSync(MANIFEST, 'utf8')) as { name?: unknown }).name === 'tristim';
  } catch {
    return false;
  }
}

/** Call this when one of the package's files is missing. It throws if a bundler has moved the code away from them. */
export function throwIfBundled(cause: unknown): void {
  if (isInOwnPackage()) return;
  throw createError(
    'ERR_ADDON_LOAD',
    'tristim was bundled into your code, so it cannot find its native addon and its config; mark it as external: ' +
      "serverExternalPackages: ['tristim'] in Next.js, --external:tristim in esbuild, externals in webpack, " +
      'or ssr.external in Vite',
    cause,
  );
}
