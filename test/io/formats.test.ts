import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { type Channels, convertImage, type Depth, detectFormat, probeImage, readImage, runtimeInfo } from '../../lib';
import { createImage } from '../../lib/core/image';
import { readReduced } from '../../lib/io/read';
import { fixture, sample, useFolders } from '../support/files';
import { makeImage, maxDifference, noiseImage } from '../support/images';
import { failure, instructionSets, withSimd } from '../support/runtime';
import { bytesOf, ffmpeg, file, pattern, plain, rawBytes, shapeOf } from './pattern';

const newFolder = useFolders();

describe("kimg's vectors", () => {
  const { cases } = JSON.parse(readFileSync(fixture('kimg', 'vectors.json'), 'utf8')) as {
    cases: { id: string; fn: string; args: { base64: string }; expected: never; tolerance: { abs?: number } }[];
  };

  test.each(cases.filter(({ fn }) => fn === 'detectFormat'))('$id', ({ args, expected }) => {
    expect(detectFormat(Buffer.from(args.base64, 'base64'))).toBe(expected);
  });

  test.each(cases.filter(({ fn }) => fn === 'decodeImage'))('$id', async ({ args, expected, tolerance }) => {
    const reading = readImage(Buffer.from(args.base64, 'base64'), { depth: 'uint8', channels: 4 });
    if (expected === null) return expect(reading).rejects.toEqual(failure('ERR_IMAGE_DECODE', 'truncated'));
    const { width, height, rgba } = expected;
    expect(await reading).toMatchObject({ width, height });
    expect(maxDifference((await reading).data, rgba)).toBeLessThanOrEqual(tolerance.abs ?? 0);
  });
});

test.each<[string, Channels, Depth, number]>([
  ['interlaced.png', 4, 'uint8', 8],
  ['interlaced-16.png', 3, 'uint16', 16],
  ['gray-alpha.png', 2, 'uint8', 8],
  ['rgba-16.png', 4, 'uint16', 16],
  ['gray-2.png', 1, 'uint8', 2],
  ['lossless.webp', 3, 'uint8', 8],
  ['tiled.tif', 3, 'uint8', 8],
  ['big-endian-16.tif', 3, 'uint16', 16],
  ['bigtiff.tif', 4, 'uint8', 8],
  ['planar-16.tif', 3, 'uint16', 16],
  ['planar-tiled.tif', 3, 'uint8', 8],
  ['extra-samples.tif', 4, 'uint8', 8],
  ['white-is-zero.tif', 1, 'uint8', 8],
  ['lzw-gray-alpha.tif', 2, 'uint8', 8],
  ['rgb-12.tif', 3, 'uint16', 12],
  ['half.tif', 3, 'float32', 8],
  ['double.tif', 1, 'float32', 8],
  ['float-tiled.tif', 3, 'float32', 8],
])('%s gives exactly the samples that went into it', async (name, channels, depth, bits) => {
  const expected = pattern(channels, depth, bits);
  expect(plain(await readImage(file(name)))).toEqual(plain(expected));
  expect(await probeImage(file(name))).toMatchObject({ ...shapeOf(expected), hasProfile: false, layers: [] });
});

// Builds of a lossy decoder, and formulas for inks, may round differently by one code.
test.each<[string, Channels, number]>([
  ['indexed.png', 3, 0],
  ['indexed-alpha.png', 4, 0],
  ['keyed.png', 4, 0],
  ['baseline.jpg', 3, 1],
  ['progressive.jpg', 3, 1],
  ['gray.jpg', 1, 1],
  ['cmyk.jpg', 3, 1],
  ['ycck.jpg', 3, 1],
  ['lossy.webp', 3, 1],
  ['lossy-alpha.webp', 4, 1],
  ['animated.webp', 4, 0],
  ['inset.webp', 4, 0],
  ['interlaced.gif', 3, 0],
  ['animated.gif', 3, 0],
  ['transparent.gif', 4, 0],
  ['jpeg.tif', 3, 1],
  ['ycbcr.tif', 3, 1],
  ['fax.tif', 1, 0],
  ['indexed.tif', 3, 0],
  ['cmyk.tif', 3, 1],
])('%s reads as Pillow reads it', async (name, channels, tolerance) => {
  const out = createImage({ width: 19, height: 18, channels, depth: 'uint8' });
  out.data.fill(99);
  expect(await probeImage(file(name))).toMatchObject(shapeOf(out));
  await readImage(file(name), { out });
  expect(maxDifference(out.data, bytesOf(`${name}.raw`))).toBeLessThanOrEqual(tolerance);
});

test("a GIF's first frame is placed on a transparent screen", async () => {
  const inside = (x: number, y: number) => x >= 2 && x < 5 && y >= 1 && y < 3;
  const expected = makeImage(6, 5, 4, 'uint8', (x, y, c) => Number(inside(x, y) && c % 3 === 0));
  expect(plain(await readImage(file('inset.gif')))).toEqual(plain(expected));
});

test('a signed TIFF becomes floats, and associated alpha becomes straight unless kept', async () => {
  expect(plain(await readImage(file('signed.tif'))).data).toEqual([-1, 0, 1]);
  expect(plain(await readImage(file('premultiplied.tif'))).data).toEqual([50, 100, 255, 51, 0, 0, 0, 0]);
  expect(plain(await readImage(file('premultiplied.tif'), { alpha: 'keep' })).data).toEqual([
    10, 20, 51, 51, 0, 0, 0, 0,
  ]);
});

describe.each(['sub', 'up', 'avg', 'paeth', 'none'])("ffmpeg's PNG filter %s", (filter) => {
  test.each<[string, Channels, Depth]>([
    ['gray', 1, 'uint8'],
    ['rgb24', 3, 'uint8'],
    ['rgba64le', 4, 'uint16'],
  ])('is undone for %s on every instruction set', async (pixels, channels, depth) => {
    const image = noiseImage(67, 9, channels, depth);
    const png = ffmpeg(
      rawBytes(image),
      `-f rawvideo -pix_fmt ${pixels} -s 67x9 -i - -c:v png -pred ${filter} -f image2 -`,
    );
    for (const name of instructionSets) {
      expect(maxDifference((await withSimd(name, () => readImage(png))).data, image.data)).toBe(0);
    }
  });
});

describe('orientation', () => {
  // Exif 2.3, figure 12, for stored rows "abc" and "def".
  const shown = ['abc def', 'cba fed', 'fed cba', 'def abc', 'ad be cf', 'da eb fc', 'fc eb da', 'cf be ad'];
  const stored = pattern(3, 'uint8');

  test.each(shown.map((rows, i) => [i + 1, rows.split(' ')] as const))('%i is shown upright', async (tag, rows) => {
    const expected = makeImage(rows[0].length, rows.length, 3, 'uint8', (x, y, c) => {
      const letter = 'abcdef'.indexOf(rows[y][x]);
      return stored.data[(Math.floor(letter / 3) * 19 + (letter % 3)) * 3 + c] / 255;
    });
    const path = file(`orientation-${tag}.png`);
    expect(plain(await readImage(path))).toEqual(plain(expected));
    expect(await probeImage(path)).toMatchObject(shapeOf(expected));
    const wider = { depth: 'uint16', channels: 4 } as const;
    expect(plain(await readImage(path, wider))).toEqual(plain(await convertImage(expected, wider)));
  });

  test.each([
    ['turned.jpg', 'baseline.jpg'],
    ['turned.webp', 'lossless.webp'],
    ['turned.tif', 'tiled.tif'],
  ])('%s is %s turned clockwise', async (turned, original) => {
    const { data } = await readImage(file(original));
    const expected = makeImage(18, 19, 3, 'uint8', (x, y, c) => data[((17 - x) * 19 + y) * 3 + c] / 255);
    expect(plain(await readImage(file(turned)))).toEqual(plain(expected));
  });

  test('is found after the pixels of a PNG too', async () => {
    expect(bytesOf('exif-last.png').indexOf('eXIf')).toBeGreaterThan(bytesOf('exif-last.png').indexOf('IDAT'));
    expect(plain(await readImage(file('exif-last.png')))).toEqual(plain(await readImage(file('orientation-6.png'))));
  });

  test('holds across the bands of a photograph', async () => {
    const jpeg = readFileSync(sample('rocket.jpg'));
    const tagged = bytesOf('turned.jpg');
    const start = tagged.indexOf('Exif') - 4;
    const exif = tagged.subarray(start, start + 2 + tagged.readUInt16BE(start + 2));
    const { data, width, height } = await readImage(jpeg);
    const expected = makeImage(
      height,
      width,
      3,
      'uint8',
      (x, y, c) => data[((height - 1 - x) * width + y) * 3 + c] / 255,
    );
    const turned = await readImage(Buffer.concat([jpeg.subarray(0, 2), exif, jpeg.subarray(2)]));
    expect(maxDifference(turned.data, expected.data)).toBe(0);
  });
});

test('the content decides the format, whatever the name', async () => {
  const path = join(newFolder(), 'größe 写真.jpg');
  copyFileSync(file('tiled.tif'), path);
  expect((await probeImage(path)).format).toBe('tiff');
  expect(plain(await readImage(path))).toEqual(plain(pattern(3, 'uint8')));
  const names = ['bigtiff.tif', 'big-endian-16.tif', 'float.exr'];
  expect(names.map((name) => detectFormat(bytesOf(name)))).toEqual(['tiff', 'tiff', 'exr']);
});

test('bytes may be an ArrayBuffer or a view into a larger one', async () => {
  const bytes = new Uint8Array(bytesOf('rgba-16.png'));
  const padded = new Uint8Array([1, 2, 3, ...bytes, 4]);
  for (const source of [bytes.buffer, padded.subarray(3, -1)]) {
    expect(plain(await readImage(source))).toEqual(plain(pattern(4, 'uint16')));
  }
});

test('`out` sets the depth and channels, and must be the right size', async () => {
  const out = createImage({ width: 19, height: 18, channels: 4, depth: 'uint16' });
  expect((await readImage(file('tiled.tif'), { out })).data).toBe(out.data);
  expect(Array.from(out.data.subarray(0, 4))).toEqual([0, 64 * 257, 128 * 257, 65535]);
  await expect(readImage(file('turned.tif'), { out })).rejects.toEqual(failure('ERR_IMAGE_SIZE', '18×19'));
});

test('a JPEG is reduced as far as the least side allows, and keeps its mean', async () => {
  const path = sample('rocket.jpg');
  const mean = ({ data }: { data: ArrayLike<number> }) => Array.from(data).reduce((a, b) => a + b) / data.length;
  const sizes = [];
  for (const side of [400, 213, 100, 1]) sizes.push((await readReduced(path, side)).width);
  expect(sizes).toEqual([640, 320, 160, 80]);
  expect(Math.abs(mean(await readReduced(path, 100)) - mean(await readImage(path)))).toBeLessThan(0.5);
  expect((await readReduced(file('tiled.tif'), 1)).width).toBe(19);
});

test('runtimeInfo gives the version of each codec', () => {
  for (const name of ['libjpeg-turbo', 'libpng', 'libdeflate', 'libwebp', 'giflib', 'libtiff', 'openexr', 'lcms2']) {
    expect(runtimeInfo().versions[name]).toMatch(/^\d+(\.\d+)+$/);
  }
});
