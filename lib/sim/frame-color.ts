// The simulator's kernels take sRGB or linear Rec.709. This file converts a frame in any other colour space to linear
// Rec.709.
import { convertImage } from '../core/convert';
import { createImage, type Depth, depthOf, type Image, withColorOf } from '../core/image';
import { runJob } from '../core/job';
import { type TaskOptions, warn, type WarningOptions } from '../core/task';
import { spaceWithoutConfig } from '../io/picture';
import { type OpenedImage, openImage } from '../io/probe';
import { decodeOpened, type ReadImageOptions } from '../io/read';
import { LINEAR_REC709, REC709_VIDEO, SRGB } from '../space/catalog';
import { type ColorDescription, isSameSpace } from '../space/description';
import { convertProfile, describeImage } from '../space/images';
import { REC709 } from '../space/primaries';
import { colorOfImage, type SourceColor } from '../space/reading';
import { applyTransform } from '../transform/processor';
import { toLinear } from '../transform/spaces/formulas';
import type { Dataset } from './dataset/dataset';
import { isNpyPath } from './dataset/paths';
import { inheritedOptions } from './options';

export type Encoding = 'srgb' | 'linear';

/** An image with all that its source says of its colour. A file's tags can say more than `image.colorSpace` can. */
export interface TaggedFrame {
  image: Image;
  color: SourceColor;
  /** The frame's name in messages. */
  name: string;
}

const SPACE_OF: Record<Encoding, ColorDescription> = { srgb: SRGB, linear: LINEAR_REC709 };

export async function describeFrame(
  image: Image,
  name: string,
  options: TaskOptions & WarningOptions,
): Promise<TaggedFrame> {
  const color = await describeImage(image, inheritedOptions(options));
  if (!color.profile) return { image, color, name };
  const converted = color.profile.isSrgb ? image : await convertProfile(image, 'float32', inheritedOptions(options));
  return { image: converted, color: { ...color, profile: undefined, tagged: SRGB }, name };
}

export interface FrameReading extends Pick<ReadImageOptions, 'signal' | 'onWarning' | 'alpha'> {
  countsAs?: Depth;
  /** May return an image to decode into, once the header has been read. */
  provide?: (info: OpenedImage['info']) => Image | undefined;
}

/** Reads a frame with its colour tags. By default an EXR stays premultiplied, as in `Dataset.readFrame`. */
export async function readTaggedFrame(dataset: Dataset, index: number, reading: FrameReading): Promise<TaggedFrame> {
  const { countsAs, alpha = 'keep', provide } = reading;
  const name = dataset.pathOf(index);
  if (isNpyPath(name)) {
    const image = await dataset.readFrame(index, { ...inheritedOptions(reading), countsAs });
    return { image, name, color: colorOfImage(undefined, undefined) };
  }
  const opened = await openImage(name, inheritedOptions(reading));
  const image = await decodeOpened(opened, { ...inheritedOptions(reading), alpha, out: provide?.(opened.info) });
  // Decoding has converted a profile to sRGB.
  return {
    image,
    name,
    color: opened.color.profile ? { ...opened.color, profile: undefined, tagged: SRGB } : opened.color,
  };
}

/**
 * Decides the colour space of each frame of one task. It warns at most once, since the frames tend to share a problem.
 */
export class FrameColors {
  #hasWarned = false;

  constructor(private readonly options: TaskOptions & WarningOptions & { encoding?: Encoding }) {}

  /**
   * Prepares a frame for a sensor, which takes either encoding. Untagged floats are linear, and untagged integers are
   * sRGB.
   */
  async toScene(frame: TaggedFrame): Promise<{ image: Image; linear: boolean }> {
    if (frame.color.tagged?.isData && this.options.encoding === undefined)
      this.#warn(`${frame.name} is tagged as data, such as depth, but is taken to be a picture`);
    const space = this.#spaceOf(frame, depthOf(frame.image) === 'float32' ? 'linear' : 'srgb');
    if (isSameSpace(space, SRGB)) return { image: frame.image, linear: false };
    return { image: await this.#linearized(frame.image, space), linear: true };
  }

  /** Converts a frame to linear light. An untagged frame is taken to be linear at any depth. */
  toLight(frame: TaggedFrame): Promise<Image> {
    return this.#linearized(frame.image, this.#spaceOf(frame, 'linear'));
  }

  /** Converts a frame to 8-bit sRGB, clipping light above white. */
  async toPicture(frame: TaggedFrame, channels: 3 | 4): Promise<Image> {
    const { signal } = this.options;
    const { image, linear } = await this.toScene(frame);
    const encoded = linear ? createImage({ ...image, depth: 'uint8' }) : image;
    if (linear) await runJob('tonemap', { image, out: encoded }, { signal });
    const fits = depthOf(encoded) === 'uint8' && encoded.channels === channels;
    const picture = fits ? encoded : await convertImage(encoded, { depth: 'uint8', channels, signal });
    return withColorOf({ channels, colorSpace: SRGB.name }, picture);
  }

  #spaceOf({ color, name }: TaggedFrame, untagged: Encoding): ColorDescription {
    const { encoding } = this.options;
    const { tagged } = color;
    // The `encoding` option names only a curve, so a tag that agrees with it still supplies the primaries.
    if (encoding !== undefined) return tagged?.colorimetry?.transfer === encoding ? tagged : SPACE_OF[encoding];
    const usual = SPACE_OF[untagged];
    if (tagged?.isData) return usual;
    // A program that linearises an image itself keeps the tag that reading gave it.
    if (color.tag === 'colorSpace' && untagged === 'linear' && isSameSpace(tagged, SRGB)) {
      const advice = 'convert it with srgbToLinear, or remove its colorSpace if it is linear already';
      this.#warn(`${name} has the colorSpace "sRGB", but is taken to be linear light; ${advice}`);
      return usual;
    }
    // Ordinary video counts as sRGB whether or not it is tagged, as computer displays show it.
    if (isSameSpace(tagged, REC709_VIDEO)) return SRGB;
    return spaceWithoutConfig({ ...color, usual }, name, { onWarning: (message) => this.#warn(message) });
  }

  async #linearized(image: Image, space: ColorDescription): Promise<Image> {
    const steps = toLinear(space, REC709);
    if (steps.length === 0) return image;
    return applyTransform(image, steps, { depth: 'float32', channels: image.channels, signal: this.options.signal });
  }

  #warn(message: string): void {
    if (!this.#hasWarned) warn(this.options, message);
    this.#hasWarned = true;
  }
}
