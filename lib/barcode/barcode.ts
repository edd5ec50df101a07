import { checkChoice, checkRecord } from '../core/check';
import { createError } from '../core/errors';
import { checkImage, depthOf, type Image } from '../core/image';
import type { Rect } from '../core/mask';

export const BARCODE_TYPES = ['color', 'brightness'] as const;
export const BARCODE_REGIONS = ['whole-frame', 'high-contrast', 'low-contrast', 'foreground', 'background'] as const;
export const BARCODE_METRICS = [
  'mean',
  'median',
  'mode',
  'top-dominant',
  'weighted-dominant',
  'brightest',
  'bright',
] as const;

export type BarcodeType = (typeof BARCODE_TYPES)[number];
export type BarcodeRegion = (typeof BARCODE_REGIONS)[number];
export type BarcodeMetric = (typeof BARCODE_METRICS)[number];

/**
 * A movie barcode: one colour or brightness for each measured frame, and the settings that were used. It is a plain
 * object.
 */
export interface Barcode {
  /** The samples in time order, as one row of 8-bit pixels. They are RGB, or grey in a brightness barcode. */
  samples: Image;
  type: BarcodeType;
  region: BarcodeRegion;
  metric: BarcodeMetric;
  /** The part of each frame that was measured. */
  letterbox: Rect;
  skip: number;
  every: number;
  /** The factor by which each frame's area was rescaled. */
  scale: number;
  linear: boolean;
  /** The number of frames in the whole film. */
  frames: number;
  fps: number;
  /** Small RGB images of the frames at samples 0, `every`, 2 × `every` and so on. */
  thumbnails?: { every: number; images: Image[] };
  /** Free-text notes, under keys such as `'Film Title'`. */
  metadata: Record<string, string>;
}

/** Returns a barcode's samples, after checking them against its type. */
export function checkSamples(name: string, barcode: unknown): Image {
  const { samples, type } = checkRecord(name, barcode);
  const image = checkImage(`${name}.samples`, samples);
  const channels = checkChoice(`${name}.type`, type, BARCODE_TYPES) === 'color' ? 3 : 1;
  if (image.channels !== channels || image.height !== 1 || depthOf(image) !== 'uint8')
    throw createError(
      'ERR_INVALID_VALUE',
      `${name}.samples must be one row of 8-bit ${channels === 3 ? 'RGB' : 'grey'}`,
    );
  return image;
}

/** Rounds halves to the even number, as Python does and therefore KALMUS. */
export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}
