import { checkChoice, checkInteger, checkNumber, checkPath, checkString } from '../../core/check';
import { createError, messageOf } from '../../core/errors';

/** A camera-to-world matrix, as four rows. The camera has +X right and +Y up, and looks along −Z. */
export type Pose = number[][];

/** One frame's metadata, with the field names that the file uses. Without a metadata file it holds only a path. */
export interface FrameRecord {
  /** The frame's file, relative to the dataset's `root`. */
  file_path?: string;
  /** The camera's pose. */
  transform_matrix?: Pose;
  /** The frame's index in a `.npy` file. */
  offset?: number;
  /** The axis of a `.npy` file along which eight samples are packed into each byte: 1 for height, 2 for width. */
  bitpack_dim?: number;
  /** The number of binary exposures that each sample sums. */
  bitplanes?: number;
  /** `w`, `h` and `c` are the frame's width, height and channel count. */
  w?: number;
  h?: number;
  c?: number;
  /** `fl_x` and `fl_y` are the focal lengths, in pixels. */
  fl_x?: number;
  fl_y?: number;
  /** `cx` and `cy` are the principal point, in pixels. */
  cx?: number;
  cy?: number;
  /** The scene's frame rate. There are `fps × keyframe_scale` frames per second of the scene's time. */
  fps?: number;
  keyframe_scale?: number;
  [key: string]: unknown;
}

/** The columns of a database's camera table, in order. */
export const CAMERA_COLUMNS = {
  angle: 'REAL',
  angle_x: 'REAL',
  angle_y: 'REAL',
  clip_start: 'REAL',
  clip_end: 'REAL',
  lens: 'REAL',
  lens_unit: 'TEXT',
  sensor_height: 'REAL',
  sensor_width: 'REAL',
  sensor_fit: 'TEXT',
  shift_x: 'REAL',
  shift_y: 'REAL',
  type: 'TEXT',
  h: 'INTEGER',
  w: 'INTEGER',
  c: 'INTEGER',
  fl_x: 'REAL',
  fl_y: 'REAL',
  cx: 'REAL',
  cy: 'REAL',
  fps: 'REAL',
  keyframe_scale: 'REAL',
};

export const REQUIRED_CAMERA_KEYS: readonly string[] = ['h', 'w', 'fl_x', 'fl_y', 'cx', 'cy'];
export const DISTORTION_KEYS: readonly string[] = ['k1', 'k2', 'k3', 'k4', 'p1', 'p2'];
export const CAMERA_KEYS: readonly string[] = [...Object.keys(CAMERA_COLUMNS), ...DISTORTION_KEYS, 'camera_model'];
export const STORAGE_KEYS: readonly string[] = ['offset', 'bitpack_dim'];
export const DATABASE_KEYS: readonly string[] = [
  ...Object.keys(CAMERA_COLUMNS),
  ...STORAGE_KEYS,
  'file_path',
  'transform_matrix',
];

const TEXT_KEYS = ['lens_unit', 'sensor_fit', 'type', 'camera_model'];
const COUNT_KEYS = ['w', 'h', 'c', 'bitplanes'];
const RATE_KEYS = ['fl_x', 'fl_y', 'fps', 'keyframe_scale'];

export function isPathKey(key: string): boolean {
  return key.endsWith('_path');
}

/**
 * Checks a pose: four rows of four finite numbers. Nerfstudio lets the fourth row be left out, so it is added if
 * missing.
 */
export function checkPose(name: string, value: unknown): Pose {
  const isRow = (row: unknown): boolean => Array.isArray(row) && row.length === 4 && row.every(Number.isFinite);
  if (!Array.isArray(value) || ![3, 4].includes(value.length) || !value.every(isRow))
    throw createError('ERR_INVALID_VALUE', `${name} must be 4 rows of 4 finite numbers`);
  const rows = value as Pose;
  return rows.length === 4 ? rows : [...rows, [0, 0, 0, 1]];
}

function checkField(key: string, value: unknown): void {
  if (key === 'offset') checkInteger(key, value, { min: 0 });
  else if (key === 'bitpack_dim') checkChoice(key, value, [1, 2]);
  else if (TEXT_KEYS.includes(key)) checkString(key, value);
  else if (COUNT_KEYS.includes(key)) checkInteger(key, value, { min: 1 });
  else if (RATE_KEYS.includes(key)) checkNumber(key, value, { above: 0 });
  else if (CAMERA_KEYS.includes(key)) checkNumber(key, value);
  else if (isPathKey(key)) checkPath(key, value);
}

/** Checks a file's known fields. A null counts as absent, and unknown fields are passed through. */
export function checkFields(place: string, fields: Record<string, unknown>): FrameRecord {
  const isKnown = (key: string): boolean =>
    CAMERA_KEYS.includes(key) || DATABASE_KEYS.includes(key) || key === 'bitplanes' || isPathKey(key);
  try {
    // Assigning to `__proto__` would give a record fields that nobody had checked.
    const entries = Object.entries(fields).filter(
      ([key, value]) => key !== '__proto__' && (value !== null || !isKnown(key)),
    );
    for (const [key, value] of entries) checkField(key, value);
    const record: FrameRecord = Object.fromEntries(entries);
    if (record.transform_matrix !== undefined)
      record.transform_matrix = checkPose('transform_matrix', record.transform_matrix);
    return record;
  } catch (error) {
    throw createError('ERR_DATASET', `${place}: ${messageOf(error)}`);
  }
}

/**
 * Describes the first camera field in which two frames differ. The channel count belongs to the data, so it is ignored.
 */
export function cameraDifference(a: FrameRecord, b: FrameRecord): string | undefined {
  const key = CAMERA_KEYS.find((key) => key !== 'c' && a[key] !== b[key]);
  return key && `${key} is ${JSON.stringify(a[key] ?? null)} and ${JSON.stringify(b[key] ?? null)}`;
}

/** Compares two poses with the tolerances of NumPy's `allclose`. */
export function samePose(a: Pose, b: Pose): boolean {
  return a.every((row, y) => row.every((value, x) => Math.abs(value - b[y]![x]!) <= 1e-8 + 1e-5 * Math.abs(b[y]![x]!)));
}

/** Returns the length of one unit of depth, in the units of the poses. The key has the name of Nerfstudio's setting. */
export function depthUnitOf({ depth_unit_scale_factor: unit }: FrameRecord): number {
  return typeof unit === 'number' && unit > 0 ? unit : 1;
}

/**
 * Returns the record for new data that is made from a frame. It keeps the camera, pose and notes, but not the files.
 */
export function deriveRecord(source: FrameRecord, changes: FrameRecord): FrameRecord {
  const record: FrameRecord = {};
  for (const key of Object.keys(source))
    if (!isPathKey(key) && !STORAGE_KEYS.includes(key) && key !== 'bitplanes') record[key] = source[key];
  return Object.assign(record, changes);
}

/** Returns a copy of the record with each of its paths passed through `change`. */
export function withPaths(record: FrameRecord, change: (path: string) => string): FrameRecord {
  return Object.fromEntries(
    Object.entries(record).map(([key, value]) => [key, isPathKey(key) ? change(value as string) : value]),
  );
}

/** Returns the fields to change in a record to multiply its true frame rate by `factor`. */
export function scaledRate({ fps, keyframe_scale }: FrameRecord, factor: number): FrameRecord {
  return (fps ?? keyframe_scale) === undefined ? {} : { keyframe_scale: (keyframe_scale ?? 1) * factor };
}
