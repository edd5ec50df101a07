import type { NativeScene } from '../../../typings/sim';
import { badArgument, checkChoice, checkPath, isRecord } from '../../core/check';
import { createError, usageError } from '../../core/errors';
import { checkImage, depthOf, type Image, type ImageInput, isGray } from '../../core/image';
import { throwIfAborted } from '../../core/task';
import type { ImageInfo } from '../../io';
import { colorOfVideo } from '../../space/reading';
import { decodePlanes, EVERY_FRAME } from '../../video/decode';
import { createFrameImage, planesToImage } from '../../video/frames';
import { openSource as openVideo } from '../../video/source';
import { checkedFiles, Dataset, DATASET_OPTIONS, type DatasetOptions, toDataset } from '../dataset/dataset';
import { isFolder } from '../dataset/locate';
import { warnOfDisorder } from '../dataset/order';
import { isFramePath, isMetadataPath, isNpyPath } from '../dataset/paths';
import { indicesOf } from '../dataset/records';
import { describeFrame, FrameColors, readTaggedFrame, type TaggedFrame } from '../frame-color';
import { inheritedOptions, type SeedOptions } from '../options';
import { MOST_AT_ONCE, mapConcurrently } from '../../core/overlap';
import { VideoClock } from './video-clock';

/**
 * The input of an emulator: a dataset or its path, a folder of frames, a video file, or images. A generator may reuse
 * one image's memory for the next.
 */
export type FrameInput = string | Dataset | Iterable<ImageInput> | AsyncIterable<ImageInput>;

export interface EmulatorOptions extends DatasetOptions, SeedOptions {
  /**
   * How the frames are encoded, which overrides their tags. With neither, floats are taken to be linear and integers to
   * be sRGB.
   */
  encoding?: 'srgb' | 'linear';
}

export const EMULATOR_OPTIONS = [...DATASET_OPTIONS, 'seed', 'encoding'] as const;

export interface Scene extends NativeScene {
  image: Image;
  /** The frame's name in messages. */
  name: string;
  /**
   * The time since the first frame, in frames at the source's `frameRate`. It equals the frame's index unless a video's
   * rate varies.
   */
  time: number;
}

/** Says whether a frame's pixels will be used. */
type Wanted = (index: number) => boolean;

export interface FrameSource {
  /** The dataset, if it has metadata to carry over. */
  dataset?: Dataset;
  /** The number of frames, if that is certain before reading. */
  count?: number;
  frameRate?: number;
  /** The files that the output must not overwrite. */
  inputs: string[];
  inputFolder?: string;
  /** Yields frames of one size, and reports progress. A frame that is not wanted may be undefined. */
  scenes: {
    (): AsyncGenerator<Scene>;
    /** The last `held` frames keep their pixels, provided that `count` is known. */
    (wanted: Wanted, held: number): AsyncGenerator<Scene | undefined>;
  };
}

interface Reader extends Omit<FrameSource, 'scenes'> {
  /** An estimate of the frame count, used only for progress. */
  expected?: number;
  /** The time of the frame that was read last, if frames have their own timestamps. */
  clock?: VideoClock;
  /** A frame that is not wanted may come as undefined. */
  read: (wanted: Wanted, held: number) => AsyncIterable<TaggedFrame | undefined>;
}

/** Decodes into a ring of images. A frame's slot is chosen before its size is known, so that they go round in order. */
function recyclingReader(
  dataset: Dataset,
  held: number,
  options: EmulatorOptions,
): (index: number) => Promise<TaggedFrame> {
  const ring: (Image | undefined)[] = [];
  let reads = 0;
  return async (index) => {
    const slot = reads++ % (held + MOST_AT_ONCE);
    const provide = ({ width, height, channels, depth }: ImageInfo): Image | undefined => {
      const old = ring[slot];
      const fits = old?.width === width && old.height === height && old.channels === channels && depthOf(old) === depth;
      return fits ? old : undefined;
    };
    const frame = await readTaggedFrame(dataset, index, { ...inheritedOptions(options), countsAs: 'float32', provide });
    if (!isNpyPath(frame.name)) ring[slot] = frame.image;
    return frame;
  };
}

async function datasetReader(dataset: Dataset, options: EmulatorOptions): Promise<Reader> {
  await warnOfDisorder(dataset, options);
  return {
    dataset: dataset.metadataPath === undefined ? undefined : dataset,
    count: dataset.length,
    frameRate: dataset.frameRate,
    inputs: await checkedFiles(dataset, options),
    inputFolder: dataset.root,
    read(wanted, held) {
      const readFrame = recyclingReader(dataset, held, options);
      return mapConcurrently(indicesOf(dataset), async (index) => (wanted(index) ? readFrame(index) : undefined));
    },
  };
}

async function videoReader(path: string, options: EmulatorOptions): Promise<Reader> {
  const video = await openVideo(path, inheritedOptions(options), true);
  const color = colorOfVideo(video.info);
  const clock = new VideoClock(video);
  return {
    clock,
    expected: video.info.frames,
    frameRate: video.info.fps,
    inputs: [path],
    async *read(wanted) {
      const image = createFrameImage(video);
      let index = 0;
      for await (const { planes, timestamp } of decodePlanes(video, EVERY_FRAME, inheritedOptions(options))) {
        clock.advance(timestamp);
        const name = `${path}: frame ${index}`;
        yield wanted(index++) ? { image: await planesToImage(planes, image, options), color, name } : undefined;
      }
    },
  };
}

async function openReader(input: unknown, options: EmulatorOptions): Promise<Reader> {
  const isPath = typeof input === 'string';
  const isVideo =
    isPath && !(await isFolder(checkPath('input', input))) && !isMetadataPath(input) && !isFramePath(input);
  if ((isPath && !isVideo) || input instanceof Dataset)
    return datasetReader(await toDataset('input', input, options), options);
  if ((options.pattern ?? options.key) !== undefined) throw usageError('pattern and key are for folders and datasets');
  if (isPath) return videoReader(input, options);
  if (typeof input !== 'object' || input === null || !(Symbol.iterator in input || Symbol.asyncIterator in input))
    throw badArgument('ERR_INVALID_TYPE', 'input', 'a path, a dataset, or a list or other iterable of images', input);
  return {
    count: Array.isArray(input) ? input.length : undefined,
    inputs: [],
    async *read() {
      let index = 0;
      for await (const frame of input as AsyncIterable<unknown>) {
        const name = `input[${index++}]`;
        yield describeFrame(checkImage(name, frame), name, options);
      }
    },
  };
}

function shapeOf(image: Image): string {
  return `${image.width}×${image.height} in ${isGray(image) ? 'grey' : 'colour'}`;
}

/** An emulator that follows each frame's `time` sets `usesTimes`. The others warn if a video's rate varies. */
export async function openSource(
  input: FrameInput,
  options: EmulatorOptions,
  usesTimes: boolean = false,
): Promise<FrameSource> {
  const { encoding, signal, onProgress } = options;
  if (encoding !== undefined) checkChoice('encoding', encoding, ['srgb', 'linear']);
  const reader = await openReader(input, options);
  const colors = new FrameColors(options);
  const expected = reader.count ?? reader.expected;

  async function* scenes(wanted: Wanted = () => true, held = 1): AsyncGenerator<Scene | undefined> {
    let shape: string | undefined;
    let index = 0;
    for await (const frame of reader.read(wanted, held)) {
      throwIfAborted(signal);
      if (frame === undefined) {
        yield undefined;
      } else {
        const { image, name } = frame;
        const { w = image.width, h = image.height } = reader.dataset?.recordOf(index) ?? {};
        if (w !== image.width || h !== image.height)
          throw createError(
            'ERR_IMAGE_SIZE',
            `${name} is ${image.width}×${image.height}, but its metadata says ${w}×${h}`,
          );
        if (shapeOf(image) !== (shape ??= shapeOf(image)))
          throw createError('ERR_IMAGE_SIZE', `${name} must be ${shape} like the first frame, got ${shapeOf(image)}`);
        const time = usesTimes ? (reader.clock?.time ?? index) : index;
        yield { ...(await colors.toScene(frame)), name, time };
      }
      if (++index < (expected ?? 0)) onProgress?.(index / expected!);
    }
    if (index === 0) throw createError('ERR_INVALID_VALUE', 'input must hold at least one frame');
    if (!usesTimes) reader.clock?.warnIfUneven(options);
    onProgress?.(1);
  }
  return { ...reader, scenes: scenes as FrameSource['scenes'] };
}

/** Distinguishes `(input, output, options)` from `(input, options)`. */
export function splitArguments<Options extends object>(
  second: string | Options | undefined,
  third: Options | undefined,
): [string | undefined, Options] {
  const none = {} as Options;
  // Anything else is taken for the output, and refused as such.
  return second === undefined || isRecord(second)
    ? [undefined, (second as Options | undefined) ?? third ?? none]
    : [second as string, third ?? none];
}
