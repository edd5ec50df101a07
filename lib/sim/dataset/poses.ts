import { createError } from '../../core/errors';
import { runJob } from '../../core/job';
import { createPacer, type TaskOptions } from '../../core/task';
import type { Dataset } from './dataset';
import { cameraDifference, checkPose, type Pose } from './fields';
import { packPose } from './packed';
import { forEachRecord, indicesOf } from './records';

/** Poses printed to four decimals pass, and any real scale fails. */
const RIGID_TOLERANCE = 1e-3;

function isRotation([a, b, c]: Pose): boolean {
  const dot = (u: number[], v: number[]): number => u[0]! * v[0]! + u[1]! * v[1]! + u[2]! * v[2]!;
  const cross = [0, 1, 2].map((i) => a![(i + 1) % 3]! * b![(i + 2) % 3]! - a![(i + 2) % 3]! * b![(i + 1) % 3]!);
  const errors = [dot(a!, a!) - 1, dot(b!, b!) - 1, dot(a!, b!), ...cross.map((value, i) => value - c![i]!)];
  return errors.every((error) => Math.abs(error) <= RIGID_TOLERANCE);
}

/** Packs the matrices end to end, as the spline takes them. */
export async function packPoses(
  poses: Pick<readonly unknown[], 'length' | 'at'>,
  nameOf: (index: number) => string,
  { signal }: TaskOptions,
): Promise<Float64Array> {
  const packed = new Float64Array(poses.length * 16);
  const pace = createPacer(signal);
  for (const index of indicesOf(poses)) {
    const pose = checkPose(nameOf(index), poses.at(index));
    if (!isRotation(pose))
      throw createError(
        'ERR_DATASET',
        `${nameOf(index)} must be a rotation and a translation, without scale or mirroring`,
      );
    packPose(pose, packed, index);
    await pace();
  }
  return packed;
}

export function packDatasetPoses({ records, metadataPath }: Dataset, options: TaskOptions): Promise<Float64Array> {
  const poses = { length: records.length, at: (index: number): unknown => records.at(index)!.transform_matrix };
  return packPoses(poses, (index) => `${metadataPath!}: transform_matrix of frames[${index}]`, options);
}

/** Samples the spline through packed poses. Time 0 is the first pose, time 1 the second, and so on. */
export async function samplePoses(
  poses: Float64Array,
  times: Float64Array,
  { signal }: TaskOptions,
): Promise<Float64Array> {
  return poses.length === 16 ? poses : runJob('interpolatePoses', { poses, times }, { signal });
}

/** Describes how the dataset's camera changes, or returns undefined if it does not. */
export async function cameraChange({ records }: Dataset, options: TaskOptions): Promise<string | undefined> {
  const first = records.at(0)!;
  let change: string | undefined;
  await forEachRecord(records, options, (record, index) => {
    const difference = cameraDifference(first, record);
    if (difference !== undefined) change ??= `${difference} in frames[0] and frames[${index}]`;
  });
  return change;
}
