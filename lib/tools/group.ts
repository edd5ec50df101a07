import { extname } from 'node:path';

import { badArgument, checkInteger, checkList, checkNumber, checkPath, checkString } from '../core/check';
import { createError, isTristimError, type TristimError } from '../core/errors';
import { compareNaturally, isKnownFolder, statFile } from '../core/files';
import { filesIn } from '../core/folders';
import { inLanes } from '../core/overlap';
import { beginTask, subtask, type TaskOptions, throwIfAborted, warn, type WarningOptions } from '../core/task';
import { findFiles } from '../grade';
import { lightingFeatures } from '../match';
import { groupRows, inDeltaE } from '../match/lighting/groups';
import { clipToGamut, openPicture } from './pictures';

export interface GroupByLightingOptions extends TaskOptions, WarningOptions {
  /**
   * The number of groups, or a method that chooses it. `'radius'` (the default) uses the fewest groups that keep each
   * picture within 5 ΔE76 of its group's centre. `'bic'` uses the Gaussian mixture, of up to 32 groups, with the lowest
   * Bayesian information criterion.
   */
  k?: number | 'radius' | 'bic';
  /**
   * How readily different lighting is separated, from 0.1 to 5. The default is 1, and 2 separates lighting that differs
   * half as much. It is ignored if `k` is a number.
   */
  sensitivity?: number;
  /** The file extensions to read from a folder, ignoring case. The default is `.jpg`, `.jpeg` and `.png`. */
  extensions?: readonly string[];
  /** Called with each file that could not be read, and so is in no group. A warning is given too. */
  onSkip?: (path: string, error: TristimError) => void;
}

/** JPEGs are decoded no smaller than this, which leaves corners of 25 pixels. */
const LEAST_SIDE = 256;

async function listFolder(folder: string, extensions: readonly string[]): Promise<string[]> {
  const wanted = extensions.map((extension) => extension.toLowerCase().replace(/^\*?\.?/, '.'));
  const paths = await filesIn(folder, (name) => wanted.includes(extname(name).toLowerCase()));
  if (paths.length === 0)
    throw createError('ERR_FILE_NOT_FOUND', `${folder}: no file there ends in ${wanted.join(', ')}`);
  return paths;
}

/** Returns each file's features, or undefined if it cannot be read. Only a few pictures are in memory at once. */
async function measureFiles(paths: string[], options: GroupByLightingOptions): Promise<(number[] | undefined)[]> {
  const { signal, onWarning, onProgress } = options;
  const features = new Array<number[] | undefined>(paths.length);
  let done = 0;
  const measure = async (path: string): Promise<number[] | undefined> => {
    try {
      const picture = await openPicture(path, { signal, onWarning }, LEAST_SIDE);
      return await lightingFeatures(await clipToGamut(picture, { signal }), { signal });
    } catch (error) {
      if (!isTristimError(error) || error.code === 'ABORT_ERR') throw error;
      warn(options, `skipped ${error.message.includes(path) ? '' : `${path}: `}${error.message}`);
      options.onSkip?.(path, error);
      return undefined;
    }
  };
  await inLanes(paths, () => async (path, index) => {
    features[index] = await measure(path);
    onProgress?.(++done / paths.length);
  });
  return features;
}

/**
 * Groups photographs that were taken against a backdrop by their lighting, using `lightingFeatures`. It returns lists
 * of paths, the largest group first. The order of the files does not affect the result. A file that cannot be read is
 * skipped with a warning.
 *
 * @param source - Pictures, patterns or folders. Subfolders are not read. Each picture is converted to sRGB.
 */
export async function groupByLighting(
  source: string | readonly string[],
  options: GroupByLightingOptions = {},
): Promise<string[][]> {
  beginTask(options);
  const { k = 'radius', onSkip } = options;
  if (onSkip !== undefined && typeof onSkip !== 'function')
    throw badArgument('ERR_INVALID_TYPE', 'onSkip', 'a function', onSkip);
  if (typeof k === 'number') checkInteger('k', k, { min: 1 });
  else if (!['radius', 'bic'].includes(k))
    throw badArgument('ERR_INVALID_VALUE', 'k', 'a number, "radius" or "bic"', k);
  const sensitivity = checkNumber('sensitivity', options.sensitivity ?? 1, { min: 0.1, max: 5 });
  const extensions = checkList('extensions', options.extensions ?? ['.jpg', '.jpeg', '.png']).map((extension, i) =>
    checkString(`extensions[${i}]`, extension),
  );
  if (extensions.length === 0)
    throw badArgument('ERR_INVALID_VALUE', 'extensions', 'a list of at least one', extensions);
  const inputs = Array.isArray(source)
    ? source.map((path, i) => checkPath(`paths[${i}]`, path))
    : [checkPath('source', source)];
  let listed: string[] = [];
  for (const path of inputs)
    listed = listed.concat(
      (await isKnownFolder(path))
        ? await listFolder(path, extensions)
        : await findFiles(path, { kinds: ['picture'], onWarning: options.onWarning }),
    );
  // A path that is given alone must exist. In a list, a missing file is skipped like any other bad one.
  if (listed[0] === source) await statFile(source);
  // The plain sort settles names that count as equal in the natural one.
  const paths = [...new Set(listed)].sort().sort(compareNaturally);

  const features = await measureFiles(paths, { ...options, ...subtask(options, 0, 0.95) });
  throwIfAborted(options.signal);
  const readable = paths.filter((_, i) => features[i]);
  if (readable.length === 0) throw createError('ERR_IMAGE_DECODE', 'there is no readable picture to group');
  const rows = features.filter((row) => row !== undefined).map(inDeltaE);
  const groups = await groupRows(rows, k, sensitivity, subtask(options, 0.95, 1));
  return groups.map((group) => group.map((row) => readable[row]!));
}
