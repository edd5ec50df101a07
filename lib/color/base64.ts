import { badArgument } from './check';

// Each byte of a piece becomes an argument of one call. A multiple of 3 needs no padding between pieces.
const PIECE_BYTES = 3 * 4096;

/** Encodes bytes, such as an 8-bit image's `data`, as padded base64 (RFC 4648). */
export function toBase64(bytes: Uint8Array | Uint8ClampedArray): string {
  if (!ArrayBuffer.isView(bytes) || bytes.BYTES_PER_ELEMENT !== 1) {
    throw badArgument('ERR_INVALID_TYPE', 'bytes', 'a Uint8Array or Uint8ClampedArray', bytes);
  }
  const unsigned = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = '';
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    text += btoa(Reflect.apply(String.fromCharCode, null, unsigned.subarray(start, start + PIECE_BYTES)) as string);
  }
  return text;
}

/**
 * Decodes base64 text to bytes. Line breaks and missing padding are accepted. Any other stray character is an error.
 */
export function fromBase64(text: string): Uint8Array {
  if (typeof text !== 'string') throw badArgument('ERR_INVALID_TYPE', 'text', 'a string', text);
  let binary: string;
  try {
    binary = atob(text);
  } catch {
    throw badArgument('ERR_INVALID_VALUE', 'text', 'base64', text);
  }
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}
