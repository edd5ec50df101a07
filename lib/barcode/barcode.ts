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

/** A film as one colour or brightness a frame, and how that was measured. It is plain data. */
export interface Barcode {
  /** One row of 8-bit pixels, in the order of time: RGB, or grey for brightness. */
  samples: Image;
  type: BarcodeType;
  region: BarcodeRegion;
  metric: BarcodeMetric;
  /** The part of each frame that was measured. */
  letterbox: Rect;
  skip: number;
  every: number;
  /** The area ratio by which frames were rescaled. */
  scale: number;
  linear: boolean;
  /** Of the whole film. */
  frames: number;
  fps: number;
  /** Small RGB pictures of samples 0, `every`, 2·`every` and so on. */
  thumbnails?: { every: number; images: Image[] };
  /** Free text by key, such as `'Film Title'`. */
  metadata: Record<string, string>;
}

/** The samples of a barcode, checked against its type. */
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

/** As Python rounds, and so KALMUS. */
export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}
