import { type Channels, encodeImage, probeImage, readImage } from '../../lib';
import { createImage } from '../../lib/core/image';
import { chooseLayer } from '../../lib/io/layers';
import { makeImage, maxDifference, rowOf, seededRandom } from '../support/images';
import { failure, instructionSets, withSimd } from '../support/runtime';
import { decodeByFfmpeg, ffmpeg, file, floatAt, pattern, plain, rawBytes } from './pattern';

test.each<[string, Channels]>([
  ...['none', 'rle', 'zips', 'zip', 'piz', 'pxr24'].map((method): [string, Channels] => [`half-${method}`, 3]),
  ['float', 3],
  ['tiled', 3],
  ['bottom-up', 3],
  ['depth-beside', 3],
  ['parts', 3],
  ['only-v', 1],
  ['only-y', 1],
  ['only-z', 1],
])('%s.exr gives exactly the samples that went into it, on every instruction set', async (name, channels) => {
  for (const simd of instructionSets) {
    const image = await withSimd(simd, () => readImage(file(`${name}.exr`)));
    expect(plain(image)).toEqual(plain(pattern(channels, 'float32')));
  }
});

test.each(['zip', 'piz'])('the data window is placed in the display window, and cropped to it (%s)', async (method) => {
  const expected = makeImage(12, 30, 3, 'float32', (x, y, c) => (y >= 2 && y < 20 ? floatAt(x + 4, y - 2, c) : 0));
  const out = createImage({ ...expected, depth: 'float32' });
  out.data.fill(99);
  expect(plain(await readImage(file(`window-${method}.exr`), { out }))).toEqual(plain(expected));
});

test('a missing primary is 0, integers become floats, and luminance and chroma become RGB', async () => {
  const redGreen = makeImage(19, 18, 3, 'float32', (x, y, c) => (c < 2 ? floatAt(x, y, c) : 0));
  expect(plain(await readImage(file('red-green.exr')))).toEqual(plain(redGreen));
  expect(plain(await readImage(file('ids.exr'))).data).toEqual([2 ** 32, 2 ** 32]);
  const flat = makeImage(16, 8, 3, 'float32', (_x, _y, c) => 0.5 / 2 ** c);
  // The writer rounds chroma to 5 bits.
  expect(maxDifference((await readImage(file('luminance-chroma.exr'))).data, flat.data)).toBeLessThan(0.01);
});

describe('layers', () => {
  const layer = async (name: string, wanted: string) => plain(await readImage(file(name), { layer: wanted }));
  const channel = (c: number) => plain(makeImage(19, 18, 1, 'float32', (x, y) => floatAt(x, y, c)));

  test("Blender's passes are listed, and Combined is the picture", async () => {
    const layers = ['Albedo', 'Combined', 'Depth', 'Normal', 'Vector'].map((name) => `ViewLayer.${name}`);
    expect(await probeImage(file('layers.exr'))).toMatchObject({ format: 'exr', channels: 4, layers });
    expect(plain(await readImage(file('layers.exr'), { alpha: 'keep' }))).toEqual(plain(pattern(4, 'float32')));
  });

  test('data passes read exactly, by full name, last part or channel', async () => {
    expect(await layer('layers.exr', 'ViewLayer.Vector')).toEqual(plain(pattern(4, 'float32')));
    expect(await layer('layers.exr', 'Normal')).toEqual(plain(pattern(3, 'float32')));
    expect(await layer('layers.exr', 'Depth')).toEqual(channel(0));
    expect(await layer('layers.exr', 'ViewLayer.Combined.G')).toEqual(channel(1));
  });

  test('a spare channel and a part are layers too', async () => {
    expect((await probeImage(file('depth-beside.exr'))).layers).toEqual(['', 'Z']);
    expect(await layer('depth-beside.exr', 'Z')).toEqual(channel(3));
    expect((await probeImage(file('parts.exr'))).layers).toEqual(['depth', 'rgba']);
    expect(await layer('parts.exr', 'depth')).toEqual(channel(0));
  });

  test('an unknown or ambiguous name is refused, with the real ones', async () => {
    await expect(layer('layers.exr', 'Dept')).rejects.toEqual(failure('ERR_UNKNOWN_NAME', '"ViewLayer.Depth"'));
    await expect(layer('tiled.tif', 'Depth')).rejects.toEqual(failure('ERR_UNKNOWN_NAME', 'only EXR'));
    const parts = [{ name: '', channels: ['Far.Depth.Z', 'Near.Depth.Z'] }];
    expect(() => chooseLayer(parts, 'Depth')).toThrow(failure('ERR_UNKNOWN_NAME', '"Near.Depth"'));
  });

  test.each([
    ['fg.alpha fg.blue fg.green fg.red', 'fg.red fg.green fg.blue fg.alpha', true],
    ['A Y', 'Y A', true],
    ['A Z', 'Z A', false],
    ['A', 'A', false],
    ['A X Y Z', 'X Y Z A', false],
    ['forward.u forward.v', 'forward.u forward.v', false],
    ['Z diffuse.B diffuse.G diffuse.R', 'diffuse.R diffuse.G diffuse.B', false],
  ])('the channels %s are read as %s', (stored, read, hasAlpha) => {
    const chosen = chooseLayer([{ name: '', channels: stored.split(' ') }], undefined);
    expect(chosen).toMatchObject({ channels: read.split(' '), hasAlpha });
  });
});

describe.each(instructionSets)('on %s', (simd) => {
  test('colour is divided by alpha where that is above 0, unless kept', async () => {
    const straight = makeImage(19, 18, 4, 'float32', (x, y, c) =>
      c < 3 && floatAt(x, y, 3) > 0 ? floatAt(x, y, c) / floatAt(x, y, 3) : floatAt(x, y, c),
    );
    expect(plain(await withSimd(simd, () => readImage(file('flow.exr'))))).toEqual(plain(straight));
    expect(plain(await readImage(file('flow.exr'), { alpha: 'keep' }))).toEqual(plain(pattern(4, 'float32')));
  });

  test('writing multiplies by alpha, except where it is 0, unless kept', async () => {
    const image = rowOf([
      [1, 0.5, 8, 0.25],
      [3, 2, 1, 0],
    ]);
    const stored = async (alpha?: 'keep') =>
      plain(await readImage(await withSimd(simd, () => encodeImage(image, 'exr', { alpha })), { alpha: 'keep' })).data;
    expect(await stored()).toEqual([0.25, 0.125, 2, 0.25, 3, 2, 1, 0]);
    expect(await stored('keep')).toEqual(plain(image).data);
  });

  test('every half survives, and floats between round to nearest even', async () => {
    const half = (bits: number) => (bits < 1024 ? bits * 2 ** -24 : (1024 + (bits % 1024)) * 2 ** ((bits >> 10) - 25));
    const pairs = [
      [1e9, 65504],
      [65520, 65504],
      [Infinity, Infinity],
      [NaN, NaN],
    ];
    for (let bits = 0; bits < 0x7bff; bits++) {
      const [low, high] = [half(bits), half(bits + 1)];
      pairs.push([low, low], [0.51 * high + 0.49 * low, high], [(low + high) / 2, bits % 2 === 0 ? low : high]);
    }
    const [given, expected] = [0, 1].map((side) => rowOf(pairs.flatMap((pair) => [[pair[side]], [-pair[side]]])));
    const read = await withSimd(simd, async () => readImage(await encodeImage(given, 'exr', { half: true })));
    expect(maxDifference(read.data, expected.data)).toBe(0);
  });
});

describe('writing', () => {
  // Tall enough for several bands and a short last block.
  const [width, height] = [301, 531];
  const image = makeImage(
    width,
    height,
    3,
    'float32',
    (x, y, c) => Math.round(64 * Math.sin(x / 40 + y / 50 + c)) / 128 + 1,
  );

  test.each(['none', 'rle', 'zips', 'zip', 'piz'] as const)('ffmpeg reads a %s file exactly', async (compression) => {
    const planes = decodeByFfmpeg(await encodeImage(image, 'exr', { compression }), 'exr', 'gbrpf32le');
    const seen = makeImage(width, height, 3, 'float32', (x, y, c) =>
      planes.readFloatLE(4 * ((((c + 2) % 3) * height + y) * width + x)),
    );
    expect(maxDifference(seen.data, image.data)).toBe(0);
  });

  test('ffmpeg reads grain exactly too, which is deflated with no search for matches', async () => {
    const random = seededRandom(1);
    const grain = makeImage(4001, 35, 1, 'float32', () => 1 + Math.floor(random() * 1024) / 1024);
    const bytes = await encodeImage(grain, 'exr', { half: true });
    // Ten random bits a sample, so the blocks shrink and are not stored raw.
    expect(bytes.length).toBeLessThan(1.6 * grain.data.length);
    // From version 8 ffmpeg decodes to halves, and would round them if it were asked for floats.
    const halves = { ...grain, data: Uint16Array.from(grain.data, (value) => 0x3c00 + (value - 1) * 1024) };
    const hasHalves = ffmpeg(new Uint8Array(), '-pix_fmts').includes('grayf16le');
    const decoded = decodeByFfmpeg(bytes, 'exr', hasHalves ? 'grayf16le' : 'grayf32le');
    expect(decoded.equals(rawBytes(hasHalves ? halves : grain))).toBe(true);
  });

  // The lossy methods are meant to stay within about a percent on smooth pictures.
  test.each([
    ['zip', 0],
    ['piz', 0],
    ['pxr24', 0],
    ['b44', 0.02],
    ['b44a', 0.02],
    ['dwaa', 0.03],
    ['dwab', 0.03],
  ] as const)('halves compressed with %s read back within %f', async (compression, tolerance) => {
    const bytes = await encodeImage(image, 'exr', { compression, half: true });
    expect(bytes.length).toBeLessThan(image.data.length);
    expect(maxDifference((await readImage(bytes)).data, image.data)).toBeLessThanOrEqual(tolerance);
  });
});
