import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { type Channels, encodeImage, type Image, probeImage, readImage, writeImage } from '../../lib';
import { damaged, expectResultOrCause, holds } from '../properties/support';
import { useFolders } from '../support/files';
import { makeImage, maxDifference, noiseImage } from '../support/images';
import { failure, instructionSets, withSimd, withThreads } from '../support/runtime';
import { dpxFile, type DpxFields } from './dpx-files';
import { code, decodeByFfmpeg, ffmpeg, rawBytes } from './pattern';

const newFolder = useFolders();
const hasOiiotool = !spawnSync('oiiotool', ['--version']).error;

function codesAt(width: number, height: number, channels: number, bits: number) {
  return Array.from({ length: width * height * channels }, (_, i) =>
    code(Math.floor(i / channels) % width, Math.floor(i / channels / width), i % channels, bits),
  );
}

function codesOf({ data }: Pick<Image, 'data'>, bits: number) {
  const white = data.BYTES_PER_ELEMENT === 1 ? 255 : 65535;
  return Array.from(data, (value) => Math.round((value * (2 ** bits - 1)) / white));
}

function imageOf(width: number, height: number, channels: Channels, bits: number) {
  return makeImage(width, height, channels, 'float32', (x, y, c) => code(x, y, c, bits) / (2 ** bits - 1));
}

const LAYOUTS = [8, 10, 12, 16].flatMap((bits) =>
  (bits % 8 === 0 ? [0] : [0, 1, 2]).flatMap((packing) =>
    [true, false].map((isBigEndian) => ({ bits, packing, isBigEndian })),
  ),
);

test.each(LAYOUTS)('%j is read, and written back, exactly on every instruction set', async (layout) => {
  for (const [width, channels] of [1, 2, 7, 67, 1100].flatMap((width) => [1, 3, 4].map((count) => [width, count]))) {
    const codes = codesAt(width, 3, channels, layout.bits);
    const file = dpxFile({ ...layout, width, height: 3, channels, codes });
    const white = layout.bits === 8 ? 255 : 65535;
    const stretched = codes.map((value) => Math.round((value * white) / (2 ** layout.bits - 1)));
    for (const simd of instructionSets) {
      await withSimd(simd, async () => {
        const image = await readImage(file);
        expect(maxDifference(image.data, stretched)).toBe(0);
        const written = await encodeImage({ ...image, metadata: { dpxHeader: file.subarray(0, 2048) } }, 'dpx');
        expect(file.subarray(2048).equals(written.subarray(2048))).toBe(true);
      });
    }
  }
});

test.each([10, 12] as const)('every 16-bit value, and any float, rounds to the nearest of %i bits', async (bits) => {
  const ramp = {
    data: Uint16Array.from({ length: 65536 }, (_, i) => i),
    width: 256,
    height: 256,
    channels: 1,
  } as const;
  const stored = codesOf(await readImage(await encodeImage(ramp, 'dpx', { bits })), bits);
  expect(maxDifference(stored, codesOf(ramp, bits))).toBe(0);
  const top = 2 ** bits - 1;
  const data = Float32Array.of(NaN, -1, Infinity, 2, 100.499 / top, 100.501 / top);
  const odd = await encodeImage({ data, width: 2, height: 1, channels: 3 }, 'dpx', { bits });
  expect(codesOf(await readImage(odd), bits)).toEqual([0, 0, top, top, 100, 101]);
});

/** ffmpeg's own layout for a depth, so that it converts nothing. */
function planesOf(channels: number, bits: number, isBigEndian: boolean) {
  if (bits === 8) return { 1: 'gray', 3: 'rgb24', 4: 'rgba' }[channels]!;
  if (bits === 16) return { 1: 'gray16', 3: 'rgb48', 4: 'rgba64' }[channels]! + (isBigEndian ? 'be' : 'le');
  return `${{ 1: 'gray', 3: 'gbrp', 4: 'gbrap' }[channels]}${bits}${isBigEndian ? 'be' : 'le'}`;
}

function codesByFfmpeg(file: Uint8Array, channels: number, bits: number) {
  const raw = decodeByFfmpeg(file, 'dpx', planesOf(channels, bits, false));
  const codes = bits === 8 ? [...raw] : Array.from({ length: raw.length / 2 }, (_, i) => raw.readUInt16LE(2 * i));
  if (bits % 8 === 0 || channels === 1) return codes;
  return codes.map((_, i) => codes[([2, 0, 1, 3][i % channels] * codes.length) / channels + Math.floor(i / channels)]);
}

const KINDS = ([8, 10, 12, 16] as const).flatMap((bits) =>
  ([1, 3, 4] as const).map(
    (channels, i) => ({ bits, channels, byteOrder: (i + bits / 2) & 1 ? 'big' : 'little' }) as const,
  ),
);

test.each(KINDS)('ffmpeg reads our %j at an odd width', async ({ bits, channels, byteOrder }) => {
  const file = await encodeImage(imageOf(7, 5, channels, bits), 'dpx', { bits, byteOrder });
  expect(codesByFfmpeg(file, channels, bits)).toEqual(codesAt(7, 5, channels, bits));
});

test.each([
  [3, 8, false],
  [3, 10, true],
  [3, 12, false],
  [1, 16, true],
])("ffmpeg's %i channels of %i bits are read at an odd width", async (channels, bits, isBigEndian) => {
  const pixels = planesOf(channels, bits, isBigEndian);
  const input = rawBytes(noiseImage(7, 5, 3, 'uint16'));
  const file = ffmpeg(input, `-f rawvideo -pix_fmt rgb48le -s 7x5 -i - -pix_fmt ${pixels} -c:v dpx -f image2pipe -`);
  expect(codesOf(await readImage(file), bits)).toEqual(codesByFfmpeg(file, channels, bits));
});

(hasOiiotool ? test : test.skip)('oiiotool reads what we write, and we read what it writes', async () => {
  const cwd = newFolder();
  const args: string[] = [];
  for (const [i, { bits, channels, byteOrder }] of KINDS.entries()) {
    await writeImage(join(cwd, `${i}.dpx`), imageOf(9, 5, channels, bits), { bits, byteOrder });
    // OpenImageIO 2.4 would state our line padding in its own file, but not write it.
    args.push(
      `${i}.dpx`,
      '--eraseattrib',
      'dpx:EndOfLinePadding',
      '-d',
      'uint16',
      '-o',
      `${i}.tif`,
      '-d',
      `uint${bits}`,
      '-o',
      `${i}.again.dpx`,
    );
  }
  execFileSync('oiiotool', ['--no-autopremult', ...args], { cwd });
  for (const [i, { bits, channels }] of KINDS.entries()) {
    for (const name of [`${i}.tif`, `${i}.again.dpx`]) {
      // The top bits are compared, because OpenImageIO does not stretch 12-bit samples to the full 16 bits.
      const { data } = await readImage(join(cwd, name), { alpha: 'keep', depth: 'uint16' });
      const codes = Array.from(data, (value) => value >> (16 - bits));
      expect({ name, codes }).toEqual({ name, codes: codesAt(9, 5, channels, bits) });
    }
  }
});

const small: DpxFields = { bits: 10, width: 2, height: 3, channels: 1, codes: [1, 2, 3, 4, 5, 6] };

test('rows that are not padded, rows that run on within a word, and ABGR are read', async () => {
  const read = async (fields: DpxFields) => codesOf(await readImage(dpxFile(fields)), fields.bits);
  expect(await read({ ...small, bits: 8, rows: 'unpadded' })).toEqual(small.codes);
  expect(await read({ ...small, rows: 'continuous' })).toEqual(small.codes);
  const abgr = { bits: 10, width: 1, height: 1, channels: 4, codes: [1, 2, 3, 4], bytes: { 800: [52] } };
  expect(await read(abgr)).toEqual([4, 3, 2, 1]);
});

test.each([
  [1, [2, 1, 4, 3, 6, 5]],
  [2, [5, 6, 3, 4, 1, 2]],
  [3, [6, 5, 4, 3, 2, 1]],
  [4, [1, 3, 5, 2, 4, 6]],
  [5, [5, 3, 1, 6, 4, 2]],
  [6, [2, 4, 6, 1, 3, 5]],
  [7, [6, 4, 2, 5, 3, 1]],
])('orientation %i is applied', async (orientation, upright) => {
  expect(codesOf(await readImage(dpxFile({ ...small, bytes: { 769: [orientation] } })), 10)).toEqual(upright);
});

test('the bytes are the same at any thread count, and grey with alpha becomes RGBA', async () => {
  const image = noiseImage(301, 700, 2, 'uint16');
  const [one, many] = [
    await withThreads(1, () => encodeImage(image, 'dpx', { bits: 10 })),
    await withThreads(4, () => encodeImage(image, 'dpx', { bits: 10 })),
  ];
  expect(Buffer.from(one).equals(many)).toBe(true);
  expect(maxDifference((await readImage(one, { channels: 2 })).data, image.data)).toBeLessThanOrEqual(33);
  expect((await probeImage(one)).channels).toBe(4);
});

test('a timecode and a frame rate are written where ffprobe finds them', async () => {
  const path = join(newFolder(), 'a.dpx');
  const metadata = { timecode: '10:20:30;12', frameRate: 30000 / 1001 };
  await writeImage(path, { ...imageOf(4, 4, 3, 10), metadata }, { bits: 10, byteOrder: 'little' });
  const probed = execFileSync('ffprobe', ['-v', 'error', '-show_frames', path], { encoding: 'utf8' });
  expect(probed).toContain('timecode=10:20:30;12');
  expect(readFileSync(path).readFloatLE(1724)).toBeCloseTo(29.97, 3);
  expect((await probeImage(path)).dpx).toEqual({ bits: 10, ...metadata });
  await expect(encodeImage({ ...imageOf(1, 1, 1, 8), metadata: { timecode: '1:00' } }, 'dpx')).rejects.toEqual(
    failure('ERR_INVALID_VALUE', 'image.metadata.timecode'),
  );
});

test.each([
  [{ 772: [0, 0, 0, 0] }, 'ERR_IMAGE_DECODE', 'its size as 0×3'],
  [{ 772: [0x7f, 0, 0, 0] }, 'ERR_LIMIT', 'over the limit'],
  [{ 776: [0, 0, 1, 0] }, 'ERR_IMAGE_DECODE', 'truncated'],
  [{ 808: [0, 0, 0, 9] }, 'ERR_IMAGE_DECODE', 'inside its header'],
  [{ 812: [0x7f, 0, 0, 0] }, 'ERR_IMAGE_DECODE', 'truncated'],
  [{ 805: [9] }, 'ERR_IMAGE_DECODE', 'packing'],
  [{ 800: [100] }, 'ERR_UNSUPPORTED_FORMAT', 'CbCr'],
  [{ 803: [32] }, 'ERR_UNSUPPORTED_FORMAT', '32 bits'],
  [{ 807: [1] }, 'ERR_UNSUPPORTED_FORMAT', 'run-length'],
])('a header with %j is refused', async (bytes, errorCode, words) => {
  await expect(readImage(dpxFile({ ...small, bytes }))).rejects.toEqual(failure(errorCode, words));
});

test('a file that is cut short is not taken for one with shorter rows', async () => {
  for (const file of [dpxFile(small), dpxFile({ ...small, bits: 8 })])
    for (const length of [100, file.length - 3])
      await expect(readImage(file.subarray(0, length))).rejects.toEqual(failure('ERR_IMAGE_DECODE', 'truncated'));
});

test('a damaged DPX, or a damaged header to start from, gives a picture or a cause', async () => {
  const seeds = LAYOUTS.map((layout) =>
    dpxFile({ ...layout, width: 7, height: 5, channels: 3, codes: codesAt(7, 5, 3, 8) }),
  );
  // Only the part from the image's size on is damaged, since text fills most of what comes before.
  await holds(
    damaged(() => seeds.map((seed) => seed.subarray(768))),
    400,
    async ({ index, bytes }) => {
      const dpxHeader = Buffer.concat([seeds[index].subarray(0, 768), bytes]);
      await expectResultOrCause(() => readImage(dpxHeader, { maxPixels: 1e6, onWarning: () => undefined }));
      await expectResultOrCause(() => encodeImage({ ...imageOf(3, 2, 3, 8), metadata: { dpxHeader } }, 'dpx'));
    },
  );
});
