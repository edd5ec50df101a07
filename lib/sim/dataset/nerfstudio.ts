import { createError } from '../../core/errors';
import type { WriteOptions } from '../../core/files';
import { createImage, depthOf, type Image } from '../../core/image';
import { runJob } from '../../core/job';
import { mapConcurrently } from '../../core/overlap';
import type { TaskOptions, WarningOptions } from '../../core/task';
import { FrameColors, readTaggedFrame } from '../frame-color';
import { beginSimTask, inheritedOptions } from '../options';
import { checkedFiles, Dataset, DEPTH_KEY, toDataset } from './dataset';
import { depthUnitOf, deriveRecord, DISTORTION_KEYS, type FrameRecord, isPathKey } from './fields';
import { METADATA_NAME, withOutputFolder, type WrittenDataset } from './output';
import { checkSameFrames, nameOf } from './pairs';
import { padded, resolveStored, storedPath } from './paths';
import { forEachRecord, indicesOf } from './records';

export interface NerfstudioOptions extends WriteOptions, WarningOptions {
  /**
   * A dataset of depth along the optical axis, as floats. The default is a merged dataset's `depth_file_path`, if it
   * has one.
   */
  depths?: string | Dataset;
}

/** Nerfstudio multiplies depth by this, unless it is told otherwise. */
const MILLIMETRE = 0.001;

async function openDepths(pictures: Dataset, options: NerfstudioOptions): Promise<Dataset | undefined> {
  if (options.depths !== undefined) return toDataset('depths', options.depths, inheritedOptions(options), DEPTH_KEY);
  const { root, records, metadataPath } = pictures;
  return DEPTH_KEY in pictures.recordOf(0) ? new Dataset(root, records, DEPTH_KEY, metadataPath) : undefined;
}

function checkSize({ width, height }: Image, { w, h }: FrameRecord, path: string): void {
  if (width !== w || height !== h)
    throw createError('ERR_IMAGE_SIZE', `${path} is ${width}×${height}, but its metadata says ${w!}×${h!}`);
}

/** Nerfstudio takes 8-bit sRGB, with straight alpha if there is any. */
async function readPicture(
  pictures: Dataset,
  index: number,
  colors: FrameColors,
  options: NerfstudioOptions,
): Promise<Image> {
  const frame = await readTaggedFrame(pictures, index, {
    ...inheritedOptions(options),
    countsAs: 'uint8',
    alpha: 'convert',
  });
  checkSize(frame.image, pictures.recordOf(index), frame.name);
  return colors.toPicture(frame, frame.image.channels % 2 === 0 ? 4 : 3);
}

/** Returns one channel, because OpenCV would mix three into grey, with weights that add up to 1.09 in an EXR. */
async function readMillimetres(depths: Dataset, index: number, options: NerfstudioOptions): Promise<Image> {
  const image = await depths.readFrame(index, inheritedOptions(options));
  if (depthOf(image) !== 'float32')
    throw createError('ERR_DATASET', `${depths.pathOf(index)} must hold floats, as an EXR does`);
  const out = createImage({ width: image.width, height: image.height, channels: 1, depth: 'float32' });
  const scale = depthUnitOf(depths.recordOf(index)) / MILLIMETRE;
  await runJob('rescaleDepth', { image, out, scale }, { signal: options.signal });
  return out;
}

/**
 * Returns the keys that Nerfstudio looks for in each frame. It ignores a frame's distortion if any coefficient is at
 * the top level.
 */
async function keysOfEachFrame({ records }: Dataset, options: TaskOptions): Promise<string[]> {
  const first = records.at(0)!;
  const keys = new Set([DEPTH_KEY, 'mask_path']);
  await forEachRecord(records, options, (record) => {
    if (DISTORTION_KEYS.some((key) => record[key] !== first[key])) for (const key of DISTORTION_KEYS) keys.add(key);
  });
  return [...keys];
}

/** Masks, a point cloud and any other files are not copied. The new paths point to where they are. */
function otherPaths(record: FrameRecord, root: string, output: string): FrameRecord {
  const keys = Object.keys(record).filter((key) => isPathKey(key) && key !== 'file_path' && key !== DEPTH_KEY);
  return Object.fromEntries(keys.map((key) => [key, storedPath(output, resolveStored(root, record[key] as string))]));
}

/**
 * Exports a dataset for Nerfstudio's default settings. It writes transforms.json, 8-bit sRGB PNGs in `images/`, and
 * one-channel float TIFFs in `depths/`. Depths are in millimetres, with 0 for background, and one unit of the scene is
 * taken to be a metre.
 *
 * @example
 * await exportNerfstudio('render/frames', 'nerf', { depths: 'render/depths' });
 */
export async function exportNerfstudio(
  colors: string | Dataset,
  output: string,
  options: NerfstudioOptions = {},
): Promise<WrittenDataset> {
  beginSimTask(options, ['depths', 'force']);
  const pictures = await toDataset('colors', colors, inheritedOptions(options));
  if (pictures.metadataPath === undefined)
    throw createError('ERR_DATASET', `${nameOf(pictures)} has no metadata, and Nerfstudio needs a camera and poses`);
  const depths = await openDepths(pictures, options);
  if (depths) await checkSameFrames(pictures, depths, options, { poses: true });
  const inputs = [...(await checkedFiles(pictures, options)), ...(depths ? await checkedFiles(depths, options) : [])];
  const { length, root } = pictures;
  // Nerfstudio sorts frames by their paths as text, so all numbers have one width.
  const stemOf = (index: number): string => `frame_${padded(index + 1, Math.max(5, String(length).length))}`;
  const pictureName = (index: number): string => `images/${stemOf(index)}.png`;
  const depthName = (index: number): string => `depths/${stemOf(index)}.tif`;

  const planned = [METADATA_NAME, pictureName(0)];
  return withOutputFolder(output, { ...options, inputs, inputFolder: root, planned }, async (folder) => {
    const frameColors = new FrameColors(inheritedOptions(options));
    const written = mapConcurrently(indicesOf(pictures), async (index) => {
      const picture = await readPicture(pictures, index, frameColors, options);
      await folder.writeImage(pictureName(index), picture);
      if (depths) {
        const depth = await readMillimetres(depths, index, options);
        checkSize(depth, pictures.recordOf(index), depths.pathOf(index));
        await folder.writeImage(depthName(index), depth);
      }
      return picture.channels;
    });
    let [done, c] = [0, 0];
    for await (c of written) options.onProgress?.(++done / length);
    const at = (index: number): FrameRecord => {
      const source = pictures.recordOf(index);
      const depth = depths && { [DEPTH_KEY]: depthName(index), depth_unit_scale_factor: MILLIMETRE };
      return deriveRecord(source, { c, file_path: pictureName(index), ...depth, ...otherPaths(source, root, output) });
    };
    await folder.writeMetadata({ length, at }, await keysOfEachFrame(pictures, options));
    return { path: output, frames: length };
  });
}
