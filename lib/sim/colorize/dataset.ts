import { basename, dirname } from 'node:path';

import { badArgument, checkChoice, checkInteger, checkPath, checkRecord, checkString } from '../../core/check';
import { prefixError, messageOf, usageError } from '../../core/errors';
import { isKnownFolder, type WriteOptions } from '../../core/files';
import { createImage, type Image } from '../../core/image';
import { formatFromExtension } from '../../io/formats';
import { outputFormat } from '../../io/write';
import { SRGB } from '../../space/catalog';
import {
  checkedFiles,
  Dataset,
  DATASET_OPTIONS,
  type DatasetOptions,
  DEPTH_KEY,
  mirroredStems,
  toDataset,
} from '../dataset/dataset';
import { isFolder } from '../dataset/locate';
import { withOutputFolder, type WrittenDataset } from '../dataset/output';
import { padded } from '../dataset/paths';
import { forEachRecord } from '../dataset/records';
import { FrameColors, readTaggedFrame } from '../frame-color';
import { beginSimTask, inheritedOptions } from '../options';
import { mapConcurrently } from '../../core/overlap';
import {
  checkQuantile,
  type ColorizerKind,
  COLORIZERS,
  type ColorScale,
  type DepthSettings,
  type FlowSettings,
  type SegmentationSettings,
  type Settings,
} from './painters';
import { findQuantiles } from './quantiles';

export interface TonemapSettings {
  /**
   * The fraction of values to ignore at each end when measuring a frame's dynamic range, from 0 to 0.5. The default is
   * 0.01.
   */
  hdrQuantile?: number;
}

interface FolderOptions extends DatasetOptions, WriteOptions {
  /** The pictures' file extension, which chooses their format. The default is `'.png'`. */
  ext?: string;
  /** Takes only every n-th frame. The default is 1. */
  every?: number;
}

export type ColorizeDatasetOptions = FolderOptions &
  (
    | ({ kind: 'depth' } & DepthSettings)
    | ({ kind: 'flow' } & FlowSettings)
    | { kind: 'normals' }
    | ({ kind: 'segmentation' } & SegmentationSettings)
    | ({ kind: 'tonemap' } & TonemapSettings)
  );

export interface ColorizedDataset extends WrittenDataset, ColorScale {
  /**
   * For `'tonemap'`, the ratio of bright to dark, over the frames whose dark quantile is above 0. It is absent if there
   * are none.
   */
  dynamicRange?: { mean: number; min: number; max: number };
}

type AnyOptions = FolderOptions & Settings & TonemapSettings & { kind: ColorizerKind };

async function chooseFrames(input: string | Dataset, options: AnyOptions): Promise<Dataset> {
  const every = checkInteger('every', options.every ?? 1, { min: 1 });
  const searched = typeof input === 'string' && options.key === undefined && (await isFolder(input));
  const pattern = options.pattern ?? (searched ? '**/*.exr' : undefined);
  const { root, records, key, metadataPath } = await toDataset(
    'input',
    input,
    { ...options, pattern },
    options.kind === 'depth' ? DEPTH_KEY : undefined,
  );
  return new Dataset(
    root,
    { length: Math.ceil(records.length / every), at: (index) => records.at(index * every) },
    key,
    metadataPath,
  );
}

/** The name is the caller's own choice, so a format that cannot be written is wrong usage. */
function checkWritable(name: string): void {
  try {
    outputFormat(name);
  } catch (error) {
    throw usageError(messageOf(error), 'ERR_UNSUPPORTED_FORMAT');
  }
}

async function pictureNames(dataset: Dataset, { ext = '.png', signal }: AnyOptions): Promise<string[]> {
  const extension = checkString('ext', ext).replace(/^\.?/, '.');
  if (!/^\.\w+$/.test(extension)) throw badArgument('ERR_INVALID_VALUE', 'ext', 'an extension such as ".png"', ext);
  checkWritable(`*${extension}`);
  const names = await mirroredStems(dataset, signal);
  await forEachRecord(dataset.records, { signal }, ({ offset }, index) => {
    names[index] = `${names[index]!}${offset === undefined ? '' : `_${padded(offset, 4)}`}${extension}`;
  });
  return names;
}

/** One frame may be given the name of a picture rather than of a folder. */
async function planPictures(dataset: Dataset, output: string, options: AnyOptions): Promise<[string, string[]]> {
  const namesPicture =
    /\w$/.test(output) && formatFromExtension(output) !== undefined && !(await isKnownFolder(output));
  if (dataset.length > 1 || !namesPicture) return [output, await pictureNames(dataset, options)];
  checkWritable(output);
  return [dirname(output), [basename(output)]];
}

function summarize(ratios: number[]): ColorizedDataset['dynamicRange'] {
  if (ratios.length === 0) return undefined;
  return {
    mean: ratios.reduce((sum, ratio) => sum + ratio) / ratios.length,
    min: ratios.reduce((a, b) => Math.min(a, b)),
    max: ratios.reduce((a, b) => Math.max(a, b)),
  };
}

/**
 * Draws a dataset's frames as pictures, using one scale for all of them. The scale is measured over every frame, in
 * bounded memory. Each picture keeps its source's name and subfolder.
 *
 * @param input - A dataset, its metadata file, or a folder. In a folder, the default `pattern` finds every EXR.
 * @param output - A folder or, for a single frame, a picture.
 * @example
 * const { vmin, vmax } = await colorizeDataset('render/depths', 'pictures', { kind: 'depth' });
 */
export async function colorizeDataset(
  input: string | Dataset,
  output: string,
  settings: ColorizeDatasetOptions,
): Promise<ColorizedDataset> {
  const kind = checkChoice('kind', checkRecord('options', settings).kind, Object.keys(COLORIZERS) as ColorizerKind[]);
  const options: AnyOptions = settings;
  const { keys, prepare } = COLORIZERS[kind];
  const ownKeys = kind === 'tonemap' ? (['hdrQuantile'] as const) : keys;
  beginSimTask(options, [...ownKeys, ...DATASET_OPTIONS, 'kind', 'ext', 'every', 'force']);
  const { signal, onProgress } = options;
  const hdrQuantile = checkQuantile('hdrQuantile', options.hdrQuantile);
  const dataset = await chooseFrames(input, options);
  const [path, names] = await planPictures(dataset, checkPath('output', output), options);
  const inputs = await checkedFiles(dataset, options);
  const colors = new FrameColors(inheritedOptions(options));
  const read = async (index: number): Promise<Image> =>
    kind === 'tonemap'
      ? colors.toLight(await readTaggedFrame(dataset, index, inheritedOptions(options)))
      : dataset.readFrame(index, inheritedOptions(options));

  // Finding a scale takes two passes over the files before the one that paints.
  let [steps, done] = [dataset.length, 0];
  async function* survey(): AsyncGenerator<Image> {
    steps = 3 * dataset.length;
    for await (const image of mapConcurrently(names, (_name, index) => read(index))) {
      yield image;
      onProgress?.(++done / steps);
    }
  }

  return withOutputFolder(path, { ...options, inputs, planned: names }, async (folder) => {
    const { scale, channels, paint } = await prepare(survey, options);
    const pictures = mapConcurrently(names, async (name, index) => {
      const image = await read(index);
      const out = createImage({ ...image, channels: channels ?? image.channels, depth: 'uint8' });
      await paint(image, out, { signal }).catch((error: unknown) => {
        throw prefixError(dataset.pathOf(index), error);
      });
      await folder.writeImage(name, kind === 'tonemap' ? { ...out, colorSpace: SRGB.name } : out);
      return kind === 'tonemap'
        ? findQuantiles(() => [image], 'color', [hdrQuantile, 1 - hdrQuantile], signal)
        : undefined;
    });
    const ratios = [];
    for await (const range of pictures) {
      const [low = 0, high = 0] = range ?? [];
      if (low > 0) ratios.push(high / low);
      onProgress?.(++done / steps);
    }
    const dynamicRange = summarize(ratios);
    return { path: output, frames: dataset.length, ...scale, ...(dynamicRange && { dynamicRange }) };
  });
}
