import { dirname } from 'node:path';

import { badArgument, checkList, checkPath, checkString } from '../../core/check';
import { createError, usageError } from '../../core/errors';
import type { WriteOptions } from '../../core/files';
import { type TaskOptions, warn, type WarningOptions } from '../../core/task';
import { beginSimTask } from '../options';
import { DEPTH_KEY } from './dataset';
import { cameraDifference, type FrameRecord, isPathKey, samePose, STORAGE_KEYS, withPaths } from './fields';
import { type LocatedMetadata, requireMetadata } from './locate';
import { writeMetadata } from './metadata';
import type { WrittenDataset } from './output';
import { resolveStored, storedPath } from './paths';
import { forEachRecord } from './records';

export interface MergeOptions extends WriteOptions, WarningOptions {
  /**
   * The key to store each input's paths under. Each must end in `_path`. By default the inputs keep their own keys,
   * which must then all differ.
   */
  names?: string[];
}

/** Returns a map for each input, from its path keys to their new names. */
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
        throw usageError(`${path}: ${name} is taken; give each input its own key with names (--names)`, 'ERR_DATASET');
      taken.add(name);
      return [key, name];
    });
    return new Map(renamed);
  });
}

async function checkAgreement(first: LocatedMetadata, other: LocatedMetadata, options: TaskOptions): Promise<void> {
  const camera = other.records.at(0)!;
  await forEachRecord(other.records, options, (record, index) => {
    const stored = STORAGE_KEYS.find((key) => key in record);
    if (stored !== undefined)
      throw createError(
        'ERR_DATASET',
        `${other.path}: frames[${index}] has ${stored}, and arrays of frames cannot be merged`,
      );
    const change = cameraDifference(camera, record);
    if (change !== undefined)
      throw createError(
        'ERR_DATASET',
        `${other.path} must have one camera, but ${change} in frames[0] and frames[${index}]`,
      );
    const expected = first.records.at(index)!;
    const difference =
      cameraDifference(expected, record) ??
      (samePose(expected.transform_matrix!, record.transform_matrix!) ? undefined : 'their poses are not the same');
    if (difference !== undefined)
      throw createError('ERR_DATASET', `${first.path} and ${other.path} differ in frames[${index}]: ${difference}`);
  });
}

/**
 * Merges the metadata of datasets that share a camera and poses into one JSON file, frame by frame. No frames are
 * moved.
 *
 * @param output - The file to write. The default is `combined.json`. Paths are rewritten relative to it.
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
  const { length } = first.records;
  const uneven = sets.find(({ records }) => records.length !== length);
  if (uneven) {
    const counts = `${first.path} has ${length} frames, and ${uneven.path} has ${uneven.records.length}`;
    throw createError('ERR_DATASET', counts);
  }
  const keys = planKeys(sets, options.names);

  for (const set of sets) await checkAgreement(first, set, options);
  const at = (index: number): FrameRecord => {
    const entries = sets.flatMap((set, which) => {
      const moved = withPaths(set.records.at(index)!, (path) =>
        storedPath(dirname(output), resolveStored(dirname(set.path), path)),
      );
      return Object.entries(moved).map(([key, value]) => [keys[which]!.get(key) ?? key, value] as const);
    });
    return Object.fromEntries(entries);
  };
  const pathKeys = keys.flatMap((renamed) => [...renamed.values()]);
  await writeMetadata(
    output,
    { records: { length, at }, pathKeys },
    { ...options, inputs: sets.map(({ path }) => path) },
  );
  if (/\.exr$/i.test(String(at(0)[DEPTH_KEY]))) {
    const advice = 'to train on this data, use exportNerfstudio (tristim dataset nerfstudio)';
    warn(options, `${output}: Nerfstudio misreads depth that is stored as EXR; ${advice}`);
  }
  options.onProgress?.(1);
  return { path: output, frames: length };
}
