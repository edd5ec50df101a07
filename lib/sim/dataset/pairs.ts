import { createError } from '../../core/errors';
import type { TaskOptions } from '../../core/task';
import type { Dataset } from './dataset';
import { cameraDifference, samePose } from './fields';
import { forEachRecord } from './records';

/** Returns a dataset's name for messages. */
export function nameOf({ metadataPath, root }: Dataset): string {
  return metadataPath ?? root;
}

/** Checks that two datasets have one length and, where both have metadata, the same camera in each frame. */
export async function checkSameFrames(
  a: Dataset,
  b: Dataset,
  options: TaskOptions,
  { poses }: { poses: boolean } = { poses: false },
): Promise<void> {
  if (a.length !== b.length)
    throw createError('ERR_DATASET', `${nameOf(a)} has ${a.length} frames, and ${nameOf(b)} has ${b.length}`);
  if (a.metadataPath === undefined || b.metadataPath === undefined) return;
  await forEachRecord(b.records, options, (record, index) => {
    const other = a.recordOf(index);
    let difference = cameraDifference(other, record);
    if (poses && !samePose(other.transform_matrix!, record.transform_matrix!))
      difference ??= 'their poses are not the same';
    if (difference !== undefined)
      throw createError('ERR_DATASET', `${nameOf(a)} and ${nameOf(b)} differ in frames[${index}]: ${difference}`);
  });
}
