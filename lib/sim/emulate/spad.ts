import { checkBoolean, checkInteger, checkNumber } from '../../core/check';
import type { WriteOptions } from '../../core/files';
import { createImage, type Image, isGray } from '../../core/image';
import { runJob } from '../../core/job';
import type { TaskOptions } from '../../core/task';
import { deriveRecord, type FrameRecord } from '../dataset/fields';
import { NpyWriter } from '../dataset/npy';
import { METADATA_NAME, withOutputFolder, type WrittenDataset } from '../dataset/output';
import { padded } from '../dataset/paths';
import { beginSimTask, checkSeed } from '../options';
import {
  EMULATOR_OPTIONS,
  type EmulatorOptions,
  type FrameInput,
  openSource,
  type Scene,
  splitArguments,
} from './source';

export interface SpadOptions extends EmulatorOptions {
  /** The mean photon count of a white pixel in one binary exposure, 0 or more. The default is 1. */
  fluxGain?: number;
  /** The number of binary exposures that each frame sums, from 1 to 2⁴⁸. The default is 1. */
  bitplanes?: number;
  /** Sets `bitplanes` to 2^`bitdepth` − 1, overriding that option. It is from 1 to 48. */
  bitdepth?: number;
  /** Emulates a monochrome sensor, with one channel. The default is false. */
  forceGray?: boolean;
}

export interface SpadDatasetOptions extends SpadOptions, WriteOptions {
  /** The most frames in each .npy file. The default is 1000. */
  maxSize?: number;
}

const SPAD_OPTIONS = [...EMULATOR_OPTIONS, 'fluxGain', 'bitplanes', 'bitdepth', 'forceGray'] as const;
const DEEPEST = 48;

class Spad {
  readonly bitplanes: number;
  readonly sampleBytes: number;
  readonly #settings: { fluxGain: number; gray: boolean; seed: number };
  readonly #task: TaskOptions;
  #frame = 0;

  constructor({ fluxGain = 1, bitplanes = 1, bitdepth, forceGray = false, seed, signal }: SpadOptions) {
    this.bitplanes =
      bitdepth === undefined
        ? checkInteger('bitplanes', bitplanes, { min: 1, max: 2 ** DEEPEST })
        : 2 ** checkInteger('bitdepth', bitdepth, { min: 1, max: DEEPEST }) - 1;
    this.sampleBytes = [1, 2, 4].find((bytes) => this.bitplanes < 256 ** bytes) ?? 8;
    this.#settings = {
      fluxGain: checkNumber('fluxGain', fluxGain, { min: 0 }),
      gray: checkBoolean('forceGray', forceGray),
      seed: checkSeed(seed),
    };
    this.#task = { signal };
  }

  channelsFor(image: Image): 1 | 3 {
    return this.#settings.gray || isGray(image) ? 1 : 3;
  }

  async capture({ image, linear }: Scene, packed: boolean, out: Uint8Array): Promise<void> {
    const { bitplanes } = this;
    await runJob(
      'captureSpad',
      { image, linear, ...this.#settings, bitplanes, frame: this.#frame++, packed, out },
      this.#task,
    );
  }
}

async function* streamCounts(input: FrameInput, options: SpadOptions): AsyncGenerator<Image, void> {
  beginSimTask(options, SPAD_OPTIONS);
  const spad = new Spad(options);
  const { sampleBytes } = spad;
  for await (const scene of (await openSource(input, options)).scenes()) {
    const shape = { width: scene.image.width, height: scene.image.height, channels: spad.channelsFor(scene.image) };
    // The kernel writes every byte, and clearing them first would add a quarter to its time.
    const { buffer } = Buffer.allocUnsafeSlow(shape.width * shape.height * shape.channels * sampleBytes);
    const bytes = new Uint8Array(buffer);
    await spad.capture(scene, false, bytes);
    if (sampleBytes <= 2) {
      yield { data: sampleBytes === 1 ? bytes : new Uint16Array(buffer), ...shape };
    } else {
      const out = createImage({ ...shape, depth: 'float32' });
      const layout = { kind: 'u', sampleBytes, bigEndian: false, packedAxis: 0 };
      await runJob('decodeNpyFrame', { bytes, ...layout, scale: 1, out }, { signal: options.signal });
      yield out;
    }
  }
}

async function writeCounts(input: FrameInput, output: string, options: SpadDatasetOptions): Promise<WrittenDataset> {
  beginSimTask(options, [...SPAD_OPTIONS, 'maxSize', 'force']);
  const spad = new Spad(options);
  const { bitplanes, sampleBytes } = spad;
  const maxSize = checkInteger('maxSize', options.maxSize ?? 1000, { min: 1 });
  const { dataset, inputs, inputFolder, scenes } = await openSource(input, options);
  const packed = bitplanes === 1;
  const fileOf = (frame: number): string => `${padded(Math.floor(frame / maxSize), 4)}.npy`;

  const planned = [fileOf(0), ...(dataset ? [METADATA_NAME] : [])];
  return withOutputFolder(output, { ...options, inputs, inputFolder, planned }, async (folder) => {
    let c = 0;
    let writer: NpyWriter | undefined;
    let bytes: Uint8Array | undefined;
    let frames = 0;
    try {
      for await (const scene of scenes()) {
        const { width, height } = scene.image;
        const columns = packed ? Math.ceil(width / 8) : width;
        c = spad.channelsFor(scene.image);
        await spad.capture(scene, packed, (bytes ??= new Uint8Array(height * columns * c * sampleBytes)));
        if (!writer || frames % maxSize === 0) {
          await writer?.close();
          writer = await NpyWriter.create(await folder.place(fileOf(frames)), sampleBytes, [height, columns, c]);
        }
        await writer.append(bytes);
        frames++;
      }
    } finally {
      await writer?.close();
    }
    const at = (frame: number): FrameRecord => {
      const storage = { file_path: fileOf(frame), offset: frame % maxSize, ...(packed && { bitpack_dim: 2 }) };
      return deriveRecord(dataset!.recordOf(frame), { c, bitplanes, ...storage });
    };
    await (dataset ? folder.writeMetadata({ length: frames, at }) : folder.warnOfLeftover(METADATA_NAME));
    await folder.warnOfLeftover(fileOf(frames - 1 + maxSize));
    return { path: output, frames };
  });
}

/**
 * Emulates a single-photon (SPAD) camera. It writes .npy files, and transforms.json if the input is a dataset. Each
 * sample of linear light L becomes `Binomial(bitplanes, 1 − exp(−fluxGain · L))`. Alpha is dropped. With one bitplane,
 * eight samples are packed into each byte.
 *
 * @example
 * await emulateSpad('fast', 'spad', { fluxGain: 2, bitdepth: 4 });
 */
export function emulateSpad(input: FrameInput, output: string, options?: SpadDatasetOptions): Promise<WrittenDataset>;
/**
 * Emulates a single-photon camera without writing files. It yields each frame's counts, as 8-bit for up to 255
 * bitplanes, 16-bit for up to 65,535, and floats beyond that.
 */
export function emulateSpad(input: FrameInput, options?: SpadOptions): AsyncGenerator<Image, void>;
export function emulateSpad(
  input: FrameInput,
  second?: string | SpadOptions,
  third?: SpadDatasetOptions,
): Promise<WrittenDataset> | AsyncGenerator<Image, void> {
  const [output, options] = splitArguments(second, third);
  return output === undefined ? streamCounts(input, options) : writeCounts(input, output, options);
}
