import { extname } from 'node:path';

import type { Depth } from '../core/image';

export type WritableFormat = 'png' | 'jpeg' | 'webp' | 'tiff' | 'exr' | 'dpx';
export type ImageFormat = WritableFormat | 'gif' | 'heic' | 'avif';
/**
 * A compression method. EXR supports all of them, and TIFF supports `'zip'` and `'none'`. `'pxr24'`, `'b44'`, `'b44a'`,
 * `'dwaa'` and `'dwab'` are lossy.
 */
export type Compression = 'none' | 'rle' | 'zips' | 'zip' | 'piz' | 'pxr24' | 'b44' | 'b44a' | 'dwaa' | 'dwab';

export interface FormatAbilities {
  /** The depths that it can store, from lowest to highest. */
  depths: readonly Depth[];
  alpha: boolean;
  /** The ICC colour spaces whose profiles it can embed. */
  profiles: readonly string[];
  longestSide: number;
  /** This is empty if the format has no choice of compression. */
  compressions: readonly Compression[];
}

const ANY_SIDE = 2 ** 31 - 1;

/** What each format can store. */
export const ABILITIES: Readonly<Record<WritableFormat, FormatAbilities>> = {
  png: {
    depths: ['uint8', 'uint16'],
    alpha: true,
    profiles: ['RGB ', 'GRAY'],
    longestSide: ANY_SIDE,
    compressions: [],
  },
  jpeg: { depths: ['uint8'], alpha: false, profiles: ['RGB ', 'GRAY'], longestSide: 65500, compressions: [] },
  webp: { depths: ['uint8'], alpha: true, profiles: ['RGB '], longestSide: 16383, compressions: [] },
  tiff: {
    depths: ['uint8', 'uint16', 'float32'],
    alpha: true,
    profiles: ['RGB ', 'GRAY'],
    longestSide: ANY_SIDE,
    compressions: ['none', 'zip'],
  },
  exr: {
    depths: ['float32'],
    alpha: true,
    profiles: [],
    longestSide: 2 ** 30 - 1,
    compressions: ['none', 'rle', 'zips', 'zip', 'piz', 'pxr24', 'b44', 'b44a', 'dwaa', 'dwab'],
  },
  dpx: { depths: ['uint8', 'uint16'], alpha: true, profiles: [], longestSide: ANY_SIDE, compressions: [] },
};

export const WRITABLE_FORMATS = Object.keys(ABILITIES) as readonly WritableFormat[];

const FORMAT_BY_EXTENSION = new Map<string, ImageFormat>([
  ['.png', 'png'],
  ['.jpg', 'jpeg'],
  ['.jpeg', 'jpeg'],
  ['.jpe', 'jpeg'],
  ['.jfif', 'jpeg'],
  ['.webp', 'webp'],
  ['.gif', 'gif'],
  ['.tif', 'tiff'],
  ['.tiff', 'tiff'],
  ['.exr', 'exr'],
  ['.dpx', 'dpx'],
  ['.heic', 'heic'],
  ['.heif', 'heic'],
  ['.hif', 'heic'],
  ['.avif', 'avif'],
]);

export function formatFromExtension(path: string): ImageFormat | undefined {
  return FORMAT_BY_EXTENSION.get(extname(path).toLowerCase());
}

export function isWritable(format: ImageFormat | undefined): format is WritableFormat {
  return format !== undefined && format in ABILITIES;
}

/** Returns the depth of this format that loses least of an image. */
export function storedDepth(format: WritableFormat, depth: Depth): Depth {
  const { depths } = ABILITIES[format];
  return depths.includes(depth) ? depth : depths.at(-1)!;
}
