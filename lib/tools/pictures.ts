// Opens and saves pictures for the tools, which work in sRGB whatever the files hold.
import { checkPath, isRecord } from '../core/check';
import { checkOutputPath, type WriteOptions } from '../core/files';
import { depthOf, type Image, type ImageInput } from '../core/image';
import type { TaskOptions, WarningOptions } from '../core/task';
import { type ImageSource, readImage, type ReadImageOptions } from '../io';
import { imageAsItLooks, readPicture, readReducedPicture, writePicture } from '../io/picture';
import { openImage } from '../io/probe';
import { outputFormat } from '../io/write';
import { type ColorDescription, isSameSpace } from '../space/description';
import { applyTransform } from '../transform';

type Source = ImageSource | ImageInput;

export type OpenPictureOptions = Pick<ReadImageOptions, 'layer' | 'maxPixels' | 'signal' | 'onProgress' | 'onWarning'>;

function isImage(source: Source): source is ImageInput {
  return isRecord(source) && 'data' in source;
}

/** Returns the files that a source is read from, which no output may overwrite. */
export function pathsOf(source: Source): string[] {
  return typeof source === 'string' ? [source] : [];
}

export function nameOf(source: Source): string {
  return typeof source === 'string' ? source : 'the image';
}

/** Returns the colour space of a file that holds light, as an EXR does, or undefined for any other file. */
export async function lightSpaceOf(
  source: ImageSource,
  { layer, signal }: OpenPictureOptions,
): Promise<ColorDescription | undefined> {
  const { color } = await openImage(source, { layer, signal });
  return color.holdsLight ? (color.tagged ?? color.usual) : undefined;
}

/**
 * Reads a picture as sRGB, without clipping floats. With `leastSide`, a JPEG may be reduced as long as its shorter side
 * stays that long.
 */
export async function openPicture(source: Source, options: OpenPictureOptions, leastSide?: number): Promise<Image> {
  const { layer, maxPixels, signal, onWarning } = options;
  if (isImage(source)) return imageAsItLooks(source, { signal, onWarning });
  const reading = { layer, maxPixels, signal, onWarning };
  return leastSide === undefined ? readPicture(source, reading) : readReducedPicture(source, leastSide, reading);
}

/**
 * Opens two pictures for comparison. Two EXRs in the same colour space keep their own values, and any other pair is
 * converted to sRGB.
 */
export async function openComparable([a, b]: [string, string], options: OpenPictureOptions): Promise<[Image, Image]> {
  const { layer, maxPixels, signal, onWarning } = options;
  const open = isSameSpace(await lightSpaceOf(a, options), await lightSpaceOf(b, options)) ? readImage : openPicture;
  const reading = { layer, maxPixels, signal, onWarning };
  return [await open(a, reading), await open(b, reading)];
}

/** Clips floats to 0–1. Otherwise a render's sun would take several swatches that all look white. */
export async function clipToGamut(picture: Image, { signal }: TaskOptions): Promise<Image> {
  if (depthOf(picture) !== 'float32') return picture;
  return applyTransform(picture, { type: 'range', minIn: 0, maxIn: 1, minOut: 0, maxOut: 1 }, { signal });
}

/** Fails now if {@link savePicture} would be refused, so that no long work is done for nothing. */
export async function checkPictureOutput(source: Source, path: string, { force }: WriteOptions): Promise<void> {
  outputFormat(checkPath('output', path));
  await checkOutputPath(path, { force, inputs: pathsOf(source) });
}

/** Writes an sRGB-encoded picture that was made from `source`. */
export async function savePicture(
  source: Source,
  path: string,
  picture: Image,
  { force, signal, onWarning }: WriteOptions & WarningOptions,
): Promise<void> {
  await writePicture(pathsOf(source), path, picture, { force, signal, onWarning });
}
