import type { Readout, RgbSensor } from '../../../typings/sim';
import { checkBoolean, checkChoice, checkInteger, checkNumber } from '../../core/check';
import { createImage, type Depth, DEPTHS, type Image, type ImageShape, isGray } from '../../core/image';
import { runJob } from '../../core/job';
import type { TaskOptions } from '../../core/task';
import { SRGB } from '../../space/catalog';
import { unsharpMask } from '../../transform/unsharp';
import { BAYER_PATTERNS, type BayerPattern, checkMosaicSize, DEMOSAIC_METHODS, type DemosaicMethod } from '../bayer';
import { checkSeed } from '../options';
import { EMULATOR_OPTIONS, type EmulatorOptions, type Scene } from './source';

export interface RgbOptions extends EmulatorOptions {
  /** The number of input frames that make one picture. The default is 10. The last picture may have fewer. */
  chunkSize?: number;
  /** The fraction of those frames for which the shutter is open, above 0 and at most 1. The default is 1. */
  shutterFrac?: number;
  /** The standard deviation of the read noise, in electrons. The default is 16. */
  readoutStd?: number;
  /** The full-well capacity, in electrons. By default there is no limit. */
  fwc?: number;
  /** The mean number of electrons that a white pixel collects with the shutter fully open. The default is 4096. */
  fluxGain?: number;
  /** The gain, in ADC codes per electron. The default is 1. */
  isoGain?: number;
  /** The bit depth of the analogue-to-digital converter, from 1 to 24. The default is 12. */
  adcBitdepth?: number;
  /** Emulates a Bayer colour filter array. The default is false. */
  mosaic?: boolean;
  /** The Bayer pattern. The default is `'rggb'`. */
  cfaPattern?: BayerPattern;
  /** The demosaicing method. The default is `'mhc04'`. */
  demosaic?: DemosaicMethod;
  /** The sigma of a Gaussian blur that reduces noise, from 0 to 100 pixels. The default is 0. */
  denoiseSigma?: number;
  /** The strength of an unsharp mask whose sigma is `max(1, denoiseSigma)`. The default is 0. */
  sharpenWeight?: number;
  /** The bit depth of the sRGB pictures. The default is `'uint8'`. Files can be `'uint8'` or `'uint16'`. */
  depth?: Depth;
}

export const RGB_OPTIONS = [
  ...EMULATOR_OPTIONS,
  ...(['chunkSize', 'shutterFrac', 'readoutStd', 'fwc', 'fluxGain', 'isoGain', 'adcBitdepth'] as const),
  ...(['mosaic', 'cfaPattern', 'demosaic', 'denoiseSigma', 'sharpenWeight', 'depth'] as const),
] as const;

/** A sensor and the processing behind it. It gathers any number of frames for each picture. */
export class RgbCamera {
  readonly chunkSize: number;
  readonly #shutterFrac: number;
  readonly #fluxGain: number;
  readonly #readout: Readout;
  readonly #pattern: BayerPattern | undefined;
  readonly #method: DemosaicMethod;
  readonly #filters: { sigma: number; amount: number }[];
  readonly #depth: Depth;
  readonly #task: TaskOptions;
  readonly #scratch = new Map<string, Image>();
  #hardware?: { sensor: RgbSensor; shape: Omit<ImageShape, 'depth'> };
  #pictures = 0;
  /** The number of frames gathered for the current picture. */
  gathered = 0;

  constructor(options: RgbOptions) {
    const {
      chunkSize = 10,
      shutterFrac = 1,
      readoutStd = 16,
      fwc,
      fluxGain = 4096,
      isoGain = 1,
      adcBitdepth = 12,
    } = options;
    this.chunkSize = checkInteger('chunkSize', chunkSize, { min: 1 });
    this.#shutterFrac = checkNumber('shutterFrac', shutterFrac, { above: 0, max: 1 });
    this.#fluxGain = checkNumber('fluxGain', fluxGain, { min: 0 });
    this.#readout = {
      seed: checkSeed(options.seed),
      fullWell: fwc === undefined ? Number.MAX_VALUE : checkNumber('fwc', fwc, { above: 0 }),
      readoutStd: checkNumber('readoutStd', readoutStd, { min: 0 }),
      isoGain: checkNumber('isoGain', isoGain, { min: 0 }),
      highestCode: 2 ** checkInteger('adcBitdepth', adcBitdepth, { min: 1, max: 24 }) - 1,
    };
    const pattern = checkChoice('cfaPattern', options.cfaPattern ?? 'rggb', BAYER_PATTERNS);
    this.#pattern = checkBoolean('mosaic', options.mosaic ?? false) ? pattern : undefined;
    this.#method = checkChoice('demosaic', options.demosaic ?? 'mhc04', DEMOSAIC_METHODS);
    const sigma = checkNumber('denoiseSigma', options.denoiseSigma ?? 0, { min: 0, max: 100 });
    const amount = checkNumber('sharpenWeight', options.sharpenWeight ?? 0);
    // An unsharp mask of −1 is the blur itself.
    this.#filters = [
      ...(sigma === 0 ? [] : [{ sigma, amount: -1 }]),
      ...(amount === 0 ? [] : [{ sigma: Math.max(1, sigma), amount }]),
    ];
    this.#depth = checkChoice('depth', options.depth ?? 'uint8', DEPTHS);
    this.#task = { signal: options.signal };
  }

  /** Returns how many of a picture's frames pass while the shutter is open. */
  exposedOf(frames: number): number {
    // In floating point, 100 × 0.07 is slightly over 7.
    return Math.max(1, Math.ceil(frames * this.#shutterFrac - 1e-9));
  }

  async gather(scenes: Scene[]): Promise<void> {
    if (scenes.length === 0) return;
    if (!this.#hardware) {
      const { image, name } = scenes[0]!;
      const { width, height } = image;
      const pattern = this.#pattern;
      if (pattern) checkMosaicSize(name, image);
      const color = !pattern && !isGray(image);
      const sensor = await runJob('createRgbSensor', { width, height, color, pattern }, this.#task);
      this.#hardware = { sensor, shape: { width, height, channels: color || pattern ? 3 : 1 } };
    }
    await runJob('gatherLight', { sensor: this.#hardware.sensor, scenes, restart: this.gathered === 0 }, this.#task);
    this.gathered += scenes.length;
  }

  /** Reads the sensor, and develops the picture in an image from `provide`. */
  async take(provide: (shape: ImageShape) => Image): Promise<Image> {
    const { sensor, shape } = this.#hardware!;
    const [pattern, task] = [this.#pattern, this.#task];
    const exposure = (this.#fluxGain * this.#shutterFrac) / this.gathered;
    this.gathered = 0;
    const picture = provide({ ...shape, depth: this.#depth });
    // Without filters, the last step encodes as it goes.
    const toSrgb = this.#filters.length === 0;
    let image = toSrgb ? picture : this.#floats('linear', shape);
    const codes = pattern ? this.#floats('raw', { ...shape, channels: 1 }) : image;
    const readout = { ...this.#readout, sensor, exposure, frame: this.#pictures++ };
    await runJob('readRgbSensor', { ...readout, toSrgb: toSrgb && !pattern, out: codes }, task);
    if (pattern) await runJob('demosaic', { image: codes, pattern, method: this.#method, toSrgb, out: image }, task);
    for (const [index, filter] of this.#filters.entries())
      image = await unsharpMask(image, {
        ...filter,
        ...task,
        out: this.#floats(index === 0 ? 'filtered' : 'linear', shape),
      });
    if (!toSrgb) await runJob('tonemap', { image, out: picture }, task);
    return { ...picture, colorSpace: SRGB.name };
  }

  #floats(name: string, shape: Omit<ImageShape, 'depth'>): Image {
    if (!this.#scratch.has(name)) this.#scratch.set(name, createImage({ ...shape, depth: 'float32' }));
    return this.#scratch.get(name)!;
  }
}
