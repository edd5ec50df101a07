import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { convertImage, detectFormat, encodeImage, type Image, probeImage, readImage, writeImage } from '../../lib';
import { CHANNELS } from '../../lib/core/image';
import { ABILITIES } from '../../lib/io/formats';
import { writeImageProtectingInputs } from '../../lib/io/write';
import { sample, useFolders } from '../support/files';
import { makeImage, maxDifference, noiseImage, rowOf, seededRandom } from '../support/images';
import { failure, instructionSets, withSimd } from '../support/runtime';
import { decodeByFfmpeg, pattern, plain, rawBytes } from './pattern';

const newFolder = useFolders();

function rmsDifference(a: ArrayLike<number>, b: ArrayLike<number>) {
  expect(a.length).toBe(b.length);
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) ** 2;
  return Math.sqrt(sum / a.length);
}

describe.each(['png', 'tiff', 'exr'] as const)('%s', (format) => {
  test.each(instructionSets)('keeps every sample at each depth and channel count, on %s', async (simd) => {
    for (const depth of ABILITIES[format].depths) {
      for (const channels of CHANNELS) {
        for (const width of [1, 67]) {
          const image = noiseImage(width, 19, channels, depth);
          const bytes = await withSimd(simd, () => encodeImage(image, format, { alpha: 'keep' }));
          expect(plain(await readImage(bytes, { alpha: 'keep' }))).toEqual(plain(image));
        }
      }
    }
  });

  test('keeps a ramp of 65,536 steps', async () => {
    const ramp = makeImage(65536, 3, 3, 'uint16', (x) => x / 65535);
    const read = await readImage(await encodeImage(ramp, format), { depth: 'uint16' });
    expect(maxDifference(read.data, ramp.data)).toBe(0);
  });
});

test.each(['exr', 'tiff'] as const)('%s keeps -0.1, 16, NaN and infinity', async (format) => {
  const image = rowOf([
    [-0.1, 16, 1e-30],
    [NaN, Infinity, -3e38],
  ]);
  expect(plain(await readImage(await encodeImage(image, format)))).toEqual(plain(image));
});

describe('a picture of many bands', () => {
  const random = seededRandom(3);
  const pictures: [string, () => Image | Promise<Image>][] = [
    ['a photograph', () => readImage(sample('coffee.png'))],
    ['noise', () => noiseImage(401, 500, 3, 'uint8')],
    ['noise above a flat colour', () => makeImage(200, 500, 3, 'uint8', (_x, y) => (y % 218 < 109 ? random() : 0.5))],
    ['a drawing', () => makeImage(401, 500, 3, 'uint8', (x, y, c) => ((x >> 5) + (y >> 4) + c) % 2)],
    // Its optimal Huffman codes would be longer than deflate allows.
    ['steeply skewed noise', () => makeImage(300_000, 1, 3, 'uint8', () => Math.floor(-Math.log2(random())) / 255)],
  ];

  test.each(pictures)('that is %s is read exactly by ffmpeg, from PNG and TIFF', async (_name, make) => {
    const image = await make();
    const deep = await convertImage(image, { depth: 'uint16' });
    const png = await encodeImage(image, 'png');
    expect(decodeByFfmpeg(png, 'png', 'rgb24').equals(rawBytes(image))).toBe(true);
    expect(maxDifference((await readImage(png)).data, image.data)).toBe(0);
    expect(decodeByFfmpeg(await encodeImage(deep, 'tiff'), 'tiff', 'rgb48le').equals(rawBytes(deep))).toBe(true);
  });

  test('is a small PNG if it is flat', async () => {
    const flat = makeImage(1000, 1000, 3, 'uint8', () => 0.5);
    expect((await encodeImage(flat, 'png')).length).toBeLessThan(flat.data.length / 200);
  });

  test.each([75, 95])('is one seamless JPEG at quality %i, to ffmpeg too', async (quality) => {
    const image = makeImage(1001, 2403, 3, 'uint8', (x, y, c) => 0.5 + 0.4 * Math.sin(x / 90 + y / 70 + c));
    const jpeg = await encodeImage(image, 'jpeg', { quality });
    // Smooth waves lose a few codes at most; a misplaced band would be off by a hundred.
    expect(maxDifference((await readImage(jpeg)).data, image.data)).toBeLessThan(8);
    expect(maxDifference(decodeByFfmpeg(jpeg, 'mjpeg', 'rgb24'), image.data)).toBeLessThan(10);
  });
});

test.each(['jpeg', 'webp'] as const)('%s is larger and truer as quality rises', async (format) => {
  const photo = await readImage(sample('chelsea.png'));
  const [low, high] = await Promise.all([30, 90].map((quality) => encodeImage(photo, format, { quality })));
  expect(high.length).toBeGreaterThan(2 * low.length);
  // 8.1 is a PSNR of 30 dB, and 3.2 is 38 dB.
  expect(rmsDifference((await readImage(low)).data, photo.data)).toBeLessThan(8.1);
  expect(rmsDifference((await readImage(high)).data, photo.data)).toBeLessThan(3.2);
});

test('lossless WebP keeps colour under alpha 0, and stores grey as RGB', async () => {
  const image = makeImage(9, 7, 4, 'uint8', (x, y, c) => (c === 3 ? x % 2 : (x + y + c) / 20));
  expect(plain(await readImage(await encodeImage(image, 'webp', { lossless: true })))).toEqual(plain(image));
  const gray = await readImage(await encodeImage(pattern(1, 'uint8'), 'webp', { lossless: true }));
  expect(plain(gray)).toEqual(plain(await convertImage(pattern(1, 'uint8'), { channels: 3 })));
});

test.each(instructionSets)('JPEG composites alpha over black, on %s', async (simd) => {
  const image = makeImage(8, 8, 2, 'uint8', (_x, _y, c) => [200 / 255, 0.2][c]);
  const jpeg = await withSimd(simd, () => encodeImage(image, 'jpeg', { quality: 100 }));
  expect(plain(await readImage(jpeg)).data).toEqual(Array(64).fill(40));
});

test('the extension picks the format, at the most depth that it holds', async () => {
  const folder = newFolder();
  const found = [];
  for (const name of ['a.png', 'b.JPG', 'c.webp', 'd.tif', 'new/e.exr']) {
    await writeImage(join(folder, name), pattern(3, 'float32'));
    const { format, depth } = await probeImage(join(folder, name));
    found.push(`${format} ${depth}`);
  }
  expect(found).toEqual(['png uint16', 'jpeg uint8', 'webp uint8', 'tiff float32', 'exr float32']);
  await writeImage(join(folder, 'f.bin'), pattern(3, 'float32'), {
    format: 'tiff',
    depth: 'uint8',
    compression: 'none',
  });
  const expected = await convertImage(pattern(3, 'float32'), { depth: 'uint8' });
  expect(readFileSync(join(folder, 'f.bin')).includes(rawBytes(expected))).toBe(true);
});

test('an existing file needs force, and an input is never replaced', async () => {
  const folder = newFolder();
  const path = join(folder, 'a.png');
  const image = pattern(3, 'uint8');
  writeFileSync(path, 'mine');
  await expect(writeImage(path, image)).rejects.toEqual(failure('ERR_FILE_EXISTS', path));
  await expect(writeImageProtectingInputs([path], path, image, { force: true })).rejects.toEqual(
    failure('ERR_FILE_EXISTS', 'input'),
  );
  expect(readFileSync(path, 'utf8')).toBe('mine');
  await writeImage(path, image, { force: true });
  expect(detectFormat(readFileSync(path))).toBe('png');
  expect(readdirSync(folder)).toEqual(['a.png']);
});

test.each([
  ['a.gif', {}, 'ERR_UNSUPPORTED_FORMAT', 'GIF cannot be written'],
  ['a', {}, 'ERR_UNSUPPORTED_FORMAT', '.png'],
  ['a.png', { depth: 'float32' }, 'ERR_INVALID_VALUE', 'depth for png'],
  ['a.jpg', { quality: 0.9 }, 'ERR_OUT_OF_RANGE', 'quality'],
  ['a.tif', { compression: 'piz' }, 'ERR_INVALID_VALUE', 'compression'],
  ['a.webp', {}, 'ERR_LIMIT', '16383'],
] as const)('%s with %j is refused, and nothing is written', async (name, options, code, words) => {
  const folder = newFolder();
  const wide = noiseImage(16384, 1, 3, 'uint8');
  await expect(writeImage(join(folder, name), wide, options)).rejects.toEqual(failure(code, words));
  expect(readdirSync(folder)).toEqual([]);
});
