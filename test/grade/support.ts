import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';

import { gradeFiles, type GradeFilesOptions, type Image, readImage } from '../../lib';
import { fixture } from '../support/files';

export function still(name: string) {
  return fixture('stills', name);
}

export function pixelAt({ data, channels }: Image, index = 0) {
  return [...data.subarray(index * channels, (index + 1) * channels)];
}

/** Matches 8-bit codes that are within one of these. */
export function codes(...values: number[]) {
  return values.map((value) => expect.closeTo(value, -0.35));
}

/** Grades one file, and returns the values and tags that the output stores. */
export async function graded(folder: string, input: string, name: string, options: GradeFilesOptions = {}) {
  const warnings: string[] = [];
  const output = join(folder, name);
  const { files } = await gradeFiles(input, {
    ...options,
    output,
    force: true,
    onWarning: (message) => warnings.push(message),
  });
  if (files[0].error) throw Object.assign(new Error(files[0].error.message), files[0].error);
  const image = await readImage(output, { icc: 'keep' });
  return { output, image, first: pixelAt(image), warnings };
}

/** Returns the data of a PNG's chunk, read without our decoder. */
export function chunkOf(png: string | Uint8Array, type: string) {
  const bytes = typeof png === 'string' ? readFileSync(png) : Buffer.from(png);
  const at = bytes.indexOf(type);
  return at < 0 ? undefined : [...bytes.subarray(at + 4, at + 4 + bytes.readUInt32BE(at - 4))];
}

/** Puts chunks after a PNG's header. */
export function withChunks(png: Uint8Array, chunks: Record<string, Uint8Array>) {
  const made = Object.entries(chunks).map(([type, data]) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return Buffer.concat([words(data.length), body, words(crc32(body))]);
  });
  return Buffer.concat([png.subarray(0, 33), ...made, png.subarray(33)]);
}

export function words(...values: number[]) {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, i) => bytes.writeUInt32BE(value, 4 * i));
  return bytes;
}

/** Returns an EXR's colorInteropID, read without our decoder. */
export function interopIdOf(path: string) {
  const bytes = readFileSync(path);
  const key = 'colorInteropID\0string\0';
  const at = bytes.indexOf(key) + key.length;
  return at < key.length ? undefined : bytes.toString('latin1', at + 4, at + 4 + bytes.readUInt32LE(at));
}
