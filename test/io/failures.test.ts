import { readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';

import { detectFormat, encodeImage, probeImage, readImage } from '../../lib';
import { codeOf } from '../../lib/core/errors';
import { createImage } from '../../lib/core/image';
import { runJob } from '../../lib/core/job';
import { formatFromExtension, WRITABLE_FORMATS } from '../../lib/io/formats';
import { sample, useFolders } from '../support/files';
import { noiseImage, seededRandom } from '../support/images';
import { failure } from '../support/runtime';
import { bytesOf, file } from './pattern';

const newFolder = useFolders();

function saved(name: string, content: Uint8Array | string) {
  const path = join(newFolder(), name);
  writeFileSync(path, content);
  return path;
}

test.each([
  'rgba-16.png',
  'interlaced.png',
  'baseline.jpg',
  'progressive.jpg',
  'lossy.webp',
  'animated.webp',
  'interlaced.gif',
  'tiled.tif',
  'lzw-gray-alpha.tif',
  'float.exr',
  'half-piz.exr',
  'tiled.exr',
])('%s, cut short anywhere, is called truncated by name', async (name) => {
  const bytes = bytesOf(name);
  for (let length = bytes.length - 3; length >= 12; length -= Math.ceil(bytes.length / 25)) {
    const path = saved(name, bytes.subarray(0, length));
    await expect(readImage(path)).rejects.toEqual(failure('ERR_IMAGE_DECODE', `${path}: the file is truncated`));
  }
});

test('a JPEG whose scan stops early is refused even with an end marker, and trailing bytes do no harm', async () => {
  const jpeg = readFileSync(sample('rocket.jpg'));
  const cut = Buffer.concat([jpeg.subarray(0, jpeg.length / 2), jpeg.subarray(-2)]);
  await expect(readImage(cut)).rejects.toEqual(failure('ERR_IMAGE_DECODE', 'premature end'));
  expect((await readImage(Buffer.concat([jpeg, Buffer.from('a video')]))).width).toBe(640);
});

test('a PNG with a wrong checksum is damaged', async () => {
  const png = bytesOf('rgba-16.png');
  png[png.indexOf('IEND') - 5] ^= 1;
  await expect(readImage(png)).rejects.toEqual(failure('ERR_IMAGE_DECODE', 'CRC'));
});

test.each([
  ['', 'ERR_IMAGE_DECODE', 'the file is empty'],
  ['<html>', 'ERR_UNSUPPORTED_FORMAT', 'this is not a PNG'],
  ['8BPS\0\x01', 'ERR_UNSUPPORTED_FORMAT', 'PSD cannot be read; export'],
  ['\0\0\0\x18ftypcrx ', 'ERR_UNSUPPORTED_FORMAT', "a camera's raw file cannot be read"],
  ['version https://git-lfs.github.com/spec/v1', 'ERR_UNSUPPORTED_FORMAT', 'this is a Git LFS pointer'],
])('a file holding %j is refused by name', async (content, code, words) => {
  const path = saved('photo.jpg', content);
  await expect(readImage(path)).rejects.toEqual(failure(code, `${path}: ${words}`));
  await expect(probeImage(Buffer.from(content))).rejects.toEqual(failure(code, words));
});

test.each([
  ['deep.exr', 'flatten'],
  ['lab.tif', 'save it as RGB'],
  ['preview.dng', 'develop'],
])('%s is refused with the way out', async (name, words) => {
  await expect(readImage(file(name))).rejects.toEqual(failure('ERR_UNSUPPORTED_FORMAT', words));
});

test('a missing file, a folder and wrong arguments are named', async () => {
  await expect(readImage('absent.png')).rejects.toEqual(failure('ERR_FILE_NOT_FOUND', /^absent.png: no such/));
  await expect(readImage(newFolder())).rejects.toEqual(failure('ERR_FILE_ACCESS', 'folder'));
  await expect(readImage(7 as never)).rejects.toEqual(failure('ERR_INVALID_TYPE', 'a path'));
  await expect(readImage(file('p3.png'), { icc: 'drop' as never })).rejects.toEqual(
    failure('ERR_INVALID_VALUE', 'icc'),
  );
  expect(() => detectFormat('a.png' as never)).toThrow(failure('ERR_INVALID_TYPE', 'bytes'));
});

test.each(['keyed.png', 'baseline.jpg', 'lossy.webp', 'animated.gif', 'tiled.tif', 'float.exr'])(
  '%s is read at maxPixels, and refused one under',
  async (name) => {
    expect((await readImage(file(name), { maxPixels: 19 * 18 })).width).toBe(19);
    const refusal = failure('ERR_LIMIT', `${name}: 19×18 is over the limit`);
    await expect(readImage(file(name), { maxPixels: 19 * 18 - 1 })).rejects.toEqual(refusal);
  },
);

test('a huge image is probed and refused from its header alone', async () => {
  const png = bytesOf('rgba-16.png');
  png.writeUInt32BE(100_000, 16);
  png.writeUInt32BE(100_000, 20);
  png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
  const path = saved('huge.png', png);
  // Sparse where the file system allows, and more than Node would read into one buffer.
  truncateSync(path, 2 ** 31 + 1);
  expect(await probeImage(path)).toMatchObject({ width: 100_000, height: 100_000 });
  await expect(readImage(path)).rejects.toEqual(failure('ERR_LIMIT', 'raise maxPixels'));
});

test("an EXR's data window counts against the limit, however small its display window", async () => {
  const exr = bytesOf('float.exr');
  exr.writeInt32LE(50_000_000, exr.indexOf('dataWindow') + 'dataWindow\0box2i\0'.length + 4 + 8);
  await expect(readImage(exr)).rejects.toEqual(failure('ERR_LIMIT', '50000001×18'));
});

test('the decoder itself refuses an image that is not the size of the file', async () => {
  const out = createImage({ width: 18, height: 18, channels: 3, depth: 'uint8' });
  const job = runJob(
    'decodeImage',
    { format: 'png', bytes: bytesOf('p3.png'), out, keepProfile: false, keepAlpha: false },
    {},
  );
  await expect(job).rejects.toEqual(failure('ERR_IMAGE_DECODE', 'changed'));
});

test.each(WRITABLE_FORMATS)('reading %s reports rising progress, and stops when aborted', async (format) => {
  const bytes = await encodeImage(noiseImage(600, 500, 3, 'uint8'), format);
  const heard: number[] = [];
  await readImage(bytes, { onProgress: (fraction) => heard.push(fraction) });
  expect(heard).toEqual([...new Set(heard)].sort((a, b) => a - b));
  expect(heard.at(-1)).toBe(1);
  const controller = new AbortController();
  const reading = readImage(bytes, { signal: controller.signal, onProgress: () => controller.abort() });
  await expect(reading).rejects.toEqual(failure('ABORT_ERR'));
});

test('every fixture, with bytes changed at random, is read or refused with a cause', async () => {
  const random = seededRandom(1);
  const outcomes = new Set<unknown>();
  const names = readdirSync(file('')).filter((name) => formatFromExtension(name) !== undefined);
  for (const name of names) {
    for (let round = 0; round < 10; round++) {
      const bytes = bytesOf(name);
      for (let i = 0; i <= round % 3; i++) bytes[Math.floor(random() ** 2 * bytes.length)] = random() * 256;
      const reading = readImage(bytes, { maxPixels: 1e5, onWarning: () => undefined });
      outcomes.add(await reading.then(() => 'read', codeOf));
    }
  }
  outcomes.delete('ERR_LIMIT');
  expect([...outcomes].sort()).toEqual(['ERR_IMAGE_DECODE', 'ERR_UNSUPPORTED_FORMAT', 'read']);
});
