import type { Image } from '../../core/image';
import { inherited } from '../options';
import { overlapped } from '../overlap';
import { checkedFiles, type DatasetOptions, openDataset } from './dataset';
import { isNpyPath } from './npy';

/** What a video is made from. */
export interface Animation {
  /** Paths of images, or frames of arrays with `bitplanes` as white. */
  frames: AsyncIterable<Image | string>;
  /** The scene's rate, at which a stretched or interpolated dataset plays in slow motion. */
  fps?: number;
  inputs: string[];
}

/** Every `step`-th frame of some datasets or arrays, one after another. Taking the frames reports progress. */
export async function openAnimation(paths: string[], step: number, options: DatasetOptions): Promise<Animation> {
  const { pattern, key, onProgress } = options;
  const datasets = [];
  let inputs: string[] = [];
  for (const path of paths) {
    datasets.push(await openDataset(path, { ...inherited(options), pattern, key }));
    inputs = inputs.concat(await checkedFiles(datasets.at(-1)!, options));
  }
  const chosen = datasets
    .flatMap((dataset) => dataset.frames.map((_frame, index) => ({ dataset, index })))
    .filter((_frame, position) => position % step === 0);
  const frames = overlapped(chosen, async ({ dataset, index }, position) => {
    onProgress?.(position / chosen.length);
    const path = dataset.pathOf(index);
    return isNpyPath(path) ? dataset.readFrame(index, { ...inherited(options), countsAs: 'uint8' }) : path;
  });
  return { frames, fps: datasets[0]?.frames[0]?.fps, inputs };
}
