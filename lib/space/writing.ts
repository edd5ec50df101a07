// Chooses the tags that record a colour space in each file format.
import { SRGB } from './catalog';
import { codesOf } from './code-points';
import { type ColorDescription, isSameSpace, isSdrEncoded } from './description';
import { createProfile } from './profile';

export interface FileTags {
  icc?: Uint8Array;
  /** PNG's cICP chunk: the primaries, the transfer, the matrix and the full-range flag. */
  cicp?: Uint8Array;
  /** True to write PNG's sRGB chunk. */
  srgbChunk?: boolean;
  /** EXR's `colorInteropID` attribute. A DPX stores it too, beside its codes. */
  interopId?: string;
}

function pngTags(space: ColorDescription, isGray: boolean): FileTags {
  if (isSameSpace(space, SRGB)) return { srgbChunk: true };
  const codes = space.colorimetry && codesOf(space.colorimetry);
  const cicp = codes && Uint8Array.of(...codes, 0, space.levels ? 0 : 1);
  // The profile is for programs that are older than cICP.
  return { cicp, icc: space.levels ? undefined : createProfile(space, isGray) };
}

/**
 * Returns whichever tags the format has for the space, which may be none. Linear and log values get no ICC profile,
 * since reading converts a profile to sRGB, and such values must come back as they were written.
 */
export function tagsFor(space: ColorDescription | undefined, format: string, isGray: boolean): FileTags {
  if (!space) return {};
  if (format === 'png') return pngTags(space, isGray);
  if (format === 'dpx') return { interopId: space.interopId };
  if (space.levels) return {};
  if (format === 'exr') return { interopId: space.interopId };
  // WebP stores grey as RGB.
  return isSdrEncoded(space) ? { icc: createProfile(space, isGray && format !== 'webp') } : {};
}
