// Reads and edits the header of a DPX (SMPTE ST 268). native/io/dpx.h reads the fields that describe the pixel layout.
import type { DpxCodes } from '../../space/dpx';
import { type Timing, timingOf, unpackTimecode } from '../metadata/timing';
import type { Reader } from '../reader';

export type DpxBits = 8 | 10 | 12 | 16;
export const DPX_BITS: readonly DpxBits[] = [8, 10, 12, 16];
export type ByteOrder = 'big' | 'little';
export const BYTE_ORDERS: readonly ByteOrder[] = ['big', 'little'];

export const GENERIC_BYTES = 1664;
/** This includes the film and television fields. User data may follow. */
export const HEADER_BYTES = 2048;
export const ELEMENT_BYTES = 72;
/** The standard's own limit. */
const LARGEST_USER_DATA = 1 << 20;
/** A number with every bit set is undefined. */
export const UNDEFINED = 0xffffffff;

/** The byte offset of each field. */
export const AT = {
  dataOffset: 4,
  version: 8,
  fileSize: 16,
  dittoKey: 20,
  genericSize: 24,
  industrySize: 28,
  userSize: 32,
  fileName: 36,
  creator: 160,
  orientation: 768,
  elementCount: 770,
  width: 772,
  height: 776,
  element: 780,
  lowCode: 784,
  lowQuantity: 788,
  highCode: 792,
  highQuantity: 796,
  descriptor: 800,
  transfer: 801,
  colorimetric: 802,
  bits: 803,
  packing: 804,
  encoding: 806,
  elementOffset: 808,
  linePadding: 812,
  imagePadding: 816,
  sourceOffsets: 1408,
  borders: 1620,
  pixelAspect: 1628,
  filmFrameRate: 1724,
  timecode: 1920,
  videoFrameRate: 1940,
  videoLevels: 1948,
} as const;

type Run = readonly [start: number, end: number, bytesEach: number];

function elementRuns(index: number): Run[] {
  const start = AT.element + ELEMENT_BYTES * index;
  return [
    [start, start + 20, 4],
    [start + 20, start + 24, 1],
    [start + 24, start + 28, 2],
    [start + 28, start + 40, 4],
  ];
}

/** These are the numeric fields. The rest are text, which is undefined when it is empty. */
const NUMBERS: readonly Run[] = [
  [0, 8, 4],
  [16, 36, 4],
  [660, 664, 4],
  [768, 772, 2],
  [772, 780, 4],
  ...[0, 1, 2, 3, 4, 5, 6, 7].flatMap(elementRuns),
  [1408, 1432, 4],
  [1620, 1628, 2],
  [1628, 1644, 4],
  [1712, 1732, 4],
  [1920, 1928, 4],
  [1928, 1931, 1],
  [1932, 1972, 4],
];

/** Returns a big-endian header in which every field is undefined. */
export function blankHeader(): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  for (const [start, end] of NUMBERS) header.fill(0xff, start, end);
  header.write('SDPX');
  return header;
}

export function byteOrderOf(header: Uint8Array): ByteOrder {
  return header[0] === 'S'.charCodeAt(0) ? 'big' : 'little';
}

/** Returns a copy in this byte order. All other functions here take big-endian headers. */
export function inByteOrder(header: Uint8Array, order: ByteOrder): Buffer {
  const copy = Buffer.from(header);
  if (byteOrderOf(header) === order) return copy;
  for (const [start, end, bytesEach] of NUMBERS)
    for (let at = start; at < end; at += bytesEach) copy.subarray(at, at + bytesEach).reverse();
  return copy;
}

/** Returns the header in the file's own byte order, with its user data. Fields that the file leaves out are undefined. */
export async function readDpxHeader(reader: Reader): Promise<Buffer> {
  const generic = await reader.read(0, GENERIC_BYTES);
  const order = byteOrderOf(generic);
  const fields = inByteOrder(generic, 'big');
  const offsets = [AT.dataOffset, AT.elementOffset].map((at) => fields.readUInt32BE(at));
  const end = Math.min(reader.size, ...offsets.filter((offset) => offset > 0));
  if (end < HEADER_BYTES) return Buffer.concat([generic, inByteOrder(blankHeader(), order).subarray(GENERIC_BYTES)]);
  const userSize = fields.readUInt32BE(AT.userSize);
  const hasUserData = userSize <= Math.min(LARGEST_USER_DATA, end - HEADER_BYTES);
  return Buffer.from(await reader.read(0, HEADER_BYTES + (hasUserData ? userSize : 0)));
}

export function timingOfDpx(header: Buffer): Timing {
  const rates = [AT.filmFrameRate, AT.videoFrameRate].map((at) => header.readFloatBE(at));
  return timingOf(unpackTimecode(header.readUInt32BE(AT.timecode)), rates);
}

/** Takes a header in either byte order. The result is meaningless if the field is empty. */
export function pixelAspectOfDpx(given: Uint8Array): number {
  const header = inByteOrder(given, 'big');
  return header.readUInt32BE(AT.pixelAspect) / header.readUInt32BE(AT.pixelAspect + 4);
}

// DPX has codes for only a few colour spaces, so we add the space's ID to the creator field. A program that rewrites
// the file replaces that field, so the ID cannot go stale.
export function creatorText(interopId: string | undefined): string {
  return interopId !== undefined && /^[\w:.-]{1,88}$/.test(interopId) ? `tristim (${interopId})` : 'tristim';
}

export function codesOfDpx(header: Buffer): DpxCodes {
  const scale = 2 ** (header[AT.bits]! - 8);
  return {
    transfer: header[AT.transfer]!,
    colorimetric: header[AT.colorimetric]!,
    bits: header[AT.bits]!,
    isNarrow: header.readUInt32BE(AT.lowCode) === 16 * scale && header.readUInt32BE(AT.highCode) === 235 * scale,
    interopId: /^tristim \(([\w:.-]+)\)\0/.exec(header.toString('latin1', AT.creator, AT.creator + 100))?.[1],
  };
}

/** Returns a copy, in the same byte order, with its colour space fields cleared. */
export function withoutColorFields(given: Uint8Array): Buffer {
  const header = Buffer.from(given);
  header.fill(0xff, AT.lowCode, AT.descriptor);
  header.fill(0, AT.transfer, AT.bits);
  header.fill(0, AT.creator, AT.creator + 100);
  // These are the gamma, black level, black gain, breakpoint and white level of a video signal.
  header.fill(0xff, AT.videoLevels, AT.videoLevels + 20);
  return header;
}
