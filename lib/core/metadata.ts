import { types } from 'node:util';

import { badArgument, checkNumber, checkRecord, checkString } from './check';

/** A file's metadata. Writing updates the tags that no longer apply, such as the orientation and the size. */
export interface ImageMetadata {
  /** The Exif block, starting at its TIFF header. */
  exif?: Uint8Array;
  /** The XMP packet, as XML. */
  xmp?: string;
  /** The IPTC-IIM records. */
  iptc?: Uint8Array;
  /** The horizontal and vertical resolution of the upright picture, in pixels per inch (DPI). */
  resolution?: { x: number; y: number };
  /** The timecode of a DPX or EXR, such as `'01:00:00:00'`. A semicolon before the frames means drop-frame. */
  timecode?: string;
  /** The frame rate of a DPX or EXR, in frames per second. */
  frameRate?: number;
  /** The whole header of a DPX file. Writing a DPX keeps those of its fields that still apply. */
  dpxHeader?: Uint8Array;
}

/** SMPTE ST 12 has room for frame numbers up to 39. */
export const TIMECODE: RegExp = /^(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d[:;][0-3]\d$/;
export const FRAME_RATES: { min: number; max: number } = { min: 0.001, max: 100_000 };
export const RESOLUTIONS: { min: number; max: number } = { min: 0.1, max: 1_000_000 };

export function checkMetadata(name: string, value: unknown): ImageMetadata {
  const fields = checkRecord(name, value);
  const { xmp, resolution, timecode, frameRate } = fields;
  for (const key of ['exif', 'iptc', 'dpxHeader']) {
    if (fields[key] !== undefined && !types.isUint8Array(fields[key]))
      throw badArgument('ERR_INVALID_TYPE', `${name}.${key}`, 'a Uint8Array', fields[key]);
  }
  if (xmp !== undefined) checkString(`${name}.xmp`, xmp);
  if (frameRate !== undefined) checkNumber(`${name}.frameRate`, frameRate, FRAME_RATES);
  if (timecode !== undefined && !TIMECODE.test(checkString(`${name}.timecode`, timecode)))
    throw badArgument('ERR_INVALID_VALUE', `${name}.timecode`, 'a timecode such as 01:00:00:00', timecode);
  if (resolution !== undefined) {
    const { x, y } = checkRecord(`${name}.resolution`, resolution);
    checkNumber(`${name}.resolution.x`, x, RESOLUTIONS);
    checkNumber(`${name}.resolution.y`, y, RESOLUTIONS);
  }
  return fields;
}
