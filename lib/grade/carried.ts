// Decides the metadata and bit depth that a graded picture inherits from its file.
import type { Depth } from '../core/image';
import type { ImageMetadata } from '../core/metadata';
import type { TaskOptions, WarningOptions } from '../core/task';
import { AT, DPX_BITS, type DpxBits, withoutColorFields } from '../io/dpx/header';
import { storedDepth, type WritableFormat } from '../io/formats';
import { warnOfExtras } from '../io/metadata/extras';
import { readMetadata } from '../io/metadata/read';
import type { OpenedImage } from '../io/probe';
import type { OutputColor } from './step-types';

interface Storage {
  depth?: Depth;
  bits?: DpxBits;
}

/**
 * Reads the metadata to copy. Even without `keepMetadata`, a DPX keeps its header, and the timecode and frame rate are
 * copied between DPX and EXR.
 */
export async function loadMetadata(
  opened: OpenedImage,
  format: WritableFormat | undefined,
  keepMetadata: boolean | undefined,
  options: TaskOptions & WarningOptions,
): Promise<ImageMetadata | undefined> {
  await warnOfExtras(opened, options);
  if (keepMetadata) return readMetadata(opened, options);
  const route = `${opened.info.format} to ${format}`;
  if (route === 'dpx to exr') return { ...(await readMetadata(opened, options)), dpxHeader: undefined };
  return route === 'dpx to dpx' || route === 'exr to dpx' ? readMetadata(opened, options) : undefined;
}

/** Clears a DPX header's colour codes, unless the grade is known to stay in their colour space. */
export function metadataAfterGrade(
  metadata: ImageMetadata | undefined,
  color: OutputColor | undefined,
): ImageMetadata | undefined {
  if (!metadata?.dpxHeader || color?.keepsDpxCodes) return metadata;
  return { ...metadata, dpxHeader: withoutColorFields(metadata.dpxHeader) };
}

/** Returns the depth to grade into, and a DPX's bits. 10 and 12 bits are made from floats, so that they are rounded once. */
export function storageOf(
  format: WritableFormat | undefined,
  wanted: Storage,
  input: { depth: Depth; metadata?: ImageMetadata },
): Storage & { depth: Depth } {
  const depth = wanted.depth ?? (format ? storedDepth(format, input.depth) : input.depth);
  if (format !== 'dpx') return { depth };
  const own = wanted.depth ? undefined : DPX_BITS.find((bits) => bits === input.metadata?.dpxHeader?.[AT.bits]);
  const bits = wanted.bits ?? own ?? (depth === 'uint8' ? 8 : 16);
  return { depth: ({ 8: 'uint8', 10: 'float32', 12: 'float32', 16: 'uint16' } as const)[bits], bits };
}
