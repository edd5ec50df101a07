// Expands folders, patterns and sequences into files. Every command uses these rules.
import { dirname, isAbsolute, join, relative, sep } from 'node:path';

import { checkChoice, checkList, checkPath, checkString } from '../core/check';
import { createError } from '../core/errors';
import { compareNaturally, statIfPresent } from '../core/files';
import { filesIn } from '../core/folders';
import { beginTask, type TaskOptions, type WarningOptions } from '../core/task';
import { formatFromExtension } from '../io/formats';
import { findSequence, type Sequence } from '../io/sequence';
import { isUnreadablePicture, warnOfUnreadable } from '../io/unreadable';
import { isVideoName } from '../video/codecs';

export interface FindFilesOptions extends TaskOptions, WarningOptions {
  /** Which kinds of file to take from a folder or a pattern, judged by extension. The default is both kinds. */
  kinds?: readonly ('picture' | 'video')[];
  /** A glob that filters the files in a folder, ignoring case. Use `**` to include subfolders. */
  pattern?: string;
}

type Kinds = NonNullable<FindFilesOptions['kinds']>;

export interface Input {
  path: string;
  /**
   * The subfolder in which a pattern found it, relative to the pattern's fixed part. Its output gets the same
   * subfolder.
   */
  subfolder?: string;
  /** The sequence that it is a frame of, and its number there. */
  sequence?: Sequence;
  number?: number;
}

const WILDCARD = /[*?]/;
const ALL_KINDS: Kinds = ['picture', 'video'];
const NOUNS = { picture: 'image', video: 'video' };

export function isMediaName(name: string, kinds: Kinds = ALL_KINDS): boolean {
  return kinds.some((kind) => (kind === 'video' ? isVideoName(name) : formatFromExtension(name) !== undefined));
}

async function mediaInFolderMatching(
  folder: string,
  pattern: string,
  kinds: Kinds,
  options: WarningOptions,
): Promise<Input[]> {
  const { glob } = await import('tinyglobby');
  const matches = await glob(pattern, { cwd: folder, expandDirectories: false, caseSensitiveMatch: false });
  // If the pattern names an extension, trust it over our list of video extensions.
  const isWanted = (name: string): boolean =>
    isMediaName(name, kinds) || (kinds.includes('video') && /\.\w+$/.test(pattern));
  if (kinds.includes('picture')) warnOfUnreadable(folder, matches.sort(compareNaturally), options);
  const names = matches.filter(isWanted);
  if (names.length === 0)
    throw createError('ERR_FILE_NOT_FOUND', `${folder}: nothing usable in it matches "${pattern}"`);
  return names.sort(compareNaturally).map((name) => ({ path: join(folder, name) }));
}

async function mediaInFolder(folder: string, kinds: Kinds, options: WarningOptions): Promise<Input[]> {
  const listed = await filesIn(folder, (name) => isMediaName(name, kinds) || isUnreadablePicture(name));
  if (kinds.includes('picture')) warnOfUnreadable(folder, listed, options);
  const paths = listed.filter((path) => isMediaName(path, kinds));
  if (paths.length > 0) return paths.map((path) => ({ path }));
  const wanted = kinds.map((kind) => `${NOUNS[kind]}s`).join(' or ');
  throw createError('ERR_FILE_NOT_FOUND', `${folder}: there are no ${wanted} in this folder`);
}

/** Expands wildcards. Windows shells leave that to the program, and no shell can pass a very long list of files. */
async function mediaMatching(pattern: string, kinds: Kinds, options: WarningOptions): Promise<Input[]> {
  const { escapePath, glob } = await import('tinyglobby');
  // Only * and ? are wildcards: brackets are common in the names of folders.
  const literal = pattern.replaceAll(sep, '/').replace(/[^*?]+/g, escapePath);
  const matches = await glob(literal, { expandDirectories: false, absolute: isAbsolute(pattern) });
  if (kinds.includes('picture')) warnOfUnreadable(pattern, matches.sort(compareNaturally), options);
  const paths = matches.filter((path) => isMediaName(path, kinds));
  if (paths.length === 0)
    throw createError(
      'ERR_FILE_NOT_FOUND',
      `${pattern}: no ${kinds.map((kind) => NOUNS[kind]).join(' or ')} matches this`,
    );
  const fixed = dirname(pattern.slice(0, pattern.search(WILDCARD) + 1));
  return paths.sort(compareNaturally).map((path) => ({ path, subfolder: relative(fixed, dirname(path)) }));
}

/**
 * Returns the files of a folder, a pattern or a sequence, or undefined for a plain file. A path that cannot be examined
 * counts as a plain file, and fails when it is read.
 */
export async function expandInput(
  path: string,
  { kinds = ALL_KINDS, pattern, ...options }: FindFilesOptions = {},
): Promise<Input[] | undefined> {
  const stats = await statIfPresent(path).catch(() => undefined);
  if (stats?.isDirectory())
    return pattern === undefined
      ? mediaInFolder(path, kinds, options)
      : mediaInFolderMatching(path, pattern, kinds, options);
  if (stats) return undefined;
  if (WILDCARD.test(path)) return mediaMatching(path, kinds, options);
  const sequence = kinds.includes('picture') && !isVideoName(path) ? await findSequence(path) : undefined;
  return sequence?.frames.map((frame) => ({ ...frame, sequence }));
}

export function checkInputs(inputs: string | readonly string[]): string[] {
  if (typeof inputs === 'string') return [checkPath('inputs', inputs)];
  return checkList('inputs', inputs).map((input, i) => checkPath(`inputs[${i}]`, input));
}

/**
 * Expands paths, folders, patterns and sequences into a list of files, as every command does.
 *
 * A folder gives the pictures and videos directly inside it, except hidden ones. A pattern may contain `*`, `?` and
 * `**`. Both are sorted in natural order, so `f9` comes before `f10`, and both fail if they match nothing. A sequence
 * such as `shot.####.exr` gives its frames. Any other path is returned unchanged.
 *
 * @example
 * const frames = await findFiles('shots', { kinds: ['picture'] });
 */
export async function findFiles(inputs: string | readonly string[], options: FindFilesOptions = {}): Promise<string[]> {
  beginTask(options);
  const kinds = checkList('kinds', options.kinds ?? ALL_KINDS).map((kind) => checkChoice('kinds', kind, ALL_KINDS));
  const pattern = options.pattern === undefined ? undefined : checkString('pattern', options.pattern);
  const lists = [];
  for (const path of checkInputs(inputs))
    lists.push((await expandInput(path, { kinds, pattern, onWarning: options.onWarning })) ?? [{ path }]);
  return lists.flat().map(({ path }) => path);
}
