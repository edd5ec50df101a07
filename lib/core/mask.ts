import { checkInteger, checkRecord } from './check';
import { createError } from './errors';
import { checkImage, type Image, type ImageInput } from './image';

/** A rectangle in whole pixels. `x` and `y` are its top left corner. */
export interface Rect {
  x: number;
  y: number;
  width: number;
  height: number;
}

/**
 * Selects part of an image. It is a rectangle, or a one-channel image of the same size whose non-zero pixels are
 * selected.
 */
export type Mask = Rect | ImageInput;

/** Checks that a rectangle has whole pixels and lies within the image. */
export function checkRect(name: string, value: unknown, image: Pick<Image, 'width' | 'height'>): Rect {
  const rect = checkRecord(name, value);
  const x = checkInteger(`${name}.x`, rect.x, { min: 0, max: image.width - 1 });
  const y = checkInteger(`${name}.y`, rect.y, { min: 0, max: image.height - 1 });
  const width = checkInteger(`${name}.width`, rect.width, { min: 1, max: image.width - x });
  const height = checkInteger(`${name}.height`, rect.height, { min: 1, max: image.height - y });
  return { x, y, width, height };
}

/** Checks an optional mask against the image that it selects from. The addon reads the result as a `Selection`. */
export function checkMask(name: string, value: unknown, image: Image): Mask | undefined {
  if (value === undefined) return undefined;
  if (!('data' in checkRecord(name, value))) return checkRect(name, value, image);
  const mask = checkImage(name, value);
  if (mask.channels !== 1)
    throw createError('ERR_IMAGE_CHANNELS', `${name} must have one channel, got ${mask.channels}`);
  if (mask.width !== image.width || mask.height !== image.height) {
    const sizes = `${image.width}×${image.height} like its image, got ${mask.width}×${mask.height}`;
    throw createError('ERR_IMAGE_SIZE', `${name} must be ${sizes}`);
  }
  return mask;
}

export function noPixels(name: string = 'image'): Error {
  return createError('ERR_NO_PIXELS', `${name} has no pixel to measure: all are masked, transparent or not finite`);
}
