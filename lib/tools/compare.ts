import {
  type Barcode,
  type BarcodeScores,
  compareBarcodes,
  type CompareBarcodesOptions,
  type CreateBarcodeOptions,
} from '../barcode';
import { crossCorrelation, localCrossCorrelation, nrmseSimilarity, type SsimOptions, ssimSimilarity } from '../compare';
import { DEFAULT_TILES } from '../compare/similarity';
import { checkPath } from '../core/check';
import { convertImage } from '../core/convert';
import { codeOf, usageError } from '../core/errors';
import { hasAlpha, type Image, isGray } from '../core/image';
import { beginTask, subtask, type TaskOptions } from '../core/task';
import { probeImage } from '../io';
import { formatFromExtension } from '../io/formats';
import { barcodeOf, isBarcodeFile, MEASURING_OPTIONS } from './barcode';
import { refuseOptions } from './options';
import { openComparable, type OpenPictureOptions } from './pictures';

/** Options for {@link compareFiles}. `windowSize`, `layer` and `maxPixels` apply to images, and the rest to films. */
export interface CompareFilesOptions
  extends Omit<CreateBarcodeOptions, 'thumbnails'>, CompareBarcodesOptions, SsimOptions, OpenPictureOptions {}

/** The similarity scores of two files. Only films have the two alignment scores. */
export type FileScores = Omit<BarcodeScores, 'alignGlobal' | 'alignLocal'> & Partial<BarcodeScores>;

type Pair<Item> = [Item, Item];

/** Makes both grey or both colour. */
async function withLikeChannels([a, b]: Pair<Image>, { signal }: TaskOptions): Promise<Pair<Image>> {
  const withColor = (image: Image): Promise<Image> =>
    convertImage(image, { signal, channels: hasAlpha(image) ? 4 : 3 });
  return isGray(a) === isGray(b) ? [a, b] : [await withColor(a), await withColor(b)];
}

/**
 * An icon's default tiles would be single pixels, which score 0 for the slightest difference, so it gets tiles of 2×2.
 */
function tilesOf({ width, height }: Image): { columns?: number; rows?: number } {
  if (Math.max(width, height) >= 2 * DEFAULT_TILES) return {};
  return { columns: Math.max(1, Math.floor(width / 2)), rows: Math.max(1, Math.floor(height / 2)) };
}

async function comparePictures(paths: Pair<string>, options: CompareFilesOptions): Promise<FileScores> {
  refuseOptions<CreateBarcodeOptions>(options, MEASURING_OPTIONS, 'is for measuring a video, not for images');
  refuseOptions(options, ['framesPerColumn'], 'is for films, not for images');
  const [a, b] = await withLikeChannels(await openComparable(paths, options), options);
  return {
    nrmseSimilarity: await nrmseSimilarity(a, b, subtask(options, 0.5, 0.6)),
    ssimSimilarity: await ssimSimilarity(a, b, { windowSize: options.windowSize, ...subtask(options, 0.6, 0.8) }),
    crossCorrelation: await crossCorrelation(a, b, subtask(options, 0.8, 0.9)),
    localCrossCorrelation: await localCrossCorrelation(a, b, { ...tilesOf(a), ...subtask(options, 0.9, 1) }),
  };
}

/**
 * Returns the settings that a saved barcode was measured with, unless the options override them, to measure a video in
 * the same way.
 */
function methodLike(saved: Barcode, path: string, options: CompareFilesOptions): CreateBarcodeOptions {
  const { type = saved.type, region = saved.region, metric, linear = saved.linear && metric === undefined } = options;
  if (type !== saved.type) throw usageError(`type ${type} does not go with ${path}, whose type is ${saved.type}`);
  return { type, region, metric: metric ?? saved.metric, linear };
}

async function compareFilms(paths: Pair<string>, options: CompareFilesOptions): Promise<BarcodeScores> {
  refuseOptions(options, ['windowSize'], 'is for images');
  if (paths.every(isBarcodeFile))
    refuseOptions<CreateBarcodeOptions>(options, MEASURING_OPTIONS, 'is for measuring a video, not for saved barcodes');
  const savedPath = paths.find(isBarcodeFile);
  const saved = savedPath === undefined ? undefined : await barcodeOf(savedPath, { signal: options.signal });
  const method = saved && methodLike(saved, savedPath!, options);
  const barcodes: Barcode[] = [];
  for (const [i, path] of paths.entries()) {
    const measuring = { ...options, ...method, ...subtask(options, 0.49 * i, 0.49 * (i + 1)) };
    barcodes.push(path === savedPath ? saved! : await barcodeOf(path, measuring));
  }
  return compareBarcodes(barcodes[0]!, barcodes[1]!, { ...options, ...subtask(options, 0.98, 1) });
}

/**
 * Decides by the extension, or else by the content. A missing video therefore fails before the other one is measured.
 */
async function isPicture(path: string, { signal }: TaskOptions): Promise<boolean> {
  if (isBarcodeFile(path)) return false;
  if (formatFromExtension(path) !== undefined) return true;
  try {
    await probeImage(path, { signal });
    return true;
  } catch (error) {
    if (codeOf(error) === 'ERR_UNSUPPORTED_FORMAT') return false;
    throw error;
  }
}

/**
 * Scores how similar two images are, or two films by their barcodes, as `tristim compare` does. Every score is 1 for
 * identical inputs. An option for the other kind of input is an error.
 *
 * @param a - A picture, a video, or a barcode saved as `.json`.
 * @param b - A picture of the same size, or another video or barcode.
 * @example
 * const { ssimSimilarity } = await compareFiles('original.png', 'compressed.jpg');
 */
export async function compareFiles(a: string, b: string, options: CompareFilesOptions = {}): Promise<FileScores> {
  beginTask(options);
  const paths: Pair<string> = [checkPath('a', a), checkPath('b', b)];
  const [first, second] = [await isPicture(a, options), await isPicture(b, options)];
  if (first === second) return first ? comparePictures(paths, options) : compareFilms(paths, options);
  const [picture, other] = first ? paths : [b, a];
  throw usageError(`${picture} is an image, but ${other} is not one that can be read; compare two images or two films`);
}
