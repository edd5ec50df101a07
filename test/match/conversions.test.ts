import {
  adjustment,
  applyTransform,
  encodeImage,
  fromLab,
  linearToSrgb,
  readImage,
  srgbToLinear,
  toGray,
  toLab,
  unsharpMask,
} from '../../lib';
import { makeImage, maxDifference, noiseImage, rowOf } from '../support/images';
import { failure } from '../support/runtime';
import { casesOf, expectClose, expectImage, imageOf, photo } from './vectors';

const float = { depth: 'float32' } as const;

test.each(casesOf('srgb_to_linear', 'linear_to_srgb'))('$id', async ({ fn, args, expected, tolerance }) => {
  const convert = fn === 'srgb_to_linear' ? srgbToLinear : linearToSrgb;
  expectClose((await convert(rowOf(args.x.map((x: number) => [x])), { clamp: 'both' })).data, expected, tolerance);
});

test('by default decoding keeps highlights, and encoding clips them', async () => {
  expect(maxDifference((await srgbToLinear(rowOf([[-0.5], [1.5]]))).data, [0, 2.53715524])).toBeLessThan(1e-5);
  expect([...(await linearToSrgb(rowOf([[-0.5], [1.5]]))).data]).toEqual([0, 1]);
});

test('without the clamp, the sRGB curves carry on past black and white', async () => {
  const encoded = rowOf([[-0.1292], [1.2]]);
  const linear = await srgbToLinear(encoded, { clamp: 'none' });
  expect(maxDifference(linear.data, [-0.01, (1.255 / 1.055) ** 2.4])).toBeLessThan(1e-6);
  expect(maxDifference((await linearToSrgb(linear, { clamp: 'none' })).data, encoded.data)).toBeLessThan(1e-6);
});

test.each(casesOf('to_uint8_preview'))('$id', async ({ args, expected, tolerance }) => {
  const linear = await srgbToLinear(await imageOf(args.image), float);
  expectImage(await linearToSrgb(linear, { depth: 'uint8' }), expected, tolerance);
});

test.each(casesOf('to_png16_bytes'))('$id', async ({ args, expected, tolerance }) => {
  const png = await encodeImage(await linearToSrgb(rowOf(args.linearRgb), { depth: 'uint16' }), 'png');
  expectClose((await readImage(png)).data, expected.flat(), tolerance);
});

test.each(casesOf('bgr_linear_to_lab_u8'))('$id', async ({ args, expected, tolerance }) => {
  expectClose((await toLab(await imageOf(args.image))).data, expected.flat(), tolerance);
});

test.each(casesOf('lab_u8_to_bgr_linear'))('$id', async ({ args, expected, tolerance }) => {
  const lab = await imageOf({ data: args.lab.flat(), width: args.lab.length, height: 1, channels: 3 });
  expectClose((await fromLab(lab)).data, expected.flat(), tolerance);
});

test('float Lab holds L*, a* and b* themselves', async () => {
  // scikit-image's rgb2lab, whose rounded matrix moves the second decimal.
  const expected = [100, 0, 0, 53.24, 80.09, 67.2, 32.3, 79.19, -107.86];
  const lab = await toLab(
    rowOf([
      [1, 1, 1],
      [1, 0, 0],
      [0, 0, 1],
    ]),
  );
  expect(maxDifference(lab.data, expected)).toBeLessThan(0.02);
});

test.each(['float32', 'uint16'] as const)('a photograph survives a round trip through %s Lab', async (depth) => {
  const chelsea = await photo('chelsea.png');
  expect(maxDifference((await fromLab(await toLab(chelsea, { depth }), { depth: 'uint8' })).data, chelsea.data)).toBe(
    0,
  );
});

test.each(casesOf('rgb2gray'))('$id', async ({ args, expected, tolerance }) => {
  const weights = args.standard === 'HDTV' ? 'bt709' : 'bt601';
  expectImage(await toGray(await imageOf(args.rgb), { weights, ...float }), expected, tolerance);
});

test.each(casesOf('apply_manual_adjustments_linear'))('$id', async ({ args, expected, tolerance }) => {
  const { image, r_gain = 1, g_gain = 1, b_gain = 1, ...rest } = args;
  const transform = adjustment({ ...rest, gain: [r_gain, g_gain, b_gain] });
  expectImage(await applyTransform(await imageOf(image), transform, float), expected, tolerance);
});

test('an adjustment names a setting that is misspelt or out of range', () => {
  expect(() => adjustment({ brigthness: 3 } as never)).toThrow(failure('ERR_INVALID_VALUE', '"brightness"'));
  expect(() => adjustment({ gamma: 0 })).toThrow(failure('ERR_OUT_OF_RANGE', 'adjustment.gamma'));
});

test.each([
  [9, 101, 1, 1],
  [7, 150, 2.3, 0.6],
  [3, 2, 2, -1],
  [5, 5, 0, 2],
])('unsharpMask of %d×%d at sigma %d equals the sum written out', async (width, height, sigma, amount) => {
  const image = noiseImage(width, height, 3, 'float32');
  const radius = Math.floor(4 * sigma + 0.5);
  const taps = Array.from({ length: 2 * radius + 1 }, (_, i) =>
    sigma ? Math.exp(-((i - radius) ** 2) / (2 * sigma ** 2)) : 1,
  );
  const total = taps.reduce((a, b) => a + b) ** 2;
  const reflect = (i: number, size: number): number =>
    i < 0 ? reflect(-1 - i, size) : i >= size ? reflect(2 * size - 1 - i, size) : i;
  const at = (x: number, y: number, c: number) => image.data[(reflect(y, height) * width + reflect(x, width)) * 3 + c];
  const expected = makeImage(width, height, 3, 'float32', (x, y, c) => {
    let blur = 0;
    taps.forEach((down, j) =>
      taps.forEach((across, i) => (blur += down * across * at(x + i - radius, y + j - radius, c))),
    );
    return Math.min(1, Math.max(0, at(x, y, c) + amount * (at(x, y, c) - blur / total)));
  });
  expect(maxDifference((await unsharpMask(image, { sigma, amount, out: image })).data, expected.data)).toBeLessThan(
    2e-6,
  );
});
