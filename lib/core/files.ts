import type { Stats } from 'node:fs';
import { chmod, link, lstat, mkdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';

import { checkBoolean, checkPath } from './check';
import { codeOf, createError, isTristimError, messageOf } from './errors';
import { identityOf, moveFile } from './file-systems';
import { type TaskOptions, throwIfAborted } from './task';

export interface WriteOptions extends TaskOptions {
  /** Overwrites an existing file. The default is false, which fails with `ERR_FILE_EXISTS`. */
  force?: boolean;
}

export interface OutputFileOptions extends WriteOptions {
  /** The files being read. They are never overwritten, even with `force`. */
  inputs?: readonly string[];
}

/** Converts an error from Node's `fs` to one of ours, naming the path as the user gave it. */
export function fileError(path: string, error: unknown): unknown {
  if (isTristimError(error) || codeOf(error) === undefined) return error;
  if (codeOf(error) === 'ENOENT') return createError('ERR_FILE_NOT_FOUND', `${path}: no such file or folder`, error);
  const reason = /^\w+: ([^,]+),/.exec(messageOf(error))?.[1] ?? messageOf(error);
  return createError('ERR_FILE_ACCESS', `${path}: ${reason}`, error);
}

export async function statIfPresent(path: string): Promise<Stats | undefined> {
  try {
    return await stat(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw fileError(path, error);
  }
}

/** Also returns false if the path cannot be examined. Reading it later reports the reason. */
export async function isKnownFolder(path: string): Promise<boolean> {
  return (await statIfPresent(path).catch(() => undefined))?.isDirectory() ?? false;
}

/** Insists on a regular file: reading a pipe or a device might never end. */
export async function statFile(path: string): Promise<Stats> {
  const stats = await stat(path).catch((error: unknown) => {
    throw fileError(path, error);
  });
  if (!stats.isFile())
    throw createError('ERR_FILE_ACCESS', `${path}: ${stats.isDirectory() ? 'is a folder, ' : 'is '}not a file`);
  return stats;
}

/** Reads a whole file, refusing one over `maxBytes` before reading any of it. */
export async function readBytes(path: string, maxBytes: number, { signal }: TaskOptions = {}): Promise<Buffer> {
  const { size } = await statFile(path);
  if (size > maxBytes) throw createError('ERR_LIMIT', `${path}: its ${size} bytes are over the limit of ${maxBytes}`);
  try {
    return await readFile(path, { signal });
  } catch (error) {
    throwIfAborted(signal);
    throw fileError(path, error);
  }
}

function alreadyExists(path: string): Error {
  return createError('ERR_FILE_EXISTS', `${path} already exists; replace it with force (--force)`);
}

const STATS_AT_ONCE = 64;

// A batch checks every output against one list of inputs, which is looked up once.
const identitiesByList = new WeakMap<readonly string[], Promise<Set<string>>>();

function identitiesOf(paths: readonly string[]): Promise<Set<string>> {
  const lookUp = async (): Promise<Set<string>> => {
    const identities = new Set<string>();
    // Examining a long sequence all at once would block the event loop.
    for (let first = 0; first < paths.length; first += STATS_AT_ONCE) {
      const some = paths.slice(first, first + STATS_AT_ONCE);
      for (const identity of await Promise.all(some.map(identityOf))) if (identity) identities.add(identity);
    }
    return identities;
  };
  if (!identitiesByList.has(paths)) identitiesByList.set(paths, lookUp());
  return identitiesByList.get(paths)!;
}

/** Fails now if writing to `path` would be refused, so that no long work is done for nothing. */
export async function checkOutputPath(path: string, { force = false, inputs = [] }: OutputFileOptions): Promise<void> {
  checkBoolean('force', force);
  const existing = await statIfPresent(checkPath('path', path));
  if (!existing) return;
  if (!existing.isFile()) throw createError('ERR_FILE_EXISTS', `${path} exists and is not a file; choose another name`);
  if ((await identitiesOf(inputs)).has((await identityOf(path)) ?? '')) {
    throw createError(
      'ERR_FILE_EXISTS',
      `${path} is also an input, and an input is never replaced; choose another name`,
    );
  }
  if (!force) throw alreadyExists(path);
}

/**
 * Creates a folder and any missing parents, and returns the topmost one that it created. Node's recursive mkdir never
 * returns if the system keeps answering ENOENT, as it does under /proc or in a deleted working folder.
 */
export async function makeFolder(path: string): Promise<string | undefined> {
  const makeOne = (): Promise<string | undefined> =>
    mkdir(path).then(
      () => path,
      async (error: unknown) => {
        if (await isKnownFolder(path)) return undefined;
        throw error;
      },
    );
  try {
    return await makeOne();
  } catch (error) {
    if (codeOf(error) !== 'ENOENT' || dirname(path) === path) throw error;
    const topmost = await makeFolder(dirname(path));
    const own = await makeOne();
    return topmost ?? own;
  }
}

/** Keeps the old file's permissions, so that a private file stays private. */
async function replace(temporary: string, path: string): Promise<void> {
  const old = await statIfPresent(path);
  // Some file systems have no modes.
  if (old) await chmod(temporary, old.mode & 0o777).catch(() => undefined);
  await moveFile(temporary, path);
}

/** Unlike a rename, a link fails if the name was taken while we wrote. */
async function publishNew(temporary: string, path: string): Promise<void> {
  try {
    await link(temporary, path);
  } catch (error) {
    // Some file systems have no hard links.
    if (codeOf(error) === 'EEXIST' || (await lstat(path).catch(() => undefined))) throw alreadyExists(path);
    await moveFile(temporary, path);
  }
}

/**
 * Calls `write` with a temporary path that has the same folder and extension, then renames that file to `path`. Readers
 * never see a partial file, and a failure leaves the old file in place. Missing folders are created.
 */
export async function withOutputFile<Result>(
  path: string,
  options: OutputFileOptions,
  write: (temporary: string) => Promise<Result>,
): Promise<Result> {
  await checkOutputPath(path, options);
  const temporary = join(
    dirname(path),
    `.tristim-${process.pid}-${Math.random().toString(36).slice(2)}${extname(path)}`,
  );
  try {
    await makeFolder(dirname(path));
    const result = await write(temporary);
    throwIfAborted(options.signal);
    await (options.force ? replace(temporary, path) : publishNew(temporary, path));
    return result;
  } catch (error) {
    throwIfAborted(options.signal);
    throw fileError(path, error);
  } finally {
    await rm(temporary, { force: true }).catch(() => undefined);
  }
}

export async function writeOutputFile(
  path: string,
  content: string | Uint8Array,
  options: OutputFileOptions,
): Promise<void> {
  await withOutputFile(path, options, (temporary) =>
    writeFile(temporary, content, { flag: 'wx', signal: options.signal }),
  );
}

/** Orders names as people do: `frame2` before `frame10`, whatever the locale. */
export function compareNaturally(a: string, b: string): number {
  const left = a.split(/(\d+)/);
  const right = b.split(/(\d+)/);
  for (let i = 0; i < Math.min(left.length, right.length); i++) {
    const [x, y] = i % 2 === 1 ? [BigInt(left[i]!), BigInt(right[i]!)] : [left[i]!, right[i]!];
    if (x !== y) return x < y ? -1 : 1;
  }
  return left.length - right.length || Number(a > b) - Number(a < b);
}
