// Packs metadata into a few typed arrays, which move between threads instantly and cost the garbage collector nothing.
import type { TaskOptions } from '../../core/task';
import type { FrameRecord, Pose } from './fields';
import { forEachRecord, type Metadata, ownFields, sharedFields } from './records';

export interface PackedMetadata extends Omit<Metadata, 'records'> {
  shared: FrameRecord;
  poses: Float64Array;
  /** The rest of each record as JSON, end to end in UTF-8. */
  text: Uint8Array;
  /** Where each record's text starts, and where the last one's ends. */
  starts: Uint32Array;
}

export function packPose(pose: Pose, packed: Float64Array, index: number): void {
  pose.forEach((row, y) => packed.set(row, index * 16 + y * 4));
}

export function unpackPose(packed: Float64Array, index: number): Pose {
  const row = (at: number): number[] => [packed[at]!, packed[at + 1]!, packed[at + 2]!, packed[at + 3]!];
  const first = index * 16;
  return [row(first), row(first + 4), row(first + 8), row(first + 12)];
}

export async function packMetadata(metadata: Metadata, options: TaskOptions = {}): Promise<PackedMetadata> {
  const { records, pathKeys, ids } = metadata;
  const shared = await sharedFields(metadata, options);
  const [poses, starts] = [new Float64Array(records.length * 16), new Uint32Array(records.length + 1)];
  let text = Buffer.alloc(0);
  await forEachRecord(records, options, (record, index) => {
    packPose(record.transform_matrix!, poses, index);
    const json = JSON.stringify(ownFields(record, shared));
    const end = starts[index]! + Buffer.byteLength(json);
    if (end > text.length) text = Buffer.concat([text], 2 * end);
    text.write(json, starts[index]!);
    starts[index + 1] = end;
  });
  return { shared, poses, text: new Uint8Array(text.subarray(0, starts.at(-1))), starts, pathKeys, ids };
}

export function unpackMetadata({ shared, poses, text, starts, pathKeys, ids }: PackedMetadata): Metadata {
  const bytes = Buffer.from(text.buffer);
  const at = (index: number): FrameRecord => {
    const own = JSON.parse(bytes.toString('utf8', starts[index], starts[index + 1])) as FrameRecord;
    // A spread would make a slow object of twice the size.
    return Object.assign({}, shared, own, { transform_matrix: unpackPose(poses, index) });
  };
  return { records: { length: starts.length - 1, at }, pathKeys, ids };
}
