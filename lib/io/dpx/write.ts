import { badArgument, checkChoice } from '../../core/check';
import { createError } from '../../core/errors';
import { type Depth, type Image } from '../../core/image';
import { runJob } from '../../core/job';
import type { ImageMetadata } from '../../core/metadata';
import type { TaskOptions } from '../../core/task';
import { type ColorDescription, isSameSpace } from '../../space/description';
import { colorOfDpx, dpxCodesFor } from '../../space/dpx';
import { packTimecode } from '../metadata/timing';
import {
  AT,
  blankHeader,
  BYTE_ORDERS,
  type ByteOrder,
  byteOrderOf,
  codesOfDpx,
  creatorText,
  DPX_BITS,
  type DpxBits,
  ELEMENT_BYTES,
  GENERIC_BYTES,
  HEADER_BYTES,
  inByteOrder,
  timingOfDpx,
  UNDEFINED,
  withoutColorFields,
} from './header';

export interface DpxOptions {
  /**
   * Bits per sample in a DPX: 8, 10, 12 or 16. The default follows `depth` if you set it, then `metadata.dpxHeader`.
   * Otherwise it is 8 for an 8-bit image and 16 for any other.
   */
  bits?: DpxBits;
  /** The byte order of a DPX. The default is that of `metadata.dpxHeader`, or else `'big'`. */
  byteOrder?: ByteOrder;
}

const PACKED = 0;
const FILLED_A = 1;
const FILLED_B = 2;
/** The descriptor code for each channel count. DPX has no grey with alpha, so that becomes RGBA. */
const DESCRIPTORS = { 1: 6, 2: 51, 3: 50, 4: 51 };

/** Returns a big-endian copy of the header to start from. */
function startingHeader({ dpxHeader }: ImageMetadata): Buffer {
  if (!dpxHeader) return blankHeader();
  if (dpxHeader.length < HEADER_BYTES || !/^(?:SDPX|XPDS)$/.test(String.fromCharCode(...dpxHeader.subarray(0, 4))))
    throw badArgument('ERR_INVALID_VALUE', 'image.metadata.dpxHeader', 'the header of a DPX', dpxHeader);
  return inByteOrder(dpxHeader, 'big');
}

function rowBytes(samples: number, bits: number, packing: number): number {
  if (bits % 8 === 0) return (samples * bits) / 8;
  if (packing === PACKED) return 4 * Math.ceil((samples * bits) / 32);
  return bits === 10 ? 4 * Math.ceil(samples / 3) : 2 * samples;
}

function choosePacking(header: Buffer, bits: number): number {
  if (bits % 8 === 0) return PACKED;
  const packing = header.readUInt16BE(AT.packing);
  return header[AT.bits] === bits && packing <= FILLED_B ? packing : FILLED_A;
}

/** Rescales the reference codes of black and white to a new bit depth. */
function rescaleCodes(header: Buffer, bits: number): void {
  const before = header[AT.bits]!;
  for (const at of [AT.lowCode, AT.highCode]) {
    const code = header.readUInt32BE(at);
    if (before > 16 || code >= 2 ** before) continue;
    header.writeUInt32BE(code === 2 ** before - 1 ? 2 ** bits - 1 : Math.floor(code * 2 ** (bits - before)), at);
  }
}

function writeColor(given: Buffer, space: ColorDescription | undefined, bits: number): Buffer {
  const own = codesOfDpx(given);
  const isStillTrue = space ? isSameSpace(space, colorOfDpx(own).tagged) : own.transfer !== 0xff;
  const header = isStillTrue ? given : withoutColorFields(given);
  rescaleCodes(header, bits);
  if (space && !isStillTrue) {
    header.set(dpxCodesFor(space), AT.transfer);
    header.writeUInt32BE(space.levels ? 16 << (bits - 8) : 0, AT.lowCode);
    header.writeUInt32BE(space.levels ? 235 << (bits - 8) : 2 ** bits - 1, AT.highCode);
  } else if (given[AT.bits] !== 0xff) {
    header[AT.transfer] = own.transfer;
    header[AT.colorimetric] = own.colorimetric;
  }
  header.fill(0, AT.creator, AT.creator + 100).write(creatorText(space?.interopId), AT.creator);
  return header;
}

function writeTiming(header: Buffer, { timecode, frameRate }: ImageMetadata): void {
  const own = timingOfDpx(header);
  if (timecode !== undefined && timecode !== own.timecode) header.writeUInt32BE(packTimecode(timecode), AT.timecode);
  if (frameRate === undefined || frameRate === own.frameRate) return;
  header.writeFloatBE(frameRate, AT.filmFrameRate);
  header.writeFloatBE(frameRate, AT.videoFrameRate);
}

function writeGeometry(header: Buffer, { width, height }: Image): void {
  const orientation = header.readUInt16BE(AT.orientation);
  const isTurned = orientation > 0 && orientation < 8;
  if (isTurned || header.readUInt32BE(AT.width) !== width || header.readUInt32BE(AT.height) !== height) {
    // The offsets, the centre and the eroded borders count pixels of the picture as it was.
    header.fill(0xff, AT.sourceOffsets, AT.sourceOffsets + 16);
    header.fill(0xff, AT.borders, AT.pixelAspect);
  }
  if (isTurned && orientation >= 4) {
    const aspect = header.subarray(AT.pixelAspect, AT.pixelAspect + 8);
    aspect.reverse().swap32();
  }
  header.writeUInt16BE(0, AT.orientation);
  header.writeUInt32BE(width, AT.width);
  header.writeUInt32BE(height, AT.height);
}

/** Returns the size of the file. */
function writeLayout(header: Buffer, { width, height, channels }: Image, bits: number): number {
  const packing = choosePacking(header, bits);
  const bytes = rowBytes(width * (channels === 2 ? 4 : channels), bits, packing);
  // ffmpeg expects each row to end on a word, and OpenImageIO finds that only if the header counts the padding.
  const padding = -bytes & 3;
  const size = header.length + (bytes + padding) * height;
  if (size >= UNDEFINED) throw createError('ERR_LIMIT', `${width}×${height} is over DPX's limit of 4 GB; use exr`);
  const others = AT.element + ELEMENT_BYTES;
  blankHeader().copy(header, others, others, AT.sourceOffsets);
  header.fill(0, AT.version, AT.fileSize).write('V2.0', AT.version);
  // Without the file's own name, the bytes are the same wherever they are written.
  header.fill(0, AT.fileName, AT.fileName + 100);
  header[AT.descriptor] = DESCRIPTORS[channels];
  header[AT.bits] = bits;
  header.writeUInt16BE(1, AT.elementCount);
  header.writeUInt16BE(packing, AT.packing);
  header.writeUInt16BE(0, AT.encoding);
  const numbers = [
    [AT.dataOffset, header.length],
    [AT.fileSize, size],
    [AT.dittoKey, 1],
    [AT.genericSize, GENERIC_BYTES],
    [AT.industrySize, HEADER_BYTES - GENERIC_BYTES],
    [AT.element, 0],
    [AT.elementOffset, header.length],
    [AT.linePadding, padding],
    [AT.imagePadding, 0],
  ] as const;
  for (const [at, number] of numbers) header.writeUInt32BE(number, at);
  return size;
}

/** @param depth - The depth to store if neither `bits` nor the image's DPX header gives one. */
export async function encodeDpx(
  image: Image,
  space: ColorDescription | undefined,
  depth: Depth,
  metadata: ImageMetadata,
  options: DpxOptions & TaskOptions & { depth?: Depth },
): Promise<Uint8Array<ArrayBuffer>> {
  const start = startingHeader(metadata);
  const ownBits = options.depth === undefined ? DPX_BITS.find((each) => each === start[AT.bits]) : undefined;
  const bits = checkChoice('bits', options.bits ?? ownBits ?? (depth === 'uint8' ? 8 : 16), DPX_BITS);
  const order = checkChoice('byteOrder', options.byteOrder ?? byteOrderOf(metadata.dpxHeader ?? start), BYTE_ORDERS);
  const header = Buffer.concat([writeColor(start, space, bits)], 4 * Math.ceil(start.length / 4));
  header.writeUInt32BE(start.length - HEADER_BYTES, AT.userSize);
  writeTiming(header, metadata);
  writeGeometry(header, image);
  const file = new Uint8Array(writeLayout(header, image, bits));
  await runJob('encodeDpx', { image, header: inByteOrder(header, order), file }, options);
  return file;
}
