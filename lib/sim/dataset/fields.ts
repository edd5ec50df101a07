import { checkChoice, checkInteger, checkNumber, checkPath, checkString } from '../../core/check';
import { createError, messageOf } from '../../core/errors';

/** Camera to world, as four rows. The camera has +X right and +Y up, and looks along −Z. */
export type Pose = number[][];

/** All that the metadata says of one frame, under the file's own names. Without metadata there is only a path. */
export interface FrameRecord {
  /** Relative to the dataset's `root`. */
  file_path?: string;
  transform_matrix?: Pose;
  /** The frame's index in a `.npy` file. */
  offset?: number;
  /** The axis of a `.npy` file that holds eight samples a byte: 1 for height, 2 for width. */
  bitpack_dim?: number;
  /** How many binary exposures each sample sums. */
  bitplanes?: number;
  w?: number;
  h?: number;
  c?: number;
  fl_x?: number;
  fl_y?: number;
  cx?: number;
  cy?: number;
  /** The scene's rate. Frames are `fps × keyframe_scale` to the second. */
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

/** Four rows of four finite numbers. A fourth row that is left out, as Nerfstudio allows, is added. */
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

/** A file's known fields, checked. A null among them counts as absent, and unknown fields pass as they are. */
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

/** The first camera field in which two frames differ. The channel count belongs to the data, and is passed over. */
export function cameraDifference(a: FrameRecord, b: FrameRecord): string | undefined {
  const key = CAMERA_KEYS.find((key) => key !== 'c' && a[key] !== b[key]);
  return key && `${key} is ${JSON.stringify(a[key] ?? null)} and ${JSON.stringify(b[key] ?? null)}`;
}

/** As NumPy's `allclose`. */
export function samePose(a: Pose, b: Pose): boolean {
  return a.every((row, y) => row.every((value, x) => Math.abs(value - b[y]![x]!) <= 1e-8 + 1e-5 * Math.abs(b[y]![x]!)));
}

/** The length of one unit of depth, in the units of the poses. The key has the name of Nerfstudio's setting. */
export function depthUnitOf({ depth_unit_scale_factor: unit }: FrameRecord): number {
  return typeof unit === 'number' && unit > 0 ? unit : 1;
}

/** A frame's record for new data made from it: its camera, pose and notes, without its files. */
export function deriveRecord(source: FrameRecord, changes: FrameRecord): FrameRecord {
  const record: FrameRecord = {};
  for (const key of Object.keys(source))
    if (!isPathKey(key) && !STORAGE_KEYS.includes(key) && key !== 'bitplanes') record[key] = source[key];
  return Object.assign(record, changes);
}

/** A copy of the record with each of its paths passed through `change`. */
export function withPaths(record: FrameRecord, change: (path: string) => string): FrameRecord {
  return Object.fromEntries(
    Object.entries(record).map(([key, value]) => [key, isPathKey(key) ? change(value as string) : value]),
  );
}

/** The change to a record that multiplies its true frame rate. */
export function scaledRate({ fps, keyframe_scale }: FrameRecord, factor: number): FrameRecord {
  return (fps ?? keyframe_scale) === undefined ? {} : { keyframe_scale: (keyframe_scale ?? 1) * factor };
}
