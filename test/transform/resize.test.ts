import { convertImage, encodeImage, type Image, readImage, resize } from '../../lib';
import { makeImage, maxDifference, noiseImage } from '../support/images';
import { failure, instructionSets, withSimd } from '../support/runtime';

const mean = ({ data }: Image) => [...data].reduce((sum, value) => sum + value, 0) / data.length;
const middle = ({ data, width, height, channels }: Image) =>
  [...data.subarray(((height >> 1) * width + (width >> 1)) * channels)].slice(0, channels);

test.each([
  [{ width: 30, height: 30 }, [30, 20]],
  [{ height: 10 }, [15, 10]],
  [{ width: 600 }, [600, 400]],
  [{ width: 30, height: 30, fit: 'fill' }, [30, 30]],
  [{ width: 1 }, [1, 1]],
] as const)('60×40 with %j becomes %j, and a flat colour stays exactly itself', async (options, [width, height]) => {
  const flat = (w: number, h: number) => makeImage(w, h, 3, 'uint8', (_x, _y, c) => [200, 60, 3][c] / 255);
  expect(await resize(flat(60, 40), options)).toEqual(flat(width, height));
});

test('a black-and-white checkerboard becomes half the light, in whatever curve it has', async () => {
  const board = (depth: 'uint8' | 'float32') => makeImage(64, 64, 1, depth, (x, y) => (x + y) % 2);
  const level = async (image: Image, options = {}) => middle(await resize(image, { width: 16, ...options }))[0];
  expect(await level(board('uint8'))).toBe(188);
  // 0.5 ** (1 / 1.8) is 0.6804.
  const proPhoto = { ...board('uint8'), colorSpace: 'ProPhoto RGB' };
  expect(Math.abs((await level(proPhoto)) - 173.5)).toBe(0.5);
  const { icc } = await readImage(await encodeImage(proPhoto, 'png'), { icc: 'keep' });
  expect(Math.abs((await level({ ...board('uint8'), icc })) - 173.5)).toBe(0.5);
  expect(await level(board('float32'))).toBeCloseTo(0.5, 5);
  expect(await level(board('float32'), { linear: false })).toBeCloseTo(0.7354, 3);
});

test('colour that is hidden under alpha 0 does not show at an edge', async () => {
  for (const depth of ['uint8', 'float32'] as const) {
    const { data } = await resize(
      makeImage(41, 8, 4, depth, (x, _y, c) => (x < 20 ? [0, 1, 0, 1] : [1, 0, 0, 0])[c]),
      { width: 10, depth: 'uint8' },
    );
    const visible = Array.from({ length: 10 }, (_, x) => [...data.subarray(4 * x, 4 * x + 4)]).filter(
      (pixel) => pixel[3] > 0,
    );
    expect(visible.map((pixel) => pixel.slice(0, 3))).toEqual(Array(visible.length).fill([0, 255, 0]));
    expect(visible.at(-1)![3]).toBeLessThan(255);
  }
});

test.each([3, 5, 7])('stripes %i pixels apart, which the result cannot hold, leave no pattern', async (period) => {
  for (const depth of ['uint16', 'float32'] as const) {
    const stripes = makeImage(840, 1, 1, depth, (x) => 0.5 + 0.5 * Math.sin((2 * Math.PI * x) / period));
    const { data } = await resize(stripes, { width: 100, height: 1, fit: 'fill', linear: true, depth: 'float32' });
    expect(maxDifference(data.subarray(3, 97), Array(94).fill(0.5))).toBeLessThan(0.01);
  }
});

test('a very bright point keeps its light, and gets no dark ring', async () => {
  const sun = makeImage(60, 60, 1, 'float32', (x, y) => (x === 31 && y === 28 ? 1000 : 0.1));
  const small = await resize(sun, { width: 20 });
  expect(Math.min(...small.data)).toBeCloseTo(0.1, 5);
  expect(mean(small)).toBeCloseTo(mean(sun), 4);
});

describe.each(instructionSets)('on %s', (simd) => {
  test.each([
    [1100, 37],
    [530, 75],
    [1700, 90],
  ])('a ramp stays that ramp at %i×%i, so nothing is shifted', async (width, height) => {
    const ramp = (w: number, h: number) =>
      makeImage(w, h, 3, 'float32', (x, y, c) => [(x + 0.5) / w, (y + 0.5) / h, 1][c]);
    const [{ data }, wanted] = [
      await withSimd(simd, () => resize(ramp(1100, 75), { width, height, fit: 'fill' })),
      ramp(width, height).data,
    ];
    const isInside = (i: number) =>
      Math.min(wanted[i - (i % 3)], wanted[i - (i % 3) + 1], 1 - wanted[i - (i % 3)], 1 - wanted[i - (i % 3) + 1]) >
      0.06;
    expect(
      maxDifference(
        data.filter((_, i) => isInside(i)),
        wanted.filter((_, i) => isInside(i)),
      ),
    ).toBeLessThan(2e-4);
  });

  test('dithering keeps the level between two codes in every small block, and leaves exact codes alone', async () => {
    const dither = (image: Image) => withSimd(simd, () => convertImage(image, { depth: 'uint8', dither: true }));
    const { data } = await dither(makeImage(37, 40, 3, 'float32', () => 100.3 / 255));
    expect([...new Set(data)].sort()).toEqual([100, 101]);
    for (let block = 0; block < 20; block++) {
      const [left, top] = [8 * (block % 4), 8 * (block >> 2)];
      const sum = Array.from({ length: 64 }, (_, i) => data[3 * ((top + (i >> 3)) * 37 + left + (i % 8))]).reduce(
        (a, b) => a + b,
      );
      expect(Math.abs(sum / 64 - 100.3)).toBeLessThan(0.06);
    }
    const codes = noiseImage(33, 9, 4, 'uint8');
    expect(await dither(await convertImage(codes, { depth: 'uint16' }))).toEqual(codes);
  });
});

test('no size, and one past the limit, are refused', async () => {
  const image = noiseImage(4, 4, 3, 'uint8');
  await expect(resize(image, {})).rejects.toEqual(failure('ERR_INVALID_VALUE', 'width'));
  await expect(resize(image, { width: 0 })).rejects.toEqual(failure('ERR_OUT_OF_RANGE'));
  await expect(resize(image, { width: 100_000 })).rejects.toEqual(failure('ERR_LIMIT'));
});
