import { constants, copyFile } from 'node:fs/promises';
import { extname } from 'node:path';

import { prefixError, createError } from '../../core/errors';
import type { WriteOptions } from '../../core/files';
import { type Image, withColorOf } from '../../core/image';
import { warn } from '../../core/task';
import { openImage } from '../../io/probe';
import { outputFormat } from '../../io/write';
import { checkFactor, type InterpolationOptions, Interpolator } from '../../video/interpolate';
import { beginSimTask, inheritedOptions } from '../options';
import { mapConcurrently } from '../../core/overlap';
import { checkedFiles, type Dataset, DATASET_OPTIONS, type DatasetOptions, mirroredStems, toDataset } from './dataset';
import { deriveRecord, type FrameRecord, scaledRate } from './fields';
import { warnOfDisorder } from './order';
import { METADATA_NAME, withOutputFolder, type WrittenDataset } from './output';
import { unpackPose } from './packed';
import { isNpyPath, padded } from './paths';
import { cameraChange, packDatasetPoses, samplePoses } from './poses';
import { indicesOf } from './records';

export interface InterpolateDatasetOptions extends DatasetOptions, InterpolationOptions, WriteOptions {
  /**
   * How much to multiply the frame count by. It is a power of two from 2 to 1024, and the default is 2. N frames become
   * `factor` × (N − 1) + 1.
   */
  factor?: number;
}

/** Returns the poses of the result, or undefined if the input does not have a single camera. */
async function finerPoses(
  dataset: Dataset,
  factor: number,
  options: DatasetOptions,
): Promise<Float64Array | undefined> {
  if (dataset.metadataPath === undefined) return undefined;
  const change = await cameraChange(dataset, options);
  if (change !== undefined) {
    warn(options, `${dataset.metadataPath} has several cameras (${change}), so no metadata is written`);
    return undefined;
  }
  const times = new Float64Array(factor * (dataset.length - 1) + 1).map((_, index) => index / factor);
  return samplePoses(await packDatasetPoses(dataset, options), times, options);
}

/** New frames are tagged by the name of their colour space, and some spaces have none. */
async function warnOfLostTag(path: string, options: DatasetOptions): Promise<void> {
  const { color, info } = await openImage(path, inheritedOptions(options));
  if (color.tagged && !color.profile && info.colorSpace === undefined)
    warn(options, `${path}: its ${color.tag!} cannot be written, so the new frames lack its colour space`);
}

/** Yields each frame of the result in order, as a new image or as the index of an original. */
async function* finerFrames(
  dataset: Dataset,
  interpolator: Interpolator,
  factor: number,
  options: DatasetOptions,
): AsyncGenerator<Image | number> {
  let previous: Image | undefined;
  let index = 0;
  for await (const image of mapConcurrently(indicesOf(dataset), (at) =>
    dataset.readFrame(at, inheritedOptions(options)),
  )) {
    try {
      if (previous)
        for await (const drawn of interpolator.between(previous, image, factor)) yield withColorOf(previous, drawn);
    } catch (error) {
      throw prefixError(dataset.pathOf(index), error);
    }
    yield index++;
    previous = image;
  }
}

/**
 * Inserts new frames between those of a dataset, using `interpolateFrames`, with poses from a spline. `007.png` is
 * copied to `007_00.png`, and is followed by `007_01.png` and so on. `keyframe_scale` is multiplied by `factor`.
 *
 * @example
 * await interpolateDataset('render/frames', 'fast', { factor: 32 });
 */
export async function interpolateDataset(
  input: string | Dataset,
  output: string,
  options: InterpolateDatasetOptions = {},
): Promise<WrittenDataset> {
  beginSimTask(options, [...DATASET_OPTIONS, 'factor', 'method', 'model', 'detectCuts', 'force']);
  const factor = checkFactor('factor', options.factor ?? 2);
  const dataset = await toDataset('input', input, options);
  const inputs = await checkedFiles(dataset, options);
  const array = inputs.find(isNpyPath);
  if (array !== undefined) throw createError('ERR_UNSUPPORTED_FORMAT', `${array}: only images can be interpolated`);
  outputFormat(dataset.pathOf(0));
  const interpolator = await Interpolator.create(options);
  await warnOfDisorder(dataset, options);
  const poses = await finerPoses(dataset, factor, options);
  await warnOfLostTag(dataset.pathOf(0), options);
  const stems = await mirroredStems(dataset, options.signal);
  const total = factor * (dataset.length - 1) + 1;
  const nameOf = (index: number): string => {
    const source = Math.floor(index / factor);
    return `${stems[source]!}_${padded(index % factor, 2)}${extname(dataset.pathOf(source))}`;
  };

  const planned = [nameOf(0), ...(poses ? [METADATA_NAME] : [])];
  return withOutputFolder(output, { ...options, inputs, inputFolder: dataset.root, planned }, async (folder) => {
    const written = mapConcurrently(finerFrames(dataset, interpolator, factor, options), async (frame, index) => {
      if (typeof frame !== 'number') await folder.writeImage(nameOf(index), frame);
      else await copyFile(dataset.pathOf(frame), await folder.place(nameOf(index)), constants.COPYFILE_FICLONE);
      return index;
    });
    for await (const index of written) options.onProgress?.((index + 1) / total);
    if (poses) {
      const at = (index: number): FrameRecord => {
        const source = dataset.recordOf(Math.floor(index / factor));
        const transform_matrix = index % factor === 0 ? source.transform_matrix : unpackPose(poses, index);
        return deriveRecord(source, { ...scaledRate(source, factor), file_path: nameOf(index), transform_matrix });
      };
      await folder.writeMetadata({ length: total, at });
    } else {
      await folder.warnOfLeftover(METADATA_NAME);
    }
    return { path: output, frames: total };
  });
}
