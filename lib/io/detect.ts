import { types } from 'node:util';

import { badArgument } from '../core/check';
import { createError } from '../core/errors';
import type { ImageFormat } from './formats';

export type DetectedFormat = ImageFormat | 'psd' | 'unknown';

/** Every signature here lies within this many bytes of the file's start. */
export const SIGNATURE_BYTES = 64;

/* eslint-disable no-control-regex -- signatures are binary */
const SIGNATURES: readonly [DetectedFormat, RegExp][] = [
  ['png', /^\x89PNG.{4}/s],
  ['jpeg', /^\xff\xd8\xff/],
  ['webp', /^RIFF.{4}WEBP/s],
  ['gif', /^GIF8/],
  ['tiff', /^(II[*+]\0|MM\0[*+])/],
  ['exr', /^v\/1\x01/],
  ['dpx', /^(SDPX|XPDS)/],
  ['avif', /^.{4}ftyp(.{4})*?avi[fs]/s],
  ['heic', /^.{4}ftyp(hei[cxms]|hev[cx]|m[is]f1)/s],
  ['psd', /^8BPS/],
];

const CONVERSION_ADVICE: readonly [RegExp, string][] = [
  [/^8BPS/, 'PSD cannot be read; export a flattened PNG or TIFF'],
  [/^(\xff\x0a|\0\0\0\x0cJXL )/, 'JPEG XL cannot be read; convert it to PNG or TIFF'],
  [/^(\x80\x2a\x5f\xd7|\xd7\x5f\x2a\x80)/, 'Cineon cannot be read; convert it to DPX with oiiotool'],
  [/^(.{4}ftypcrx |FUJIFILMCCD-RAW|IIR[OS]|IIU\0)/s, "a camera's raw file cannot be read; develop it to TIFF or EXR"],
  [/^version https:\/\/git-lfs/, 'this is a Git LFS pointer and not the image; fetch that with `git lfs pull`'],
];
/* eslint-enable no-control-regex */

export function isBytes(value: unknown): value is Uint8Array | ArrayBuffer {
  return ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value);
}

/** Returns a `Uint8Array` view of any accepted form of bytes. `wanted` tells the error message what was expected. */
export function checkBytes(name: string, value: unknown, wanted: string): Uint8Array {
  if (types.isAnyArrayBuffer(value)) return value.byteLength === 0 ? new Uint8Array() : new Uint8Array(value);
  if (types.isUint8Array(value)) return value;
  if (types.isUint8ClampedArray(value))
    return checkBytes(name, value.buffer, wanted).subarray(value.byteOffset, value.byteOffset + value.length);
  throw badArgument('ERR_INVALID_TYPE', name, wanted, value);
}

function startOf(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes.subarray(0, SIGNATURE_BYTES));
}

/**
 * Detects an image's format from its first 64 bytes. It does not check that the rest of the file is valid.
 *
 * @example
 * if (detectFormat(upload) === 'unknown') throw new Error('not an image');
 */
export function detectFormat(bytes: Uint8Array | ArrayBuffer): DetectedFormat {
  const start = startOf(checkBytes('bytes', bytes, 'a Uint8Array or an ArrayBuffer'));
  return SIGNATURES.find(([, signature]) => signature.test(start))?.[0] ?? 'unknown';
}

/**
 * Returns the format of a file that starts with these bytes. If that cannot be read, the error says how to convert it.
 */
export function readableFormat(bytes: Uint8Array): ImageFormat {
  if (bytes.length === 0) throw createError('ERR_IMAGE_DECODE', 'the file is empty');
  const format = detectFormat(bytes);
  if (format !== 'psd' && format !== 'unknown') return format;
  const start = startOf(bytes);
  const advice = CONVERSION_ADVICE.find(([signature]) => signature.test(start))?.[1];
  throw createError(
    'ERR_UNSUPPORTED_FORMAT',
    advice ?? 'this is not a PNG, JPEG, WebP, GIF, TIFF, EXR, DPX, HEIC or AVIF image',
  );
}
