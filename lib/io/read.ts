import { checkBoolean, checkChoice, checkInteger } from '../core/check';
import { createError } from '../core/errors';
import {
  CHANNELS,
  type Channels,
  checkImage,
  checkPixelLimit,
  createImage,
  DEFAULT_MAX_PIXELS,
  type Depth,
  DEPTHS,
  type Image,
  type ImageInput,
  withColorOf,
} from '../core/image';
import { runJob } from '../core/job';
import { prepareOutput, sharesMemory } from '../core/output';
import { beginTask, warn, type WarningOptions } from '../core/task';
import { SRGB } from '../space/catalog';
import { readMetadata } from './metadata/read';
import { type ImageSource, withPathInErrors, type OpenedImage, openImage, type ProbeOptions } from './probe';

export interface ReadImageOptions extends ProbeOptions, WarningOptions {
  /** The result's bit depth. The default is the depth of `out`, or else of the file. */
  depth?: Depth;
  /**
   * The result's channel count. The default is that of `out`, or else of the file. Colour becomes grey by BT.709 luma,
   * added alpha is opaque, and unwanted alpha is dropped.
   */
  channels?: Channels;
  /**
   * What to do with an embedded ICC profile. `'convert'` (the default) converts the pixels to sRGB. With
   * `depth: 'float32'`, wider colours then fall outside 0–1 and are not clipped. `'keep'` leaves the pixels unchanged
   * and sets `image.icc`. CMYK is always converted.
   */
  icc?: 'convert' | 'keep';
  /**
   * What to do with premultiplied alpha, which EXR and some TIFFs store. `'convert'` (the default) divides the colour
   * by alpha wherever alpha is above 0. `'keep'` leaves the values unchanged, which data such as optical flow needs.
   */
  alpha?: 'convert' | 'keep';
  /** Reads the file's Exif, XMP, IPTC, resolution and timecode into `image.metadata`. The default is false. */
  keepMetadata?: boolean;
  /**
   * The most pixels to accept. A larger image fails with `ERR_LIMIT` before it is decoded. The default is 268,435,456
   * (16384²).
   */
  maxPixels?: number;
  /** An existing image of the right size to decode into. After a failure it is partly written. */
  out?: ImageInput;
}

export function checkReadOptions(options: ReadImageOptions): void {
  beginTask(options);
  const { icc = 'convert', alpha = 'convert', maxPixels = DEFAULT_MAX_PIXELS } = options;
  checkChoice('icc', icc, ['convert', 'keep']);
  checkChoice('alpha', alpha, ['convert', 'keep']);
  checkInteger('maxPixels', maxPixels, { min: 1 });
  checkBoolean('keepMetadata', options.keepMetadata ?? false);
  if (options.depth !== undefined) checkChoice('depth', options.depth, DEPTHS);
  if (options.channels !== undefined) checkChoice('channels', options.channels, CHANNELS);
  if (options.out !== undefined) checkImage('out', options.out);
}

/** Decodes a file whose header has been read. The options must have been checked. */
export async function decodeOpened(
  { source, file, header, info, color }: OpenedImage,
  options: ReadImageOptions,
): Promise<Image> {
  const { maxPixels = DEFAULT_MAX_PIXELS } = options;
  const given = options.out === undefined ? undefined : checkImage('out', options.out);
  // A profile that another tag outranks is neither applied nor kept.
  const isOutranked = header.color.profile !== undefined && !color.profile;
  const keepProfile = options.icc === 'keep' || isOutranked;
  const keepAlpha = options.alpha === 'keep';
  const { out, result } = await withPathInErrors(source, async () => {
    checkPixelLimit(info.width, info.height, maxPixels);
    // A small image may well have 512×512 tiles, whatever the limit.
    checkPixelLimit(header.workingWidth, header.workingHeight, Math.max(maxPixels, 4096 * 4096));
    const channels = options.channels ?? given?.channels ?? info.channels;
    // The image is cleared, so that a crafted file cannot make the decoder expose memory that the process has freed.
    const out = prepareOutput(
      { ...info, data: new Uint8Array() },
      options,
      { channels, depth: info.depth },
      createImage,
    );
    if (file.bytes && sharesMemory(file.bytes, out.data)) {
      throw createError('ERR_INVALID_VALUE', 'out overlaps the bytes being decoded; pass separate memory');
    }
    return { out, result: await runJob('decodeImage', { ...file, out, keepProfile, keepAlpha }, options) };
  });
  const subject = typeof source === 'string' ? source : `the ${info.format.toUpperCase()} image`;
  for (const warning of result.warnings) warn(options, `${subject}: ${warning}`);
  const colorSpace = color.profile && !keepProfile ? SRGB.name : info.colorSpace;
  const icc = options.icc === 'keep' ? result.icc : undefined;
  return withColorOf({ channels: out.channels, icc, colorSpace }, out);
}

/**
 * Reads a PNG, JPEG, WebP, GIF, TIFF, EXR, DPX, HEIC or AVIF image. The result is upright, has straight alpha, and
 * keeps the file's bit depth.
 *
 * The format is detected from the content, not the file name. An animation or a multi-page TIFF gives its first image.
 * An image with an ICC profile is converted to sRGB. Any other colour tag only sets `colorSpace`, so an EXR stays
 * linear. To get sRGB from any file, use {@link readPicture}.
 *
 * @example
 * const photo = await readImage('shot.jpg', { depth: 'float32' });
 * const depth = await readImage('render.exr', { layer: 'Depth' });
 */
export async function readImage(source: ImageSource, options: ReadImageOptions = {}): Promise<Image> {
  checkReadOptions(options);
  const opened = await openImage(source, options);
  const image = await decodeOpened(opened, options);
  return options.keepMetadata ? { ...image, metadata: await readMetadata(opened, options) } : image;
}

/**
 * Works like {@link readImage}, but saves time by decoding a JPEG at 1/2, 1/4 or 1/8 size if its shorter side stays at
 * least `leastSide`. Other formats are read at full size.
 */
export async function readReduced(
  source: ImageSource,
  leastSide: number,
  options: ReadImageOptions = {},
): Promise<Image> {
  checkReadOptions(options);
  checkInteger('leastSide', leastSide, { min: 1, max: 2 ** 31 - 1 });
  return decodeOpened(await openImage(source, options, { leastSide }), options);
}
