// Reads an EXR's standard attributes as plain values.
import { type ExrPart, textOf, valueOf } from './exr-header';
import { unpackTimecode } from './metadata/timing';

interface ExrTiles {
  width: number;
  height: number;
  levels: (typeof LEVEL_MODES)[number];
}

const LEVEL_MODES = ['one', 'mipmap', 'ripmap'] as const;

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
  return bits === undefined ? undefined : unpackTimecode(bits);
}

/** OpenImageIO 2.4 spells the attribute with a capital. */
export function frameRateOf({ attributes }: ExrPart): number | undefined {
  const bytes =
    valueOf(attributes, 'framesPerSecond', 'rational') ?? valueOf(attributes, 'FramesPerSecond', 'rational');
  const rate = bytes ? bytes.readInt32LE(0) / bytes.readUInt32LE(4) : 0;
  return rate > 0 && Number.isFinite(rate) ? rate : undefined;
}
