import { type FileHandle, open } from 'node:fs/promises';

import { badArgument, checkBoolean, checkNumber, checkPath } from '../../core/check';
import { createError, usageError } from '../../core/errors';
import { withOutputFile, type WriteOptions } from '../../core/files';
import { depthOf, isGray } from '../../core/image';
import { runJob } from '../../core/job';
import { warn, type WarningOptions } from '../../core/task';
import { FrameColors, readTaggedFrame } from '../frame-color';
import { beginSimTask, checkSeed, inheritedOptions, type SeedOptions } from '../options';
import { mapConcurrently } from '../../core/overlap';
import { checkedFiles, type Dataset, DEPTH_KEY, toDataset } from './dataset';
import { depthUnitOf, DISTORTION_KEYS, type FrameRecord } from './fields';
import { checkSameFrames, nameOf } from './pairs';
import { forEachRecord, indicesOf } from './records';

export interface PointCloudOptions extends WriteOptions, WarningOptions, SeedOptions {
  /**
   * A dataset of depth along the optical axis, with the camera and poses. From a merged dataset, `depth_file_path` is
   * read.
   */
  depths?: string | Dataset;
  /** A dataset of world positions. It takes priority over `depths`. */
  points?: string | Dataset;
  /** The probability that each pixel becomes a point, from 0 to 1. The default is 0.15. */
  p?: number;
  /** Writes binary PLY, or ASCII if false. The default is true. */
  binary?: boolean;
}

/** The count is written last, over this many spaces. */
const COUNT_WIDTH = 16;

function plyHeader(vertices: number, binary: boolean): string {
  return [
    'ply',
    `format ${binary ? 'binary_little_endian' : 'ascii'} 1.0`,
    `element vertex ${String(vertices).padEnd(COUNT_WIDTH)}`,
    ...['x', 'y', 'z'].map((name) => `property float ${name}`),
    ...['red', 'green', 'blue'].map((name) => `property uchar ${name}`),
    'end_header\n',
  ].join('\n');
}

async function checkPair(colors: Dataset, geometry: Dataset, options: PointCloudOptions): Promise<void> {
  await checkSameFrames(colors, geometry, options);
  const isDepth = options.points === undefined;
  if (geometry.metadataPath === undefined) {
    if (isDepth)
      throw createError('ERR_DATASET', `${geometry.root} has no metadata, and depths need a camera and poses`);
    return;
  }
  let distorted = 0;
  await forEachRecord(geometry.records, options, (record) => {
    if (DISTORTION_KEYS.some((key) => record[key])) distorted++;
  });
  if (isDepth && distorted > 0) warn(options, `${geometry.metadataPath}: its lens distortion is ignored`);
}

/** The returned pose also scales depth to the world's units. */
function pinholeOf(record: FrameRecord): Record<'fl_x' | 'fl_y' | 'cx' | 'cy', number> & { pose: number[] } {
  const { fl_x, fl_y, cx, cy, transform_matrix } = record;
  const unit = depthUnitOf(record);
  const pose = transform_matrix!.flatMap(([x, y, z, position]) => [x! * unit, y! * unit, z! * unit, position!]);
  return { fl_x: fl_x!, fl_y: fl_y!, cx: cx!, cy: cy!, pose };
}

async function writeVertices(
  file: FileHandle,
  colors: Dataset,
  shapes: Dataset,
  settings: { share: number; binary: boolean; seed: number },
  options: PointCloudOptions,
): Promise<number> {
  const { signal } = options;
  const frameColors = new FrameColors(inheritedOptions(options));
  const parts = mapConcurrently(indicesOf(shapes), async (frame) => {
    const record = shapes.recordOf(frame);
    const picture = await readTaggedFrame(colors, frame, { ...inheritedOptions(options), countsAs: 'uint8' });
    const geometry = await shapes.readFrame(frame, inheritedOptions(options));
    const path = shapes.pathOf(frame);
    if (depthOf(geometry) !== 'float32') throw createError('ERR_DATASET', `${path} must hold floats, as an EXR does`);
    if (options.points !== undefined && isGray(geometry))
      throw createError('ERR_IMAGE_CHANNELS', `${path}: points need 3 channels, got ${geometry.channels}`);
    const sizes = [picture.image, geometry].map(({ width, height }) => `${width}×${height}`);
    if (record.w !== undefined) sizes.push(`${record.w}×${record.h!}`);
    if (new Set(sizes).size > 1) {
      warn(options, `${path} was skipped: its colours, its geometry and its camera are ${sizes.join(', ')}`);
      return { count: 0, bytes: new Uint8Array() };
    }
    const camera = options.points === undefined ? pinholeOf(record) : undefined;
    return runJob(
      'listVertices',
      { ...settings, frame, colors: await frameColors.toPicture(picture, 3), geometry, camera },
      { signal },
    );
  });
  let [vertices, done] = [0, 0];
  await file.writeFile(plyHeader(0, settings.binary));
  for await (const { count, bytes } of parts) {
    await file.writeFile(bytes);
    vertices += count;
    options.onProgress?.(++done / shapes.length);
  }
  if (vertices === 0)
    throw createError('ERR_NO_PIXELS', `no point of ${nameOf(shapes)} was kept, so no file was written`);
  await file.write(plyHeader(vertices, settings.binary), 0);
  return vertices;
}

/**
 * Writes a coloured point cloud as PLY, from colours and either depths or world positions. Background pixels are left
 * out, and depth is projected through pixel centres.
 *
 * @param output - The file to write. The default is `pointcloud.ply`.
 * @example
 * await toPointCloud('render/frames', 'cloud.ply', { depths: 'render/depths', p: 0.5 });
 */
export async function toPointCloud(
  colors: string | Dataset,
  output: string = 'pointcloud.ply',
  options: PointCloudOptions = {},
): Promise<{ path: string; vertices: number }> {
  beginSimTask(options, ['depths', 'points', 'p', 'binary', 'seed', 'force']);
  if (!/\.ply$/i.test(checkPath('output', output)))
    throw badArgument('ERR_INVALID_VALUE', 'output', 'a .ply file', output);
  const { depths, points, p = 0.15, binary = true } = options;
  if ((points ?? depths) === undefined) throw usageError('a point cloud needs depths (--depths) or points (--points)');
  const settings = {
    share: checkNumber('p', p, { min: 0, max: 1 }),
    binary: checkBoolean('binary', binary),
    seed: checkSeed(options.seed),
  };
  const pictures = await toDataset('colors', colors, inheritedOptions(options));
  const shapes = await (points === undefined
    ? toDataset('depths', depths, inheritedOptions(options), DEPTH_KEY)
    : toDataset('points', points, inheritedOptions(options)));
  await checkPair(pictures, shapes, options);
  const inputs = [...(await checkedFiles(pictures, options)), ...(await checkedFiles(shapes, options))];
  const vertices = await withOutputFile(output, { ...options, inputs }, async (temporary) => {
    const file = await open(temporary, 'wx');
    return writeVertices(file, pictures, shapes, settings, options).finally(() => file.close());
  });
  return { path: output, vertices };
}
