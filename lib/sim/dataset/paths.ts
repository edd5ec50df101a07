// What a file's name says, how metadata stores paths, and how new files are named.
import { isAbsolute, join, relative, resolve, sep } from 'node:path';

import { formatFromExtension, isWritable } from '../../io/formats';

export function isDatabasePath(path: string): boolean {
  return /\.db$/i.test(path);
}

export function isMetadataPath(path: string): boolean {
  return /\.(json|db)$/i.test(path);
}

export function isNpyPath(path: string): boolean {
  return /\.npy$/i.test(path);
}

/** A GIF is not a frame, since it is read as a video. */
export function isFramePath(path: string): boolean {
  return isNpyPath(path) || isWritable(formatFromExtension(path));
}

/** Metadata written on Windows has backslashes. */
export function resolveStored(root: string, path: string): string {
  const portable = path.replaceAll('\\', '/');
  return isAbsolute(portable) ? resolve(portable) : join(root, portable);
}

/** Formats a path as metadata stores it: relative, with forward slashes. */
export function storedPath(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, '/');
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

export function padded(number: number, digits: number): string {
  return String(number).padStart(digits, '0');
}

/** Image 1321 is `0001/321`. */
export function numberedName(index: number, extension: string): string {
  return `${padded(Math.floor(index / 1000), 4)}/${padded(index % 1000, 3)}${extension}`;
}
