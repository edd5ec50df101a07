import { runInNewContext } from 'node:vm';

import { convertImage } from '../../lib';
import { checkImage, checkPixelLimit } from '../../lib/core/image';
import { runJob } from '../../lib/core/job';
import { checkMask } from '../../lib/core/mask';
import { makeImage, rowOf } from '../support/images';
import { failure, instructionSets, withSimd } from '../support/runtime';

test('a wrong length says what would fit', () => {
  const rgba = { data: new Uint8Array(640 * 480 * 4), width: 640, height: 480, channels: 3 };
  expect(() => checkImage('image', rgba)).toThrow(
    failure('ERR_IMAGE_SIZE', '640×480 RGB needs 921600 samples, got 1228800; for RGBA, set channels: 4'),
  );
});

test("arrays from another realm, in shared memory, and sharp's floats at an odd address are all read", async () => {
  const size = { width: 1, height: 1, channels: 1 } as const;
  const shared = new Uint16Array(new SharedArrayBuffer(2)).fill(65535);
  const odd = Buffer.concat([Buffer.alloc(1), Buffer.from(Float32Array.of(1).buffer)]).subarray(1);
  for (const image of [
    { ...size, data: runInNewContext('Float32Array.of(1)') },
    { ...size, data: shared },
    { data: odd, info: { ...size, depth: 'float' } },
  ]) {
    expect([...(await convertImage(image, { depth: 'uint8' })).data]).toEqual([255]);
  }
});

test('channels convert by luma, by repetition and with opaque alpha', async () => {
  expect([...(await convertImage(rowOf([[1, 0, 0, 0.2]]), { channels: 2, depth: 'uint8' })).data]).toEqual([54, 51]);
  expect([...(await convertImage(rowOf([[0.5]]), { channels: 4 })).data]).toEqual([0.5, 0.5, 0.5, 1]);
});

test('an out that partly overlaps the input, or contradicts depth, is refused', async () => {
  const memory = new Uint8Array(16);
  const at = (start: number) => ({
    data: memory.subarray(start, start + 8),
    width: 8,
    height: 1,
    channels: 1 as const,
  });
  await expect(convertImage(at(0), { out: at(4) })).rejects.toEqual(failure('ERR_INVALID_VALUE', 'overlaps'));
  await expect(convertImage(at(0), { out: at(8), depth: 'uint16' })).rejects.toEqual(
    failure('ERR_INVALID_VALUE', 'depth is uint16'),
  );
  await expect(convertImage(at(0), { out: at(8) })).resolves.toMatchObject({ width: 8 });
});

test('the pixel limit is 16384², and adjustable', () => {
  expect(() => checkPixelLimit(16384, 16385)).toThrow(failure('ERR_LIMIT', 'maxPixels'));
  expect(() => checkPixelLimit(16384, 16385, 3e8)).not.toThrow();
});

describe.each(instructionSets)('on %s a selection', (simd) => {
  const [width, height] = [211, 170];
  const visible = (x: number, y: number) => (x + y) % 5 !== 0;
  const rect = { x: 13, y: 9, width: 101, height: 150 };
  const inside = (x: number, y: number) =>
    x >= rect.x && x < rect.x + rect.width && y >= rect.y && y < rect.y + rect.height;

  test.each(['uint8', 'uint16', 'float32'] as const)(
    'holds the %s pixels that are in the mask and not transparent',
    (depth) =>
      withSimd(simd, async () => {
        const image = makeImage(width, height, 4, depth, (x, y, c) => (c === 3 ? Number(visible(x, y)) : x / 255));
        const xs = Array.from({ length: width * height }, (_, i) => [i % width, Math.floor(i / width)])
          .filter(([x, y]) => inside(x, y) && visible(x, y))
          .map(([x]) => x);
        for (const mask of [rect, makeImage(width, height, 1, depth, (x, y) => Number(inside(x, y)))]) {
          const { count, mean } = await runJob('measureMoments', { image, mask }, {});
          expect([count, mean[0]]).toEqual([
            xs.length,
            expect.closeTo(xs.reduce((a, b) => a + b) / xs.length / 255, 6),
          ]);
        }
      }),
  );
});

test('a mask must fit its image', () => {
  const image = makeImage(4, 4, 3, 'uint8', () => 0);
  expect(() => checkMask('mask', { x: 2, y: 0, width: 3, height: 1 }, image)).toThrow(
    failure('ERR_OUT_OF_RANGE', 'mask.width must be from 1 to 2'),
  );
  expect(() => checkMask('mask', image, image)).toThrow(failure('ERR_IMAGE_CHANNELS'));
  expect(() =>
    checkMask(
      'mask',
      makeImage(4, 3, 1, 'uint8', () => 1),
      image,
    ),
  ).toThrow(failure('ERR_IMAGE_SIZE'));
});
