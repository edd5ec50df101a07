// The container of WebP, RFC 9649.
import type { Reader } from '../reader';
import { type RawMetadata, LATER_FRAMES, type PreparedMetadata, withoutExifPrefix } from './blocks';
import type { PictureFacts } from './facts';
import { packNumbers } from './ifd';
import { writeTree } from './ifd-writer';
import { wrapXmp } from './xmp';

const HEADER_BYTES = 12;
const FLAGS = { alpha: 0x10, exif: 0x08, xmp: 0x04 };

async function* chunksOf(reader: Reader): AsyncGenerator<{ type: string; offset: number; length: number }> {
  const end = Math.min(reader.size, 8 + (await reader.read(4, 4)).readUInt32LE());
  for (let at = HEADER_BYTES; at + 8 <= end;) {
    const head = await reader.read(at, 8);
    const length = head.readUInt32LE(4);
    yield { type: head.toString('latin1', 0, 4), offset: at + 8, length };
    at += 8 + length + (length % 2);
  }
}

export async function readWebp(reader: Reader, found: RawMetadata): Promise<void> {
  for await (const { type, offset, length } of chunksOf(reader)) {
    if (type === 'EXIF') found.exif ??= withoutExifPrefix(await reader.read(offset, length));
    if (type === 'XMP ') found.xmp ??= (await reader.read(offset, length)).toString();
  }
}

export async function* extrasOfWebp(reader: Reader): AsyncGenerator<string> {
  let frames = 0;
  for await (const { type } of chunksOf(reader)) {
    if (type !== 'ANMF' || ++frames < 2) continue;
    yield LATER_FRAMES;
    return;
  }
}

function chunk(type: string, data: Buffer): Buffer {
  return Buffer.concat([Buffer.from(type), packNumbers([data.length], 4, true), data, Buffer.alloc(data.length % 2)]);
}

/** Returns the file's chunks, starting with the VP8X chunk that a file with metadata needs. */
function extended(file: Buffer, { width, height }: PictureFacts): [first: Buffer, rest: Buffer] {
  const type = file.toString('latin1', HEADER_BYTES, HEADER_BYTES + 4);
  if (type === 'VP8X') return [file.subarray(HEADER_BYTES, 30), file.subarray(30)];
  // A lossless stream says in its own header whether it uses alpha.
  const flags = type === 'VP8L' && file[24]! & 0x10 ? FLAGS.alpha : 0;
  const data = Buffer.concat([Buffer.of(flags, 0, 0, 0), packNumbers([width - 1, height - 1], 3, true)]);
  return [chunk('VP8X', data), file.subarray(HEADER_BYTES)];
}

export function addToWebp(
  file: Buffer,
  { exif, xmp, iptc, leaveOut }: PreparedMetadata,
  facts: PictureFacts,
): Buffer[] {
  if (iptc) leaveOut('the IPTC', 'WebP has no place for it');
  if (!exif && xmp === undefined) return [file];
  const [first, rest] = extended(file, facts);
  first[8]! |= (exif ? FLAGS.exif : 0) | (xmp === undefined ? 0 : FLAGS.xmp);
  const pieces = [file.subarray(0, HEADER_BYTES), first, rest];
  if (exif) pieces.push(chunk('EXIF', writeTree(exif)));
  if (xmp !== undefined) pieces.push(chunk('XMP ', wrapXmp(xmp)));
  file.writeUInt32LE(
    pieces.reduce((sum, { length }) => sum + length, -8),
    4,
  );
  return pieces;
}
