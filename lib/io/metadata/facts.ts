import { type Image, isGray } from '../../core/image';
import type { ImageMetadata } from '../../core/metadata';
import { ADOBE_RGB_1998, SRGB } from '../../space/catalog';
import { type ColorDescription, isSameSpace } from '../../space/description';
import type { WritableFormat } from '../formats';

/** Describes the picture that is being written, in the terms of Exif and XMP. */
export interface PictureFacts {
  format: WritableFormat;
  width: number;
  height: number;
  isGray: boolean;
  resolution: ImageMetadata['resolution'];
  /** 1 is sRGB, and 65535 is anything else. */
  exifColorSpace: number;
  /** DCF's marks: `R98` is sRGB, and `R03` is Adobe RGB. */
  interopIndex?: string;
}

export function factsOf(image: Image, space: ColorDescription | undefined, format: WritableFormat): PictureFacts {
  const { width, height, metadata } = image;
  const facts = { format, width, height, isGray: isGray(image), resolution: metadata?.resolution };
  if (isSameSpace(space, SRGB)) return { ...facts, exifColorSpace: 1, interopIndex: 'R98' };
  return { ...facts, exifColorSpace: 0xffff, interopIndex: isSameSpace(space, ADOBE_RGB_1998) ? 'R03' : undefined };
}
