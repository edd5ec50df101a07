// What an EXR's standard attributes say, for people to read.
import { type ExrPart, textOf, valueOf } from './exr-header';

interface ExrTiles {
  width: number;
  height: number;
  levels: (typeof LEVEL_MODES)[number];
}

const LEVEL_MODES = ['one', 'mipmap', 'ripmap'] as const;
// SMPTE ST 12 packs a decimal digit into each four bits, with flags in the spare bits.
const DIGIT_BITS = 0x3f7f7f3f;
const DROP_FRAME_BIT = 0x40;

export function tilesOf({ attributes }: ExrPart): ExrTiles | undefined {
  const bytes = valueOf(attributes, 'tiles', 'tiledesc');
  if (!bytes || textOf(attributes, 'type')?.includes('scanline')) return undefined;
  return { width: bytes.readUInt32LE(0), height: bytes.readUInt32LE(4), levels: LEVEL_MODES[bytes[8]! & 15] ?? 'one' };
}

export function pixelAspectOf({ attributes }: ExrPart): number {
  return Number((valueOf(attributes, 'pixelAspectRatio', 'float')?.readFloatLE() ?? 1).toPrecision(7));
}

export function timecodeOf({ attributes }: ExrPart): string | undefined {
  const bits = valueOf(attributes, 'timeCode', 'timecode')?.readUInt32LE();
  if (bits === undefined) return undefined;
  const digits = (bits & DIGIT_BITS).toString(16).padStart(8, '0');
  return digits.replace(/(..)(..)(..)(..)/, bits & DROP_FRAME_BIT ? '$1:$2:$3;$4' : '$1:$2:$3:$4');
}

/** OpenImageIO 2.4 spells the attribute with a capital. */
export function frameRateOf({ attributes }: ExrPart): number | undefined {
  const bytes =
    valueOf(attributes, 'framesPerSecond', 'rational') ?? valueOf(attributes, 'FramesPerSecond', 'rational');
  const rate = bytes ? bytes.readInt32LE(0) / bytes.readUInt32LE(4) : 0;
  return rate > 0 && Number.isFinite(rate) ? rate : undefined;
}
