import { dirname } from 'node:path';

import { badArgument, checkList, checkPath, checkString } from '../../core/check';
import { createError } from '../../core/errors';
import type { WriteOptions } from '../../core/files';
import { createPacer } from '../../core/task';
import { beginSimTask } from '../options';
import { withPaths } from './convert';
import { resolveStored } from './dataset';
import { cameraDifference, type FrameRecord, isPathKey, type Pose, STORAGE_KEYS } from './fields';
import { type LocatedMetadata, requireMetadata } from './locate';
import { writeMetadata } from './metadata';
import { storedPath, type WrittenDataset } from './output';

export interface MergeOptions extends WriteOptions {
  /** One key for each input's paths, ending in `_path`. Without them the inputs' own keys must all differ. */
  names?: string[];
}

/** As NumPy's `allclose`. */
function samePose(a: Pose, b: Pose): boolean {
  return a.every((row, y) => row.every((value, x) => Math.abs(value - b[y]![x]!) <= 1e-8 + 1e-5 * Math.abs(b[y]![x]!)));
}

/** For each input, its path keys and what they become. */
function planKeys(sets: LocatedMetadata[], names: unknown): Map<string, string>[] {
  const given = names === undefined ? undefined : checkList('names', names);
  if (given && given.length !== sets.length)
    throw badArgument('ERR_INVALID_VALUE', 'names', `one key for each of the ${sets.length} inputs`, given);
  const taken = new Set<string>();
  return sets.map(({ path, pathKeys }, index) => {
    if (given && pathKeys.length > 1)
      throw createError(
        'ERR_DATASET',
        `${path} has several path keys (${pathKeys.join(', ')}), so one name cannot replace them`,
      );
    const renamed = pathKeys.map((key): [string, string] => {
      const name = given ? checkString(`names[${index}]`, given[index]) : key;
      if (!isPathKey(name))
        throw badArgument('ERR_INVALID_VALUE', `names[${index}]`, 'a key that ends in "_path"', name);
      if (taken.has(name))
        throw createError('ERR_DATASET', `${path}: ${name} is taken; give each input its own key with names (--names)`);
      taken.add(name);
      return [key, name];
    });
    return new Map(renamed);
  });
}

function checkAgreement(first: LocatedMetadata, other: LocatedMetadata, index: number): void {
  const [expected, frame] = [first.frames[index]!, other.frames[index]!];
  const stored = STORAGE_KEYS.find((key) => key in frame);
  if (stored !== undefined)
    throw createError(
      'ERR_DATASET',
      `${other.path}: frames[${index}] has ${stored}, and arrays of frames cannot be merged`,
    );
  const change = cameraDifference(other.frames[0]!, frame);
  if (change !== undefined)
    throw createError(
      'ERR_DATASET',
      `${other.path} must have one camera, but ${change} in frames[0] and frames[${index}]`,
    );
  const difference =
    cameraDifference(expected, frame) ??
    (samePose(expected.transform_matrix!, frame.transform_matrix!) ? undefined : 'their poses are not the same');
  if (difference !== undefined)
    throw createError('ERR_DATASET', `${first.path} and ${other.path} differ in frames[${index}]: ${difference}`);
}

/**
 * Joins the metadata of datasets that share a camera and poses, frame by frame, into one JSON file. No data is moved.
 *
 * @param output - By default `combined.json`. Paths are rewritten relative to it.
 * @example
 * await mergeDatasets(['render/frames', 'render/depths'], 'render/combined.json', {
 *   names: ['file_path', 'depth_file_path'],
 * });
 */
export async function mergeDatasets(
  inputs: readonly string[],
  output: string = 'combined.json',
  options: MergeOptions = {},
): Promise<WrittenDataset> {
  beginSimTask(options, ['names', 'force']);
  if (checkList('inputs', inputs).length === 0)
    throw badArgument('ERR_INVALID_VALUE', 'inputs', 'one path or more', inputs);
  if (!/\.json$/i.test(checkPath('output', output)))
    throw badArgument('ERR_INVALID_VALUE', 'output', 'a .json file', output);
  const sets: LocatedMetadata[] = [];
  for (const [index, input] of inputs.entries())
    sets.push(await requireMetadata(checkPath(`inputs[${index}]`, input), options));
  const first = sets[0]!;
  const uneven = sets.find(({ frames }) => frames.length !== first.frames.length);
  if (uneven) {
    const counts = `${first.path} has ${first.frames.length} frames, and ${uneven.path} has ${uneven.frames.length}`;
    throw createError('ERR_DATASET', counts);
  }
  const keys = planKeys(sets, options.names);

  const frames: FrameRecord[] = [];
  const pace = createPacer(options.signal);
  for (let index = 0; index < first.frames.length; index++) {
    const entries = sets.flatMap((set, which) => {
      checkAgreement(first, set, index);
      const moved = withPaths(set.frames[index]!, (path) =>
        storedPath(dirname(output), resolveStored(dirname(set.path), path)),
      );
      return Object.entries(moved).map(([key, value]) => [keys[which]!.get(key) ?? key, value] as const);
    });
    frames.push(Object.fromEntries(entries));
    await pace();
  }
  const pathKeys = keys.flatMap((renamed) => [...renamed.values()]);
  await writeMetadata(output, { frames, pathKeys }, { ...options, inputs: sets.map(({ path }) => path) });
  options.onProgress?.(1);
  return { path: output, frames: frames.length };
}
