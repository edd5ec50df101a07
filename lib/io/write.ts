import { checkBoolean, checkChoice, checkInteger, checkPath } from '../core/check';
import { convertImage, type DitherOptions } from '../core/convert';
import { createError, usageError } from '../core/errors';
import { checkOutputPath, writeOutputFile, type WriteOptions } from '../core/files';
import { checkImage, type Depth, depthOf, type Image, type ImageInput, isGray } from '../core/image';
import { runJob } from '../core/job';
import { checkMetadata, type ImageMetadata } from '../core/metadata';
import { beginTask, subtask, type TaskOptions, warn, type WarningOptions } from '../core/task';
import { describeName } from '../space/catalog';
import { type ColorDescription, isHdr, labelOf } from '../space/description';
import { isProfile, profileSpace } from '../space/profile';
import { type FileTags, tagsFor } from '../space/writing';
import { type DpxOptions, encodeDpx } from './dpx/write';
import {
  ABILITIES,
  type Compression,
  formatFromExtension,
  isWritable,
  storedDepth,
  WRITABLE_FORMATS,
  type WritableFormat,
} from './formats';
import { factsOf } from './metadata/facts';
import { addMetadata } from './metadata/write';
import { withPathInErrors } from './probe';

/**
 * Options for encoding an image. Each format ignores those that do not apply to it, so one set can serve mixed files.
 */
export interface EncodeOptions extends DitherOptions, DpxOptions, TaskOptions, WarningOptions {
  /**
   * The bit depth to store. The default is the image's depth if the format supports it, or else the format's highest.
   */
  depth?: Depth;
  /** JPEG and WebP quality, from 1 to 100. The default is 90. Below 90, a JPEG uses 4:2:0 chroma subsampling. */
  quality?: number;
  /** Writes lossless WebP. The default is false. */
  lossless?: boolean;
  /**
   * How hard lossless compression works. `'small'` makes a smaller file and takes several times as long. The default is
   * `'fast'`.
   */
  effort?: 'fast' | 'small';
  /** Writes an EXR with 16-bit half floats, whose range is ±65504. The default is false. */
  half?: boolean;
  /** The compression method for EXR and TIFF. The default is `'zip'`, which is lossless. */
  compression?: Compression;
  /**
   * How an EXR stores alpha. `'convert'` (the default) premultiplies the colour wherever alpha is above 0. `'keep'`
   * stores the values unchanged.
   */
  alpha?: 'convert' | 'keep';
  /** Set this to false to leave `image.metadata` out of the file. By default it is written if the image has it. */
  keepMetadata?: boolean;
}

export interface WriteImageOptions extends EncodeOptions, WriteOptions {
  /** The file format. By default the path's extension chooses it. */
  format?: WritableFormat;
}

/**
 * A `Uint8Array<ArrayBuffer>`, which `Response` and `Blob` accept. It is declared this way to support TypeScript before
 * 5.7.
 */
export type FileBytes = ReturnType<Uint8Array['slice']>;

/** What an EXR inherits from the EXR that it was made from. */
export interface ExrExtras {
  /** The attributes in their stored form, without any that the encoder writes itself. */
  attributes: Uint8Array;
  pixelAspect: number;
}

/** What a grade knows about an image besides the image's own fields. */
interface SourceDetails {
  /** This overrides the image's `colorSpace`. */
  space?: ColorDescription;
  exr?: ExrExtras;
}

const DEFAULT_QUALITY = 90;
/** JPEG splits a profile over at most 255 segments. */
const LARGEST_JPEG_PROFILE = 255 * 65519;

/** Returns the reason that the profile cannot be embedded, or undefined if it can. */
function profileObstacle(icc: Uint8Array, image: Image, format: WritableFormat): string | undefined {
  if (!isProfile(icc)) return 'it is not an ICC profile';
  const kind = isGray(image) ? 'grey' : 'RGB';
  if (profileSpace(icc) !== (isGray(image) ? 'GRAY' : 'RGB ')) return `it is not for ${kind} images`;
  if (!ABILITIES[format].profiles.includes(profileSpace(icc))) return `${format} files hold no ${kind} profile`;
  return format === 'jpeg' && icc.length > LARGEST_JPEG_PROFILE ? 'it is too large for JPEG' : undefined;
}

/** Returns the tags for an image's profile and colour space. Its own profile is used in place of one that we would make. */
function tagsToWrite(
  image: Image,
  space: ColorDescription | undefined,
  format: WritableFormat,
  options: WarningOptions,
): FileTags {
  const tags = tagsFor(space, format, isGray(image));
  if (image.icc) {
    const obstacle = profileObstacle(image.icc, image, format);
    if (obstacle === undefined) return { cicp: tags.cicp, icc: new Uint8Array(image.icc) };
    if ((tags.icc ?? tags.interopId) === undefined) warn(options, `image.icc was not embedded, because ${obstacle}`);
  }
  if (isHdr(space) && (tags.cicp ?? tags.interopId) === undefined)
    warn(
      options,
      `${format} cannot be tagged as ${labelOf(space!)}, so it will look flat; use PNG, or convert to sRGB`,
    );
  return tags;
}

function metadataToWrite({ metadata }: Image, options: EncodeOptions): ImageMetadata | undefined {
  if (!checkBoolean('keepMetadata', options.keepMetadata ?? metadata !== undefined)) return undefined;
  if (!metadata) warn(options, 'the image has no metadata to keep; give keepMetadata to readImage or gradeImage too');
  return metadata && checkMetadata('image.metadata', metadata);
}

async function encodeInSpace(
  source: Image,
  { space = describeName(source.colorSpace), exr }: SourceDetails,
  format: WritableFormat,
  options: EncodeOptions,
): Promise<FileBytes> {
  const { depths, longestSide, compressions } = ABILITIES[checkChoice('format', format, WRITABLE_FORMATS)];
  if (Math.max(source.width, source.height) > longestSide) {
    const size = `${source.width}×${source.height}`;
    throw createError(
      'ERR_LIMIT',
      `${size} is over ${format}'s limit of ${longestSide} pixels a side; use png or tiff`,
    );
  }
  const { quality = DEFAULT_QUALITY, lossless = false, half = false, compression = 'zip', alpha = 'convert' } = options;
  const choices = compressions.length > 0 ? compressions : ABILITIES.exr.compressions;
  const settings = {
    depth: checkChoice(`depth for ${format}`, options.depth ?? storedDepth(format, depthOf(source)), depths),
    quality: checkInteger('quality', quality, { min: 1, max: 100 }),
    lossless: checkBoolean('lossless', lossless),
    isSmall: checkChoice('effort', options.effort ?? 'fast', ['fast', 'small']) === 'small',
    half: checkBoolean('half', half),
    compression: checkChoice('compression', compression, choices),
    premultiply: checkChoice('alpha', alpha, ['convert', 'keep']) === 'convert',
    exr,
    ...tagsToWrite(source, space, format, options),
  };
  const dithers =
    checkBoolean('dither', options.dither ?? false) && settings.depth === 'uint8' && depthOf(source) !== 'uint8';
  const image = dithers ? await convertImage(source, { depth: 'uint8', dither: true, signal: options.signal }) : source;
  const metadata = metadataToWrite(source, options);
  const file = await (format === 'dpx'
    ? encodeDpx(image, space, settings.depth, metadata ?? {}, options)
    : runJob('encodeImage', { image, format, ...settings }, options));
  return metadata ? addMetadata(file, metadata, factsOf(source, space, format), options) : file;
}

/**
 * Encodes an image to the bytes of a PNG, JPEG, WebP, TIFF, EXR or DPX file.
 *
 * No colour conversion is applied. The file is tagged with `image.icc` or `image.colorSpace`. JPEG has no alpha, so the
 * image is composited over black, as a canvas does.
 *
 * @example
 * response.end(await encodeImage(graded, 'jpeg', { quality: 85 }));
 */
export async function encodeImage(
  image: ImageInput,
  format: WritableFormat,
  options: EncodeOptions = {},
): Promise<FileBytes> {
  beginTask(options);
  const source = checkImage('image', image);
  return encodeInSpace(source, {}, format, options);
}

/** Returns the format in which `path` would be written. Call it early, to fail before long work. */
export function outputFormat(path: string, format?: WritableFormat): WritableFormat {
  if (format !== undefined) return checkChoice('format', format, WRITABLE_FORMATS);
  const named = formatFromExtension(path);
  if (isWritable(named)) return named;
  const problem = named
    ? `${named.toUpperCase()} cannot be written`
    : 'its extension names no format that can be written';
  throw usageError(`${path}: ${problem}; use .png, .jpg, .webp, .tif, .exr or .dpx`, 'ERR_UNSUPPORTED_FORMAT');
}

/** Works like {@link writeImage}, but never overwrites one of `inputs`, even with `force`. */
export async function writeImageProtectingInputs(
  inputs: readonly string[],
  path: string,
  image: ImageInput,
  options: WriteImageOptions = {},
  details: SourceDetails = {},
): Promise<void> {
  beginTask(options);
  const format = outputFormat(checkPath('path', path), options.format);
  const source = checkImage('image', image);
  const output = { force: options.force, signal: options.signal, inputs };
  await checkOutputPath(path, output);
  const onWarning = (message: string): void => warn(options, `${path}: ${message}`);
  const encoding = { ...options, ...subtask(options, 0, 0.95), onWarning };
  await writeOutputFile(
    path,
    await withPathInErrors(path, () => encodeInSpace(source, details, format, encoding)),
    output,
  );
  options.onProgress?.(1);
}

/**
 * Writes an image to a PNG, JPEG, WebP, TIFF, EXR or DPX file, encoded as by {@link encodeImage}.
 *
 * The write is atomic, and missing folders are created. An existing file is an error unless you set `force`.
 *
 * @example
 * await writeImage('graded.exr', graded, { half: true, compression: 'dwaa' });
 */
export function writeImage(path: string, image: ImageInput, options: WriteImageOptions = {}): Promise<void> {
  return writeImageProtectingInputs([], path, image, options);
}
