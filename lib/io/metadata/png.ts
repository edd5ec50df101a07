import { promisify } from 'node:util';
import { crc32, inflate } from 'node:zlib';

import { createError } from '../../core/errors';
import { damageError, LARGEST_BLOCK, type Reader } from '../reader';
import {
  type RawMetadata,
  GAIN_MAP,
  iptcOfResources,
  LATER_FRAMES,
  type PreparedMetadata,
  resourcesOfIptc,
  startsWith,
  withoutExifPrefix,
} from './blocks';
import { resolutionOf } from './exif';
import { packNumbers } from './ifd';
import { writeTree } from './ifd-writer';
import { wrapXmp } from './xmp';

/** The signature and the IHDR chunk. */
const HEADER_BYTES = 33;
const METRES_PER_INCH = 0.0254;
const XMP_KEYWORD = 'XML:com.adobe.xmp';
/**
 * PNG has no chunk for IPTC. ImageMagick, ExifTool and GIMP store it as hexadecimal text, as their older versions did
 * Exif.
 */
const RAW_PROFILE = 'Raw profile type ';

async function* chunksOf(reader: Reader): AsyncGenerator<{ type: string; offset: number; length: number }> {
  for (let at = HEADER_BYTES; at + 12 <= reader.size;) {
    const head = await reader.read(at, 8);
    const [length, type] = [head.readUInt32BE(), head.toString('latin1', 4)];
    if (type === 'IEND') return;
    yield { type, offset: at + 8, length };
    at += 12 + length;
  }
}

function inflated(bytes: Buffer): Promise<Buffer> {
  return promisify(inflate)(bytes, { maxOutputLength: LARGEST_BLOCK }).catch((error: unknown) => {
    if ((error as { code?: string }).code !== 'ERR_BUFFER_TOO_LARGE')
      throw damageError('a text chunk does not inflate');
    throw createError('ERR_LIMIT', 'a block of it is over the limit of 16 MB');
  });
}

/** @param rest - What follows the keyword and its zero. */
async function textOf(type: string, rest: Buffer): Promise<string> {
  if (type === 'tEXt') return rest.toString();
  if (type === 'zTXt') return (await inflated(rest.subarray(1))).toString();
  const text = rest.subarray(rest.indexOf(0, rest.indexOf(0, 2) + 1) + 1);
  return (rest[0] === 1 ? await inflated(text) : text).toString();
}

/** The text has the profile's name, its length, and then its bytes. */
function bytesOfProfile(text: string): Buffer {
  return Buffer.from(text.replace(/^\n[^\n]*\n *\d+/, '').replace(/\s/g, ''), 'hex');
}

async function readText(type: string, data: Buffer, keyword: string, found: RawMetadata): Promise<void> {
  const text = await textOf(type, data.subarray(keyword.length + 1));
  if (keyword === XMP_KEYWORD) return void (found.xmp = text);
  const [kind, bytes] = [keyword.slice(RAW_PROFILE.length), bytesOfProfile(text)];
  if (kind === 'xmp') found.xmp ??= bytes.toString();
  else if (kind === 'iptc' || kind === '8bim')
    found.iptc ??= startsWith(bytes, '8BIM') ? iptcOfResources(bytes) : bytes;
  else found.exif ??= withoutExifPrefix(bytes);
}

export async function readPng(reader: Reader, found: RawMetadata): Promise<void> {
  const unread = new Set([XMP_KEYWORD, ...['exif', 'APP1', 'iptc', '8bim', 'xmp'].map((kind) => RAW_PROFILE + kind)]);
  for await (const { type, offset, length } of chunksOf(reader)) {
    if (type === 'eXIf' && !found.exif) found.exif = withoutExifPrefix(await reader.read(offset, length));
    if (type === 'pHYs' && length === 9) {
      const data = await reader.read(offset, length);
      // PNG stores whole pixels per metre, which cannot express 300 DPI exactly, so this rounds to the nearest tenth.
      const [x, y] = [0, 4].map((at) => Math.round(data.readUInt32BE(at) * METRES_PER_INCH * 10) / 10);
      if (data[8] === 1) found.resolution = resolutionOf(x!, y!, 1);
    }
    if (!['tEXt', 'zTXt', 'iTXt'].includes(type)) continue;
    const keyword = (await reader.read(offset, Math.min(length, 80))).toString('latin1').split('\0')[0]!;
    if (unread.delete(keyword)) await readText(type, await reader.read(offset, length), keyword, found);
  }
}

export async function* extrasOfPng(reader: Reader): AsyncGenerator<string> {
  for await (const { type, offset } of chunksOf(reader)) {
    if (type === 'IDAT') return;
    if (type === 'gmAP') yield GAIN_MAP;
    if (type === 'acTL' && (await reader.read(offset, 4)).readUInt32BE() > 1) yield LATER_FRAMES;
  }
}

function chunk(type: string, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return Buffer.concat([packNumbers([body.length - 4], 4, false), body, packNumbers([crc32(body)], 4, false)]);
}

function iptcChunk(iptc: Buffer): Buffer {
  const resources = resourcesOfIptc(iptc);
  const lines = resources.toString('hex').replace(/.{1,72}/g, '$&\n');
  return chunk(
    'tEXt',
    Buffer.from(`${RAW_PROFILE}iptc\0\nIPTC profile\n${String(resources.length).padStart(8)}\n${lines}`),
  );
}

export function addToPng(file: Buffer, { exif, xmp, iptc, resolution }: PreparedMetadata): Buffer[] {
  const pieces = [file.subarray(0, HEADER_BYTES)];
  if (resolution) {
    const perMetre = [resolution.x, resolution.y].map((each) => Math.round(each / METRES_PER_INCH));
    pieces.push(chunk('pHYs', packNumbers(perMetre, 4, false), Buffer.of(1)));
  }
  if (exif) pieces.push(chunk('eXIf', writeTree(exif)));
  if (xmp !== undefined) pieces.push(chunk('iTXt', Buffer.from(`${XMP_KEYWORD}\0\0\0\0\0`), wrapXmp(xmp)));
  if (iptc) pieces.push(iptcChunk(iptc));
  return [...pieces, file.subarray(HEADER_BYTES)];
}
