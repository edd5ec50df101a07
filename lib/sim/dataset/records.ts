import { isDeepStrictEqual } from 'node:util';

import { createPacer, type TaskOptions } from '../../core/task';
import { type FrameRecord, STORAGE_KEYS } from './fields';

/** Records that may be built on demand. Keeping many thousands alive makes the garbage collector's pauses long. */
export type RecordList = Pick<readonly FrameRecord[], 'length' | 'at'>;

export interface Metadata {
  records: RecordList;
  /** The keys under which each frame names files of its own. */
  pathKeys: string[];
  /** Other keys that JSON keeps in each frame, even if all frames agree in them. */
  perFrameKeys?: readonly string[];
  /** The IDs of a database's rows. After a render they are Blender's frame numbers. */
  ids?: number[];
}

export function* indicesOf({ length }: { length: number }): Generator<number> {
  for (let index = 0; index < length; index++) yield index;
}

/** Visits each record in order, yielding to the event loop. */
export async function forEachRecord(
  records: RecordList,
  { signal }: TaskOptions,
  visit: (record: FrameRecord, index: number) => Promise<void> | void,
): Promise<void> {
  const pace = createPacer(signal);
  for (let index = 0; index < records.length; index++) {
    await visit(records.at(index)!, index);
    await pace();
  }
}

/** Returns the fields in which all frames agree, except those that the format keeps in each frame. */
export async function sharedFields(
  { records, pathKeys, perFrameKeys = [] }: Metadata,
  options: TaskOptions,
): Promise<FrameRecord> {
  const ownKeys = [...pathKeys, ...perFrameKeys, ...STORAGE_KEYS, 'transform_matrix', 'frames'];
  let shared = Object.entries(records.at(0) ?? {}).filter(
    ([key, value]) => value !== undefined && !ownKeys.includes(key),
  );
  await forEachRecord(records, options, (record) => {
    shared = shared.filter(([key, value]) => record[key] === value || isDeepStrictEqual(record[key], value));
  });
  return Object.fromEntries(shared);
}

/** Returns a record's fields, except its pose and the shared fields. */
export function ownFields(record: FrameRecord, shared: FrameRecord): FrameRecord {
  const own: FrameRecord = {};
  for (const key of Object.keys(record))
    if (key !== 'transform_matrix' && !Object.hasOwn(shared, key)) own[key] = record[key];
  return own;
}
