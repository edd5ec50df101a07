import { createError } from '../../core/errors';
import { damageError, LARGEST_BLOCK, type Reader, readerOfBytes } from '../reader';
import {
  EXIF_PREFIX,
  type RawMetadata,
  GAIN_MAP,
  iptcOfResources,
  type PreparedMetadata,
  resourcesOfIptc,
  startsWith,
} from './blocks';
import { resolutionOf } from './exif';
import { EXIF_DIRECTORY, packNumbers, readNumber, TiffReader } from './ifd';
import { MAKER_NOTE, writeTree } from './ifd-writer';
import { mergeXmp, wrapXmp } from './xmp';

const [APP0, APP1, APP2, APP13] = [0xe0, 0xe1, 0xe2, 0xed];
const START_OF_SCAN = 0xda;
const LARGEST_SEGMENT = 65533;
const XMP_PREFIX = 'http://ns.adobe.com/xap/1.0/\0';
const EXTENSION_PREFIX = 'http://ns.adobe.com/xmp/extension/\0';
/** After its prefix, a part of an extended packet has a digest of 32 letters, the whole length, and its own offset. */
const EXTENSION_HEAD = EXTENSION_PREFIX.length + 40;
const PHOTOSHOP_PREFIX = 'Photoshop 3.0\0';
const MPF_ENTRIES = 0xb002;

interface Segment {
  marker: number;
  offset: number;
  data: Buffer;
}

/** Yields the application segments that come before the pixels. */
async function* segmentsOf(reader: Reader, start: number = 0): AsyncGenerator<Segment> {
  for (let at = start + 2; ;) {
    const head = await reader.read(at, 4);
    const marker = head[1]!;
    // Decoders skip stray bytes between segments.
    if (head[0] !== 0xff || marker === 0xff || marker === 0) {
      at++;
      continue;
    }
    if (marker === START_OF_SCAN) return;
    const length = Math.max(head.readUInt16BE(2) - 2, 0);
    if (marker >= APP0 && marker <= APP13) yield { marker, offset: at + 4, data: await reader.read(at + 4, length) };
    at += 4 + length;
  }
}

function joinExtension(main: string, parts: Buffer[]): string {
  const offsetOf = (part: Buffer): number => part.readUInt32BE(EXTENSION_HEAD - 4);
  const own = parts.filter((part) =>
    main.includes(part.toString('latin1', EXTENSION_PREFIX.length, EXTENSION_HEAD - 8)),
  );
  if (own.length === 0) return main;
  const whole = Buffer.concat(
    own.sort((a, b) => offsetOf(a) - offsetOf(b)).map((part) => part.subarray(EXTENSION_HEAD)),
  );
  if (whole.length !== own[0]!.readUInt32BE(EXTENSION_HEAD - 8))
    throw damageError('a part of its extended XMP is missing');
  return mergeXmp(main, whole.toString());
}

export async function readJpeg(reader: Reader, found: RawMetadata): Promise<void> {
  const extension: Buffer[] = [];
  const resources: Buffer[] = [];
  let total = 0;
  for await (const { marker, data } of segmentsOf(reader)) {
    if (marker === APP1 || marker === APP13) total += data.length;
    if (total > LARGEST_BLOCK) throw createError('ERR_LIMIT', 'it is over the limit of 16 MB');
    if (marker === APP0 && startsWith(data, 'JFIF\0') && data.length >= 12 && data[7] !== 0)
      found.resolution = resolutionOf(data.readUInt16BE(8), data.readUInt16BE(10), data[7] === 2 ? 2.54 : 1);
    if (marker === APP13 && startsWith(data, PHOTOSHOP_PREFIX)) resources.push(data.subarray(PHOTOSHOP_PREFIX.length));
    if (marker !== APP1) continue;
    if (startsWith(data, 'Exif\0')) found.exif ??= data.subarray(EXIF_PREFIX.length);
    if (startsWith(data, XMP_PREFIX)) found.xmp ??= data.toString('utf8', XMP_PREFIX.length);
    if (startsWith(data, EXTENSION_PREFIX) && data.length > EXTENSION_HEAD && extension.length < 512)
      extension.push(data);
  }
  found.iptc = iptcOfResources(Buffer.concat(resources));
  found.xmp &&= joinExtension(found.xmp, extension);
}

function marksGainMap({ marker, data }: Segment): boolean {
  if (marker === APP2) return startsWith(data, 'urn:iso:std:iso:ts:21496:-1');
  return startsWith(data, XMP_PREFIX) && /ns\.adobe\.com\/hdr-gain-map|aux:hdrgainmap/.test(data.toString('latin1'));
}

/** The Multi-Picture Format, CIPA DC-007, lists the pictures that follow the first. Most are mere previews. */
async function* laterPictures(reader: Reader, { offset, data }: Segment): AsyncGenerator<string> {
  const { main, isLittleEndian } = await (await TiffReader.open(readerOfBytes(data.subarray(4)))).tree();
  const list = main.entries.get(MPF_ENTRIES)?.bytes ?? Buffer.alloc(0);
  for (let at = 16; at + 16 <= Math.min(list.length, 16 * 16); at += 16) {
    const isView = (readNumber(list, at, 4, isLittleEndian) & 0xff0000) === 0x020000;
    if (isView) yield 'every picture after the first';
    for await (const segment of segmentsOf(reader, offset + 4 + readNumber(list, at + 8, 4, isLittleEndian)))
      if (marksGainMap(segment)) yield GAIN_MAP;
  }
}

export async function* extrasOfJpeg(reader: Reader): AsyncGenerator<string> {
  let index: Segment | undefined;
  for await (const segment of segmentsOf(reader)) {
    const { marker, data } = segment;
    if (marksGainMap(segment)) yield GAIN_MAP;
    if (startsWith(data, XMP_PREFIX) && /:(?:MotionPhoto|MicroVideo)(?:=["']|>)1/.test(data.toString('latin1')))
      yield 'its motion clip';
    if (marker === APP2 && startsWith(data, 'MPF\0')) index = segment;
  }
  if (index) yield* laterPictures(reader, index);
}

function segment(marker: number, prefix: string, ...parts: Buffer[]): Buffer {
  const data = Buffer.concat([Buffer.from(prefix, 'latin1'), ...parts]);
  return Buffer.concat([packNumbers([0xff00 | marker, data.length + 2], 2, false), data]);
}

function inParts(bytes: Buffer, size: number): [offset: number, part: Buffer][] {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => [
    i * size,
    bytes.subarray(i * size, (i + 1) * size),
  ]);
}

function exifSegments({ exif, leaveOut }: PreparedMetadata): Buffer[] {
  if (!exif) return [];
  const fits = (block: Buffer): boolean => block.length <= LARGEST_SEGMENT - EXIF_PREFIX.length;
  let block = [writeTree(exif), writeTree(exif, true)].find(fits);
  if (!block) {
    exif.main.children.get(EXIF_DIRECTORY)?.entries.delete(MAKER_NOTE);
    block = [writeTree(exif)].find(fits);
    leaveOut(block ? 'the maker note' : 'the Exif', 'a JPEG holds only 64 KB of Exif');
  }
  return block ? [segment(APP1, EXIF_PREFIX, block)] : [];
}

/** A packet that is too large for one segment goes in the extension of the XMP Specification, part 3. */
function xmpSegments(xml: string): Buffer[] {
  const packet = wrapXmp(xml);
  if (packet.length <= LARGEST_SEGMENT - XMP_PREFIX.length) return [segment(APP1, XMP_PREFIX, packet)];
  const whole = Buffer.from(xml);
  // Loading node:crypto with the package would slow every start.
  const digest = process.getBuiltinModule('node:crypto').createHash('md5').update(whole).digest('hex').toUpperCase();
  const pointer =
    '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">' +
    `<rdf:Description rdf:about="" xmlns:xmpNote="http://ns.adobe.com/xmp/note/" xmpNote:HasExtendedXMP="${digest}"/>` +
    '</rdf:RDF></x:xmpmeta>';
  return [
    segment(APP1, XMP_PREFIX, wrapXmp(pointer)),
    ...inParts(whole, LARGEST_SEGMENT - EXTENSION_HEAD).map(([offset, part]) =>
      segment(APP1, EXTENSION_PREFIX + digest, packNumbers([whole.length, offset], 4, false), part),
    ),
  ];
}

/** Our encoder starts every file with a JFIF segment. */
export function addToJpeg(file: Buffer, metadata: PreparedMetadata): Buffer[] {
  const { xmp, iptc, resolution } = metadata;
  const jfifEnd = 4 + file.readUInt16BE(4);
  if (resolution) {
    const densities = [resolution.x, resolution.y].map((each) => Math.min(Math.max(Math.round(each), 1), 0xffff));
    file.set([1, ...packNumbers(densities, 2, false)], 13);
  }
  const resources = iptc ? inParts(resourcesOfIptc(iptc), LARGEST_SEGMENT - PHOTOSHOP_PREFIX.length) : [];
  return [
    file.subarray(0, jfifEnd),
    ...exifSegments(metadata),
    ...(xmp === undefined ? [] : xmpSegments(xmp)),
    ...resources.map(([, part]) => segment(APP13, PHOTOSHOP_PREFIX, part)),
    file.subarray(jfifEnd),
  ];
}
