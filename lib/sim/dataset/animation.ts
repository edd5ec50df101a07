import { badArgument, checkInteger } from '../../core/check';
import type { Image } from '../../core/image';
import { readPicture } from '../../io/picture';
import { type EncodeVideoOptions, encodeVideoProtectingInputs, type WrittenVideo } from '../../video/encode';
import { beginSimTask, inherited } from '../options';
import { mapConcurrently } from '../../core/overlap';
import { checkedFiles, type Dataset, DATASET_OPTIONS, type DatasetOptions, toDataset } from './dataset';
import { warnOfDisorder } from './order';
import { isNpyPath } from './paths';

export interface AnimateDatasetOptions extends DatasetOptions, EncodeVideoOptions {
  /** Frames a second. The default is the scene's, at which an interpolated dataset plays in slow motion, or else 25. */
  fps?: number;
  /** Take one frame in this many; by default 1. */
  every?: number;
}

const VIDEO_OPTIONS = ['fps', 'every', 'multiple', 'background', 'bits', 'codec', 'crf', 'preset', 'force'] as const;

function* chosenFrames(datasets: readonly Dataset[], every: number): Generator<{ dataset: Dataset; index: number }> {
  let index = 0;
  for (const dataset of datasets) {
    for (; index < dataset.length; index += every) yield { dataset, index };
    index -= dataset.length;
  }
}

/**
 * Encodes a dataset's frames as a video, as `encodeVideo` does. Pictures are taken as they look, so an EXR is not dark.
 * Single-photon frames are unpacked, with `bitplanes` as white.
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
        ? dataset.readFrame(index, { ...inherited(options), countsAs })
        : readPicture(path, inherited(options));
    })) {
      yield frame;
      options.onProgress?.(++done / (total + 1));
    }
  }
  const fps = options.fps ?? datasets[0]!.recordOf(0).fps;
  return encodeVideoProtectingInputs(inputs, frames(), output, { ...encoding, fps });
}
