import { convertImage, type Depth, encodeImage, type Image, probeImage, readImage } from '../../lib';
import { DEPTHS } from '../../lib/core/image';
import { makeImage, maxDifference, noiseImage, rowOf } from '../support/images';
import { instructionSets, withSimd } from '../support/runtime';
import { bytesOf, file, pattern, plain } from './pattern';

const decodeSrgb = (v: number) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
const encodeSrgb = (v: number) => (v <= 0.0031308 ? v * 12.92 : 1.055 * v ** (1 / 2.4) - 0.055);

// To linear sRGB, from the published primaries under D65.
const P3 = {
  curve: decodeSrgb,
  matrix: [1.22494, -0.22494, 0, -0.042057, 1.042057, 0, -0.019638, -0.078636, 1.098274],
};
const ADOBE = {
  curve: (v: number) => v ** (563 / 256),
  matrix: [1.398356, -0.398356, 0, 0, 1, 0, 0, -0.042929, 1.042929],
};

async function inSrgb(image: Image, { curve, matrix }: typeof P3, depth: Depth) {
  const { data, width, height, channels } = await convertImage(image, { depth: 'float32' });
  return makeImage(width, height, channels, depth, (x, y, c) => {
    const at = (y * width + x) * channels;
    if (c === 3) return data[at + 3];
    return encodeSrgb([0, 1, 2].reduce((sum, i) => sum + matrix[3 * c + i] * curve(data[at + i]), 0));
  });
}

const tagged = (image: Image, profile: string) => encodeImage({ ...image, icc: bytesOf(`${profile}.icc`) }, 'tiff');

// A profile's numbers have 16 fractional bits, and sRGB's foot multiplies their rounding by 13.
const SHAPER_TOLERANCE = 1e-3;

describe.each([
  ['p3', P3, SHAPER_TOLERANCE],
  ['adobe', ADOBE, SHAPER_TOLERANCE],
  // Tables also pass through 16-bit XYZ. This one has Adobe's primaries and sRGB's curve.
  ['adobe-table', { ...ADOBE, curve: decodeSrgb }, 3e-3],
])('the profile %s', (profile, space, tolerance) => {
  const image = noiseImage(67, 11, 4, 'uint8');

  test.each(instructionSets)('becomes unclipped sRGB from every depth, with alpha untouched, on %s', async (simd) => {
    const expected = await inSrgb(image, space, 'float32');
    expect(Math.min(...expected.data)).toBeLessThan(-0.3);
    expect(Math.max(...expected.data)).toBeGreaterThan(1.05);
    for (const depth of DEPTHS) {
      const bytes = await tagged(await convertImage(image, { depth }), profile);
      const read = await withSimd(simd, () => readImage(bytes, { depth: 'float32' }));
      expect(maxDifference(read.data, expected.data)).toBeLessThan(tolerance);
    }
  });

  test('gives the same 8-bit picture from 8 and from 16 bits', async () => {
    const deep = await tagged(await convertImage(image, { depth: 'uint16' }), profile);
    const read = await readImage(await tagged(image, profile));
    expect(maxDifference(read.data, (await readImage(deep, { depth: 'uint8' })).data)).toBeLessThanOrEqual(1);
    expect(maxDifference(read.data, (await inSrgb(image, space, 'uint8')).data)).toBeLessThanOrEqual(1);
  });
});

test('every 16-bit grey stays that grey under Display P3', async () => {
  const ramp = makeImage(256, 256, 3, 'uint16', (x, y) => (y * 256 + x) / 65535);
  expect(maxDifference((await readImage(await tagged(ramp, 'p3'))).data, ramp.data)).toBe(0);
});

test.each(['png', 'jpg', 'webp', 'tif', 'gif'])(
  'a profile in a .%s is found, and converted or kept',
  async (suffix) => {
    const path = file(`p3.${suffix}`);
    expect((await probeImage(path)).hasProfile).toBe(true);
    const kept = await readImage(path, { icc: 'keep' });
    expect(bytesOf('p3.icc').equals(kept.icc!)).toBe(true);
    const converted = await readImage(path, { depth: 'float32' });
    expect(converted.icc).toBeUndefined();
    expect(maxDifference(converted.data, (await inSrgb(kept, P3, 'float32')).data)).toBeLessThan(SHAPER_TOLERANCE);
  },
);

test.each(['srgb', 'srgb-table'])('the profile %s leaves 16-bit values untouched', async (profile) => {
  const image = pattern(3, 'uint16');
  expect(plain(await readImage(await tagged(image, profile)))).toEqual(plain(image));
});

test('a grey profile applies its curve', async () => {
  const ramp = makeImage(256, 1, 1, 'uint8', (x) => x / 255);
  const expected = makeImage(256, 1, 1, 'float32', (x) => encodeSrgb((x / 255) ** (461 / 256)));
  const read = await readImage(await tagged(ramp, 'gray'), { depth: 'float32' });
  expect(maxDifference(read.data, expected.data)).toBeLessThan(1e-5);
});

test('floats beyond 0 to 1 go through a profile unclipped', async () => {
  const image = rowOf([-0.01, 0.18, 16].map((value) => [value, value, value]));
  const linear = await readImage(await tagged(image, 'linear'));
  expect(maxDifference(linear.data, Array.from(image.data, encodeSrgb))).toBeLessThan(1e-5);
  expect(maxDifference((await readImage(await tagged(image, 'p3'))).data, image.data)).toBeLessThan(1e-3);
});

test("CMYK goes through its profile as in Pillow's ImageCms, even when asked to keep", async () => {
  const read = await readImage(file('press.jpg'), { icc: 'keep' });
  expect(read.icc).toBeUndefined();
  // We resample the profile's table, and the reference does not.
  expect(maxDifference(read.data, bytesOf('press.jpg.raw'))).toBeLessThanOrEqual(2);
});

test.each([
  ['broken-profile.jpg', 'baseline.jpg', 'damaged'],
  ['broken-profile.png', 'tiled.tif', 'damaged'],
  ['wrong-profile.jpg', 'baseline.jpg', 'not for RGB'],
])('%s warns, and reads as if it had no profile', async (name, untagged, reason) => {
  for (const icc of ['convert', 'keep'] as const) {
    const onWarning = jest.fn();
    const read = await readImage(file(name), { icc, onWarning });
    expect(plain(read)).toEqual(plain(await readImage(file(untagged))));
    expect(read.icc).toBeUndefined();
    expect(onWarning.mock.calls).toEqual([[expect.stringMatching(`${name}: its ICC profile was ignored.*${reason}`)]]);
  }
});

test.each(['png', 'jpeg', 'webp', 'tiff'] as const)('%s embeds image.icc, even a long one', async (format) => {
  const icc = Buffer.concat([bytesOf('p3.icc'), noiseImage(100_000, 1, 1, 'uint8').data as Uint8Array]);
  icc.writeUInt32BE(icc.length);
  const read = await readImage(await encodeImage({ ...pattern(3, 'uint8'), icc }, format), { icc: 'keep' });
  expect(icc.equals(read.icc!)).toBe(true);
});

test.each([
  ['exr', 3, bytesOf('p3.icc'), 'hold no RGB profile'],
  ['png', 1, bytesOf('p3.icc'), 'not for grey'],
  ['jpeg', 3, Buffer.from('none'), 'not an ICC profile'],
] as const)('a profile that does not fit this %s is left out, with a warning', async (format, channels, icc, why) => {
  const onWarning = jest.fn();
  const bytes = await encodeImage({ ...pattern(channels, 'uint8'), icc }, format, { onWarning });
  expect((await probeImage(bytes)).hasProfile).toBe(false);
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining(why)]]);
});
