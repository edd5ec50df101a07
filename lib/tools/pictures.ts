// The tools work on pictures as they look: sRGB-encoded, whatever their files hold.
import { checkPath, isRecord } from '../core/check';
import { checkOutputPath, type WriteOptions } from '../core/files';
import { checkImage, depthOf, type Image, type ImageInput } from '../core/image';
import type { TaskOptions, WarningOptions } from '../core/task';
import { type ImageSource, probeImage, readImage, type ReadImageOptions } from '../io';
import { formatFromExtension } from '../io/formats';
import { readReduced } from '../io/read';
import { outputFormat, writeImageSparing } from '../io/write';
import { applyTransform, linearToSrgb, srgbToLinear } from '../transform';
import { expandFolders } from './folders';

type Source = ImageSource | ImageInput;

export type OpenPictureOptions = Pick<ReadImageOptions, 'layer' | 'maxPixels' | 'signal' | 'onProgress' | 'onWarning'>;

function isImage(source: Source): source is ImageInput {
  return isRecord(source) && 'data' in source;
}

/** The files that a source is read from, which no output may replace. */
export function pathsOf(source: Source): string[] {
  return typeof source === 'string' ? [source] : [];
}

export function nameOf(source: Source): string {
  return typeof source === 'string' ? source : 'the image';
}

export async function isLinearFile(source: ImageSource, { layer, signal }: OpenPictureOptions): Promise<boolean> {
  return (await probeImage(source, { layer, signal })).format === 'exr';
}

/** With `leastSide`, a JPEG may come reduced, as long as its shorter side is still that long. Floats are not clipped. */
export async function openPicture(source: Source, options: OpenPictureOptions, leastSide?: number): Promise<Image> {
  if (isImage(source)) return checkImage('image', source);
  const { layer, maxPixels, signal, onWarning } = options;
  const reading = { layer, maxPixels, signal, onWarning };
  const stored = await (leastSide === undefined ? readImage(source, reading) : readReduced(source, leastSide, reading));
  const isLinear = depthOf(stored) === 'float32' && (await isLinearFile(source, options));
  return isLinear ? linearToSrgb(stored, { signal, clamp: 'none', out: stored }) : stored;
}

/** Two linear files are compared in their own values, and any other pair as they look. */
export async function openComparable([a, b]: [string, string], options: OpenPictureOptions): Promise<[Image, Image]> {
  const { layer, maxPixels, signal, onWarning } = options;
  const open = (await isLinearFile(a, options)) && (await isLinearFile(b, options)) ? readImage : openPicture;
  const reading = { layer, maxPixels, signal, onWarning };
  return [await open(a, reading), await open(b, reading)];
}

/** Without this, a render's sun would take several swatches that all show as white. */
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
  const stored = outputFormat(path) === 'exr' ? await srgbToLinear(picture, { signal, depth: 'float32' }) : picture;
  await writeImageSparing(pathsOf(source), path, stored, { force, signal, onWarning });
}

export function findPictures(paths: string[], pattern: string): Promise<string[]> {
  return expandFolders(paths, pattern, (name) => formatFromExtension(name) !== undefined);
}
