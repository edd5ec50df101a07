import { badArgument, checkInteger } from '../../core/check';
import type { Image } from '../../core/image';
import { readPicture } from '../../io/picture';
import { type EncodeVideoOptions, encodeVideoProtectingInputs, type WrittenVideo } from '../../video/encode';
import { beginSimTask, inheritedOptions } from '../options';
import { mapConcurrently } from '../../core/overlap';
import { checkedFiles, type Dataset, DATASET_OPTIONS, type DatasetOptions, toDataset } from './dataset';
import { warnOfDisorder } from './order';
import { isNpyPath } from './paths';

export interface AnimateDatasetOptions extends DatasetOptions, EncodeVideoOptions {
  /**
   * The frame rate, in frames per second. The default is the scene's, or else 25. At the scene's rate, an interpolated
   * dataset plays in slow motion.
   */
  fps?: number;
  /** Takes only every n-th frame. The default is 1. */
  every?: number;
}

const VIDEO_OPTIONS = [
  'fps',
  'every',
  'multiple',
  'background',
  'bits',
  'codec',
  'crf',
  'preset',
  'compatible',
  'force',
] as const;

function* chosenFrames(datasets: readonly Dataset[], every: number): Generator<{ dataset: Dataset; index: number }> {
  let index = 0;
  for (const dataset of datasets) {
    for (; index < dataset.length; index += every) yield { dataset, index };
    index -= dataset.length;
  }
}

/**
 * Encodes a dataset's frames as a video, as `encodeVideo` does. Pictures are converted to sRGB, so an EXR does not come
 * out dark. Single-photon frames are unpacked, and a count of `bitplanes` is white.
 *
 * @param input - A dataset or its path, or several to play one after another.
 * @example
 * await animateDataset('spad', 'spad.mp4', { every: 4 });
 */
export async function animateDataset(
  input: string | Dataset | readonly (string | Dataset)[],
  output: string,
  options: AnimateDatasetOptions = {},
): Promise<WrittenVideo> {
  beginSimTask(options, [...DATASET_OPTIONS, ...VIDEO_OPTIONS]);
  const { every = 1, ...encoding } = options;
  checkInteger('every', every, { min: 1 });
  const datasets: Dataset[] = [];
  let inputs: string[] = [];
  for (const item of [input].flat()) {
    const dataset = await toDataset('input', item, options);
    await warnOfDisorder(dataset, options);
    datasets.push(dataset);
    inputs = inputs.concat(await checkedFiles(dataset, options));
  }
  if (datasets.length === 0) throw badArgument('ERR_INVALID_VALUE', 'input', 'one dataset or more', input);

  const total = Math.ceil(datasets.reduce((sum, { length }) => sum + length, 0) / every);
  const countsAs = options.bits === 10 ? 'uint16' : 'uint8';
  async function* frames(): AsyncGenerator<Image> {
    let done = 0;
    for await (const frame of mapConcurrently(chosenFrames(datasets, every), async ({ dataset, index }) => {
      const path = dataset.pathOf(index);
      return isNpyPath(path)
        ? dataset.readFrame(index, { ...inheritedOptions(options), countsAs })
        : readPicture(path, inheritedOptions(options));
    })) {
      yield frame;
      options.onProgress?.(++done / (total + 1));
    }
  }
  const fps = options.fps ?? datasets[0]!.recordOf(0).fps;
  return encodeVideoProtectingInputs(inputs, frames(), output, { ...encoding, fps });
}
