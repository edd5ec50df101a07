// Interprets Exif tags, and updates them for a new picture.
import { type ImageMetadata, RESOLUTIONS } from '../../core/metadata';
import type { PictureFacts } from './facts';
import { entryOf, EXIF_DIRECTORY, INTEROP_DIRECTORY, numbersOf, type TagTree, TYPE } from './ifd';

type Resolution = ImageMetadata['resolution'];

const ORIENTATION = 274;
const X_RESOLUTION = 282;
const Y_RESOLUTION = 283;
const RESOLUTION_UNIT = 296;
export const CHROMA_POSITION = 531;
const COLOR_SPACE = 0xa001;
const PIXEL_WIDTH = 0xa002;
const PIXEL_HEIGHT = 0xa003;
const GAMMA = 0xa500;
const SUBJECT_PLACES = [0x9214, 0xa214];
const INTEROP_INDEX = 1;
const CENTIMETRES = 3;

/**
 * These tags are not copied. They describe the old pixels' storage or colour, point into the old file, or are carried
 * separately.
 */
const STORAGE_TAGS: readonly (readonly [first: number, last: number])[] = [
  [254, 268],
  [273, 273],
  [277, 281],
  [284, 284],
  [288, 293],
  [297, 301],
  [317, 530],
  [532, 700],
  // Microsoft's copies of the thumbnail, and SGI's depth.
  [20480, 20999],
  [32995, 32998],
  // GeoTIFF's grid, IPTC, Photoshop's resources and layers, and the ICC profile.
  [33550, 34377],
  [34675, 34737],
  [37724, 37724],
  // ImageJ's overlays.
  [50838, 50839],
];

/** Says whether a tag of the first directory is still true of another picture. */
export function isDescriptive(tag: number): boolean {
  return !STORAGE_TAGS.some(([first, last]) => tag >= first && tag <= last);
}

export function orientationOf(tree: TagTree): number {
  return numbersOf(tree, tree.main.entries.get(ORIENTATION))[0] ?? 1;
}

/** Returns undefined unless both values are plausible. */
export function resolutionOf(x: number, y: number, unitsPerInch: number): Resolution {
  const resolution = { x: x * unitsPerInch, y: y * unitsPerInch };
  const isSound = Object.values(resolution).every((each) => each >= RESOLUTIONS.min && each <= RESOLUTIONS.max);
  return isSound ? resolution : undefined;
}

export function resolutionOfExif(tree: TagTree): Resolution {
  const numbers = (tag: number): number[] => numbersOf(tree, tree.main.entries.get(tag));
  const ratio = ([numerator = NaN, denominator = 1]: number[]): number => numerator / denominator;
  const [unit = 2] = numbers(RESOLUTION_UNIT);
  if (unit < 2) return undefined;
  return resolutionOf(ratio(numbers(X_RESOLUTION)), ratio(numbers(Y_RESOLUTION)), unit === CENTIMETRES ? 2.54 : 1);
}

export function fractionOf(value: number): [numerator: number, denominator: number] {
  const hundredths = Math.round(value * 100);
  return hundredths % 100 === 0 ? [hundredths / 100, 1] : [hundredths, 100];
}

export function setResolution(tree: TagTree, resolution: Resolution): void {
  const own = resolutionOfExif(tree);
  if (!resolution || (own?.x === resolution.x && own.y === resolution.y)) return;
  tree.main.entries
    .set(X_RESOLUTION, entryOf(tree, TYPE.rational, fractionOf(resolution.x)))
    .set(Y_RESOLUTION, entryOf(tree, TYPE.rational, fractionOf(resolution.y)))
    .set(RESOLUTION_UNIT, entryOf(tree, TYPE.short, [2]));
}

/** Changes the tree so that it describes the new picture. */
export function correctExif(tree: TagTree, { width, height, exifColorSpace, interopIndex }: PictureFacts): void {
  const { entries, children } = tree.main;
  const wasTurned = orientationOf(tree) !== 1;
  for (const tag of [ORIENTATION, CHROMA_POSITION])
    if (entries.has(tag)) entries.set(tag, entryOf(tree, TYPE.short, [1]));
  const exif = children.get(EXIF_DIRECTORY);
  if (!exif) return;
  const [oldWidth = width] = numbersOf(tree, exif.entries.get(PIXEL_WIDTH));
  if (wasTurned || oldWidth !== width) for (const tag of SUBJECT_PLACES) exif.entries.delete(tag);
  if (exif.entries.has(PIXEL_WIDTH)) exif.entries.set(PIXEL_WIDTH, entryOf(tree, TYPE.long, [width]));
  if (exif.entries.has(PIXEL_HEIGHT)) exif.entries.set(PIXEL_HEIGHT, entryOf(tree, TYPE.long, [height]));
  if (exif.entries.has(COLOR_SPACE)) exif.entries.set(COLOR_SPACE, entryOf(tree, TYPE.short, [exifColorSpace]));
  exif.entries.delete(GAMMA);
  if (interopIndex === undefined) exif.children.delete(INTEROP_DIRECTORY);
  else
    exif.children
      .get(INTEROP_DIRECTORY)
      ?.entries.set(INTEROP_INDEX, { type: TYPE.ascii, bytes: Buffer.from(`${interopIndex}\0`) });
}
