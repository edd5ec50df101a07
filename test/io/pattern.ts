import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

import type { Channels, Depth, Image } from '../../lib';
import { depthOf } from '../../lib/core/image';
import { fixture } from '../support/files';
import { makeImage } from '../support/images';

export const file = (name: string) => fixture('io', name);
export const bytesOf = (name: string) => readFileSync(file(name));

export function code(x: number, y: number, channel: number, bits: number) {
  return ((x * 1733 + y * 2617 + channel * 16411 + x * y * 97) % 65536) >> (16 - bits);
}

/** From -2 to nearly 14, in steps that a half holds exactly. */
export const floatAt = (x: number, y: number, channel: number) => (code(x, y, channel, 8) - 32) / 16;

/** What scripts/image-fixtures/make.py puts in most files. */
export function pattern(channels: Channels, depth: Depth, bits = depth === 'uint8' ? 8 : 16) {
  return makeImage(19, 18, channels, depth, (x, y, c) =>
    depth === 'float32' ? floatAt(x, y, c) : code(x, y, c, bits) / (2 ** bits - 1),
  );
}

export function shapeOf(image: Image) {
  return { width: image.width, height: image.height, channels: image.channels, depth: depthOf(image) };
}

/** For `toEqual`, which would tell a Buffer or another realm's array from its like. */
export function plain(image: Image) {
  return { ...shapeOf(image), data: Array.from(image.data) };
}

export function rawBytes({ data }: Image) {
  return Buffer.from(data.buffer, data.byteOffset, data.byteLength);
}

export function ffmpeg(input: Uint8Array, args: string) {
  return execFileSync('ffmpeg', ['-v', 'error', '-xerror', ...args.split(' ')], { input, maxBuffer: 1 << 28 });
}

/** The samples of an image file, as ffmpeg decodes them. */
export function decodeByFfmpeg(bytes: Uint8Array, codec: string, pixels: string) {
  const input = `-err_detect crccheck+explode -f image2pipe -frame_size ${bytes.length} -c:v ${codec} -i -`;
  return ffmpeg(bytes, `${input} -pix_fmt ${pixels} -f rawvideo -`);
}
