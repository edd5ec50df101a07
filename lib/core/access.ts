// Decides which files a call may read or write. Every such check goes through `isPathAllowed`.
import { readlink, realpath } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

import { badArgument, checkPath } from './check';
import { codeOf, createError } from './errors';

export interface AccessOptions {
  /**
   * Restricts the files that an untrusted LUT, config or transform may read. By default any file may be read.
   *
   * `false` allows only the files whose paths you pass as arguments or options. A path inside a `file` transform does
   * not count, and is refused. A list also allows the folders or files that it names. With either value, environment
   * variables are not expanded, and a refused file fails with `ERR_FILE_ACCESS`.
   */
  allowFiles?: false | readonly string[];
}

type AllowFiles = AccessOptions['allowFiles'];

/** Linux gives up on a path after this many symbolic links, and so do we. */
const MAX_LINKS = 40;

/** Checks the option. Returns its paths made absolute, or undefined if every file is allowed. */
export function allowedPaths(allowFiles: unknown): string[] | undefined {
  if (allowFiles === undefined) return undefined;
  if (allowFiles === false) return [];
  if (!Array.isArray(allowFiles))
    throw badArgument('ERR_INVALID_TYPE', 'allowFiles', 'false or a list of folders', allowFiles);
  return Array.from(allowFiles, (path, index) => resolve(checkPath(`allowFiles[${index}]`, path)));
}

/** Adds the files that a call itself names, so that they can be passed on inside a `file` transform. */
export function alsoAllowing(allowFiles: AllowFiles, ...files: string[]): string[] | undefined {
  return allowedPaths(allowFiles)?.concat(files.map((file) => resolve(file)));
}

/** Returns where a path leads, even if nothing is there yet, or undefined if that cannot be told. */
async function realLocation(path: string, links = { left: MAX_LINKS }): Promise<string | undefined> {
  try {
    return await realpath(path);
  } catch (error) {
    const isMissing = codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR';
    if (!isMissing || dirname(path) === path) return undefined;
  }
  const folder = await realLocation(dirname(path), links);
  if (folder === undefined) return undefined;
  const location = join(folder, basename(path));
  const target = await readlink(location).catch(() => undefined);
  if (target === undefined) return location;
  if (links.left-- === 0) return undefined;
  return realLocation(isAbsolute(target) ? target : folder + sep + target, links);
}

function isWithin(location: string | undefined, folder: string | undefined): boolean {
  if (location === undefined || folder === undefined) return false;
  const relativePath = relative(folder, location);
  return relativePath.split(sep)[0] !== '..' && !isAbsolute(relativePath);
}

/**
 * Tells whether a path lies in one of the allowed folders, after `..` and symbolic links. The file need not exist, so this
 * serves for outputs too. Nothing is opened.
 */
export async function isPathAllowed(path: string, allowFiles: AllowFiles): Promise<boolean> {
  const allowed = allowedPaths(allowFiles);
  if (allowed === undefined) return true;
  if (allowed.length === 0) return false;
  const folders = await Promise.all(allowed.map((folder) => realLocation(folder)));
  // The system takes `link/..` through the link, and `path.resolve` does not. The caller may open either.
  const locations = await Promise.all([...new Set([path, resolve(path)])].map((form) => realLocation(form)));
  return locations.every((location) => folders.some((folder) => isWithin(location, folder)));
}

/**
 * Makes the error that refuses `subject`, such as "the job's output". It names no path, since it may be shown to
 * whoever sent the request.
 */
export function accessRefusal(subject: string): Error {
  return createError('ERR_FILE_ACCESS', `${subject} is outside the folders that allowFiles (--allow-files) allows`);
}

/** Throws {@link accessRefusal} unless {@link isPathAllowed}. */
export async function checkPathAllowed(subject: string, path: string, allowFiles: AllowFiles): Promise<void> {
  if (!(await isPathAllowed(path, allowFiles))) throw accessRefusal(subject);
}
