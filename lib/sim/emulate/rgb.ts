import { checkChoice } from '../../core/check';
import { convertImage } from '../../core/convert';
import { createError } from '../../core/errors';
import type { WriteOptions } from '../../core/files';
import { createImage, type Image, type ImageShape } from '../../core/image';
import { createPacer, type TaskOptions } from '../../core/task';
import type { Dataset } from '../dataset/dataset';
import { deriveRecord, type FrameRecord, scaledRate } from '../dataset/fields';
import { METADATA_NAME, withOutputFolder, type WrittenDataset } from '../dataset/output';
import { unpackPose } from '../dataset/packed';
import { numberedName } from '../dataset/paths';
import { cameraChange, packDatasetPoses, samplePoses } from '../dataset/poses';
import { ImageRing } from '../../core/image-ring';
import { beginSimTask } from '../options';
import { MOST_AT_ONCE, mapConcurrently } from '../../core/overlap';
import { RGB_OPTIONS, RgbCamera, type RgbOptions } from './rgb-camera';
import { type FrameInput, type FrameSource, openSource, type Scene, splitArguments } from './source';

export interface RgbDatasetOptions extends RgbOptions, WriteOptions {}

/** Gathering is limited by memory bandwidth, so frames that stay in memory are gathered in batches. */
const FRAMES_AT_ONCE = 5;

async function* takePictures(
  camera: RgbCamera,
  { count, scenes }: FrameSource,
  provide: (shape: ImageShape) => Image,
  { signal }: TaskOptions,
): AsyncGenerator<Image, void> {
  const { chunkSize } = camera;
  const runLength = (index: number): number => Math.min(chunkSize, (count ?? Infinity) - index + (index % chunkSize));
  const wanted = (index: number): boolean => index % chunkSize < camera.exposedOf(runLength(index));
  let waiting: Scene[] = [];
  let index = 0;
  for await (const scene of scenes(wanted, FRAMES_AT_ONCE)) {
    const seen = (index % chunkSize) + 1;
    if (scene && wanted(index)) waiting.push(scene);
    const endsRun = seen === runLength(index++);
    if (count === undefined) {
      // A stream may end at any frame, and a shorter run has fewer exposed frames. A frame that may not be exposed
      // waits, as a copy.
      await camera.gather(waiting.splice(0, camera.exposedOf(seen) - camera.gathered));
      if (scene && waiting.at(-1) === scene) scene.image = await convertImage(scene.image, { signal });
    } else if (endsRun || waiting.length === FRAMES_AT_ONCE) {
      await camera.gather(waiting.splice(0));
    }
    if (endsRun) {
      waiting = [];
      yield await camera.take(provide);
    }
  }
  if (camera.gathered > 0) yield await camera.take(provide);
}

/** Returns the pose at the midpoint of each run of frames. */
async function runPoses(dataset: Dataset, chunkSize: number, options: TaskOptions): Promise<Float64Array> {
  const change = await cameraChange(dataset, options);
  if (change !== undefined)
    throw createError('ERR_DATASET', `${dataset.metadataPath!} must have one camera, but ${change}`);
  const poses = await packDatasetPoses(dataset, options);
  const midpoints = new Float64Array(Math.ceil(dataset.length / chunkSize) * 16);
  const pace = createPacer(options.signal);
  for (let at = 0; at < midpoints.length; at += 16) {
    const run = poses.subarray(at * chunkSize, (at + 16) * chunkSize);
    midpoints.set(await samplePoses(run, Float64Array.of((run.length / 16 - 1) / 2), options), at);
    await pace();
  }
  return midpoints;
}

async function* streamPictures(input: FrameInput, options: RgbOptions): AsyncGenerator<Image, void> {
  beginSimTask(options, RGB_OPTIONS);
  yield* takePictures(new RgbCamera(options), await openSource(input, options), createImage, options);
}

async function writePictures(input: FrameInput, output: string, options: RgbDatasetOptions): Promise<WrittenDataset> {
  beginSimTask(options, [...RGB_OPTIONS, 'force']);
  checkChoice('depth for png', options.depth ?? 'uint8', ['uint8', 'uint16']);
  const camera = new RgbCamera(options);
  const source = await openSource(input, options);
  const { dataset, inputs, inputFolder } = source;
  const { chunkSize } = camera;
  const poses = dataset && (await runPoses(dataset, chunkSize, options));

  const planned = [numberedName(0, '.png'), ...(dataset ? [METADATA_NAME] : [])];
  return withOutputFolder(output, { ...options, inputs, inputFolder, planned }, async (folder) => {
    const ring = new ImageRing(MOST_AT_ONCE);
    const pictures = takePictures(camera, source, (shape) => ring.next(shape), options);
    const written = mapConcurrently(pictures, async (picture, index) => {
      await folder.writeImage(numberedName(index, '.png'), picture);
      return picture.channels;
    });
    let [frames, c] = [0, 0];
    for await (c of written) frames++;
    const at = (index: number): FrameRecord => {
      const first = dataset!.recordOf(index * chunkSize);
      const own = { c, file_path: numberedName(index, '.png'), transform_matrix: unpackPose(poses!, index) };
      return deriveRecord(first, { ...scaledRate(first, 1 / chunkSize), ...own });
    };
    await (dataset ? folder.writeMetadata({ length: frames, at }) : folder.warnOfLeftover(METADATA_NAME));
    await folder.warnOfLeftover(numberedName(frames, '.png'));
    return { path: output, frames };
  });
}

/**
 * Emulates a conventional camera. It writes a PNG for each run of `chunkSize` frames, and transforms.json if the input
 * is a dataset. It models motion blur, shot noise, saturation, read noise and quantisation, and optionally a Bayer
 * filter, denoising and sharpening.
 *
 * @example
 * await emulateRgb('fast', 'rgb', { chunkSize: 32, readoutStd: 8, mosaic: true });
 */
export function emulateRgb(input: FrameInput, output: string, options?: RgbDatasetOptions): Promise<WrittenDataset>;
/** Emulates a conventional camera without writing files. It yields each picture. */
export function emulateRgb(input: FrameInput, options?: RgbOptions): AsyncGenerator<Image, void>;
export function emulateRgb(
  input: FrameInput,
  second?: string | RgbOptions,
  third?: RgbDatasetOptions,
): Promise<WrittenDataset> | AsyncGenerator<Image, void> {
  const [output, options] = splitArguments(second, third);
  return output === undefined ? streamPictures(input, options) : writePictures(input, output, options);
}
