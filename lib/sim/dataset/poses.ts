import { createError } from '../../core/errors';
import { runJob } from '../../core/job';
import { createPacer, type TaskOptions } from '../../core/task';
import type { Dataset } from './dataset';
import { cameraDifference, checkPose, type Pose } from './fields';

/** Poses printed to four decimals pass, and any real scale fails. */
const RIGID_TOLERANCE = 1e-3;

function isRotation([a, b, c]: Pose): boolean {
  const dot = (u: number[], v: number[]): number => u[0]! * v[0]! + u[1]! * v[1]! + u[2]! * v[2]!;
  const cross = [0, 1, 2].map((i) => a![(i + 1) % 3]! * b![(i + 2) % 3]! - a![(i + 2) % 3]! * b![(i + 1) % 3]!);
  const errors = [dot(a!, a!) - 1, dot(b!, b!) - 1, dot(a!, b!), ...cross.map((value, i) => value - c![i]!)];
  return errors.every((error) => Math.abs(error) <= RIGID_TOLERANCE);
}

/** The matrices end to end, as the spline takes them. */
export async function packPoses(
  poses: readonly unknown[],
  nameOf: (index: number) => string,
  { signal }: TaskOptions,
): Promise<Float64Array> {
  const packed = new Float64Array(poses.length * 16);
  const pace = createPacer(signal);
  for (const [index, given] of poses.entries()) {
    const pose = checkPose(nameOf(index), given);
    if (!isRotation(pose))
      throw createError(
        'ERR_DATASET',
        `${nameOf(index)} must be a rotation and a translation, without scale or mirroring`,
      );
    pose.forEach((row, y) => packed.set(row, index * 16 + y * 4));
    await pace();
  }
  return packed;
}

export function packDatasetPoses({ frames, metadataPath }: Dataset, options: TaskOptions): Promise<Float64Array> {
  const poses = frames.map((frame) => frame.transform_matrix);
  return packPoses(poses, (index) => `${metadataPath!}: transform_matrix of frames[${index}]`, options);
}

export function unpackPose(packed: Float64Array, index: number): Pose {
  return [0, 4, 8, 12].map((start) => Array.from(packed.subarray(index * 16 + start, index * 16 + start + 4)));
}

/** The spline through packed poses, at times that count them from 0. */
export async function samplePoses(
  poses: Float64Array,
  times: Float64Array,
  { signal }: TaskOptions,
): Promise<Float64Array> {
  return poses.length === 16 ? poses : runJob('interpolatePoses', { poses, times }, { signal });
}

/** How the dataset's camera changes, if it does. */
export async function cameraChange({ frames }: Dataset, { signal }: TaskOptions): Promise<string | undefined> {
  const pace = createPacer(signal);
  for (const [index, frame] of frames.entries()) {
    const difference = cameraDifference(frames[0]!, frame);
    if (difference !== undefined) return `${difference} in frames[0] and frames[${index}]`;
    await pace();
  }
  return undefined;
}
