import { execFileSync } from 'node:child_process';
import { deflateSync } from 'node:zlib';

import { convertImage, encodeImage, type Image, quantize, readImage } from '../../lib';
import { sample } from '../support/files';
import { makeImage, noiseImage } from '../support/images';

const small = { effort: 'small', lossless: true } as const;
const same = (a: Image, b: Image) =>
  a.channels === b.channels && Buffer.from(a.data.buffer).equals(Buffer.from(b.data.buffer));

test('a quantised picture is no larger than zlib makes its plain rows, and ffmpeg reads the same pixels', async () => {
  const poster = await quantize(await readImage(sample('coffee.png')), 16);
  const file = await encodeImage(poster, 'png', small);
  expect(file.length).toBeLessThan(deflateSync(poster.data).length);
  const theirs = execFileSync('ffmpeg', ['-v', 'error', '-i', '-', '-pix_fmt', 'rgb24', '-f', 'rawvideo', '-'], {
    input: file,
  });
  expect(theirs.equals(poster.data as Uint8Array)).toBe(true);
});

test.each([1, 2, 3, 5, 17, 256, 257])(
  'a PNG of %i colours keeps every value, with and without alpha',
  async (colors) => {
    for (const channels of [3, 4] as const) {
      const image = makeImage(
        29,
        13,
        channels,
        'uint8',
        (x, y, c) => [((x + 29 * y) % colors) & 255, ((x + 29 * y) % colors) >> 8, 7, colors > 2 ? 200 : 255][c] / 255,
      );
      expect(same(await readImage(await encodeImage(image, 'png', small)), image)).toBe(true);
    }
  },
);

test.each([1, 2, 3, 4] as const)('a PNG of %i channels and several bands keeps every value', async (channels) => {
  const image = noiseImage(700, 800, channels, 'uint16');
  expect(same(await readImage(await encodeImage(image, 'png', small)), image)).toBe(true);
});

test.each(['png', 'tiff', 'webp', 'exr'] as const)(
  'a photograph is smaller as %s, with the same values',
  async (format) => {
    const photo = await convertImage(await readImage(sample('chelsea.png')), {
      depth: format === 'exr' ? 'float32' : 'uint8',
    });
    const file = await encodeImage(photo, format, small);
    expect(file.length).toBeLessThan((await encodeImage(photo, format, { lossless: true })).length);
    expect(same(await readImage(file), photo)).toBe(true);
  },
);
