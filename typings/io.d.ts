import type { NativeImage } from './core';

type NativeDepth = 'uint8' | 'uint16' | 'float32';

/** An encoded image, by `path` or `bytes`, and which of its pixels are wanted. */
export interface NativeFile {
  format: string;
  path?: string;
  bytes?: Uint8Array;
  leastSide?: number;
  layer?: { part: number; channels: string[]; hasAlpha: boolean; wantsDataWindow?: boolean };
}

/** An ICC profile that can be used. */
export interface NativeProfile {
  bytes: Uint8Array;
  isSrgb: boolean;
  /** The curves from stored values to linear light, as evenly spaced entries of red, green and blue. */
  curves?: Float32Array;
  /** The matrix from that linear light to linear sRGB. */
  matrix?: number[];
}

/** See native/io/color_tags.h. */
export interface NativeColorTags {
  profile?: NativeProfile;
  isCmyk: boolean;
  cicp?: number[];
  peakNits?: number;
  hasSrgbChunk: boolean;
  exifSaysSrgb: boolean;
  exifSaysAdobeRgb: boolean;
  gamma?: number;
  chromaticities?: number[];
}

export interface NativeHeader {
  /** The size after any rotation. */
  width: number;
  height: number;
  /** This is 0 for an EXR until a layer is chosen. */
  channels: 0 | 1 | 2 | 3 | 4;
  depth: NativeDepth;
  hasProfile: boolean;
  color: NativeColorTags;
  /** The size of a tile, a data window or an unreduced JPEG, or else 0. */
  workingWidth: number;
  workingHeight: number;
  /** The attributes of each part of an EXR, as they are stored. */
  parts: Uint8Array[];
}

export interface IoCalls {
  writeIccProfile(args: { name: string; primaries: number[]; curve: number[]; isGray: boolean }): Uint8Array;
}

export interface IoJobs {
  readHeader(args: NativeFile): NativeHeader;
  /** The arrays are empty for what the picture lacks. */
  readHeifMetadata(args: NativeFile): { exifItem: Uint8Array; xmp: Uint8Array; pictureCount: number };
  describeLibheif(args: object): { version: string; readsHeic: boolean; readsAvif: boolean };
  readIccProfile(args: { icc: Uint8Array; isGray: boolean }): NativeProfile | undefined;
  applyIccProfile(args: { icc: Uint8Array; image: NativeImage; out: NativeImage }): void;
  decodeImage(args: NativeFile & { out: NativeImage; keepProfile: boolean; keepAlpha: boolean }): {
    icc?: Uint8Array;
    warnings: string[];
  };
  /** `file` is cleared, and has the size that `header` states. */
  encodeDpx(args: { image: NativeImage; header: Uint8Array; file: Uint8Array }): void;
  encodeImage(args: {
    image: NativeImage;
    format: string;
    depth: NativeDepth;
    icc?: Uint8Array;
    cicp?: Uint8Array;
    srgbChunk?: boolean;
    interopId?: string;
    quality: number;
    lossless: boolean;
    isSmall?: boolean;
    exr?: { attributes: Uint8Array; pixelAspect: number };
    half: boolean;
    premultiply: boolean;
    compression: string;
  }): Uint8Array<ArrayBuffer>;
}
