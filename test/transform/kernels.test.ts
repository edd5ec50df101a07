import { applyTransform, clearCaches, convertImage, createProcessor, type Transform } from '../../lib';
import { CHANNELS, DEPTHS } from '../../lib/core/image';
import { makeImage, maxDifference, maxScaledDifference, noiseImage, rowOf, seededRandom } from '../support/images';
import { instructionSets, withSimd } from '../support/runtime';
import { oracle, stepsOf } from './support';

function generators(random: () => number) {
  const between = (low: number, high: number) => low + (high - low) * random();
  const several = (count: number, low: number, high: number) => Array.from({ length: count }, () => between(low, high));
  const pick = <T>(...choices: T[]) => choices[Math.floor(random() * choices.length)];
  const direction = () => pick('forward', 'inverse');
  const rising = (count: number) => Array.from({ length: count }, (_, i) => (i + between(0, 0.6)) / count);
  const logAffine = () => ({
    base: pick(2, 10, Math.E),
    logSideSlope: several(3, 0.3, 0.5),
    logSideOffset: several(3, 0.5, 0.7),
    linSideSlope: several(3, 1, 3),
    linSideOffset: several(3, 0.05, 0.1),
  });
  return {
    matrix: () => ({
      type: 'matrix',
      matrix: several(9, -0.2, 0.2).map((value, i) => value + Number(i % 4 === 0)),
      offset: several(3, -0.1, 0.1),
      direction: direction(),
    }),
    alphaMatrix: () => ({
      type: 'matrix',
      matrix: several(16, -0.1, 0.1).map((value, i) => value + Number(i % 5 === 0)),
      offset: several(4, -0.1, 0.1),
    }),
    range: () => ({
      type: 'range',
      ...pick<object>(
        { minIn: 0.1, maxIn: 0.9, minOut: -0.1, maxOut: 1.2 },
        { minIn: 0.1, minOut: 0.1 },
        { maxIn: 0.8, maxOut: 0.8 },
      ),
      direction: direction(),
    }),
    exponent: () => ({
      type: 'exponent',
      value: several(4, 0.6, 2.2),
      negativeStyle: pick('clamp', 'mirror', 'passThru'),
      direction: direction(),
    }),
    exponentWithLinear: () => ({
      type: 'exponentWithLinear',
      gamma: several(4, 1.5, 3),
      offset: several(4, 0.05, 0.2),
      negativeStyle: pick('linear', 'mirror'),
      direction: direction(),
    }),
    logCamera: () => ({
      type: 'logCamera',
      ...logAffine(),
      linSideBreak: several(3, 0.01, 0.1),
      direction: direction(),
    }),
    cdl: () => ({
      type: 'cdl',
      slope: several(3, 0.7, 1.3),
      offset: several(3, -0.1, 0.1),
      power: several(3, 0.7, 1.4),
      saturation: between(0.6, 1.4),
      style: pick('asc', 'noClamp'),
      direction: direction(),
    }),
    lut1d: () => ({ type: 'lut1d', values: rising(3 * pick(2, 5, 64)) }),
    lut3d: () => ({
      type: 'lut3d',
      values: several(3 * pick(2, 3, 5) ** 3, -0.1, 1.1),
      interpolation: pick('linear', 'tetrahedral'),
    }),
    // The rest are too steep somewhere to follow another operation's rounding, so they are only tested alone.
    log: () => ({ type: 'log', base: pick(2, 10, 0.5), direction: direction() }),
    logAffine: () => ({ type: 'logAffine', ...logAffine(), direction: direction() }),
    halfDomain: () => ({
      type: 'lut1d',
      values: Array.from({ length: 65536 }, (_, i) => Math.sin(i / 3000)),
      channels: 1,
      halfDomain: true,
    }),
    spline: () => ({
      type: 'gradingRgbCurve',
      [pick('red', 'green', 'blue', 'master')]: {
        points: ((ys) => rising(ys.length).map((x, i) => [x, ys[i]]))(rising(pick(2, 4, 7, 12, 20))),
      },
    }),
    glow: () => ({ type: 'fixedFunction', style: pick('ACES_Glow03', 'ACES_Glow10') }),
    redModifier: () => ({ type: 'fixedFunction', style: 'ACES_RedMod10' }),
    darkToDim: () => ({ type: 'fixedFunction', style: 'ACES_DarkToDim10', direction: direction() }),
    surround: () => ({
      type: 'fixedFunction',
      style: 'REC2100_Surround',
      params: [between(0.7, 1.3)],
      direction: direction(),
    }),
    gamutCompression: () => ({ type: 'builtin', style: 'ACES-LMT - ACES 1.3 Reference Gamut Compression' }),
  } as Record<string, () => Transform>;
}

const KINDS = Object.keys(generators(Math.random));
const CHAINABLE = KINDS.slice(0, KINDS.indexOf('log'));

function wideImage(width: number, seed: number) {
  const random = seededRandom(seed);
  return makeImage(width, 3, 4, 'float32', () => -0.2 + 1.6 * random());
}

describe.each(instructionSets)('on %s', (simd) => {
  // A few units in the last place, in each of a logarithm and an exponential.
  test.each(KINDS)('the %s kernel is within 2e-5 of OpenColorIO', (kind) =>
    withSimd(simd, async () => {
      let lowered = 0;
      for (let seed = 1; seed <= (kind === 'halfDomain' ? 1 : 8); seed++) {
        const transform = generators(seededRandom(seed))[kind]();
        const image = wideImage(173 + seed, seed);
        if (!(await stepsOf(transform)).includes('opencolorio')) lowered++;
        expect(
          maxScaledDifference((await applyTransform(image, transform)).data, (await oracle(image, transform)).data),
        ).toBeLessThan(2e-5);
      }
      expect(lowered).toBeGreaterThanOrEqual(kind === 'halfDomain' ? 1 : kind === 'spline' ? 6 : 8);
    }),
  );

  test('random chains are within 1e-4 of OpenColorIO at widths 1 to 67', () =>
    withSimd(simd, async () => {
      for (let width = 1; width <= 67; width++) {
        const random = seededRandom(1000 + width);
        const make = generators(random);
        const chain = Array.from({ length: 2 + (width % 4) }, () =>
          make[CHAINABLE[Math.floor(random() * CHAINABLE.length)]](),
        );
        const image = wideImage(width, width);
        const error = maxScaledDifference((await applyTransform(image, chain)).data, (await oracle(image, chain)).data);
        expect([width, error < 1e-4]).toEqual([width, true]);
      }
    }));

  test.each([
    ['sRGB', 'ACES 1.0 SDR'],
    ['PQ', 'ACES 1.1 HDR'],
  ])('the %s view %s runs wholly on our kernels, within 1e-4 over 24 stops', (display, view) =>
    withSimd(simd, async () => {
      const transform: Transform = { type: 'display', src: 'ACEScg', display, view };
      const random = seededRandom(5);
      const image = makeImage(2001, 2, 3, 'float32', (x) => 2 ** (-14 + (24 * x) / 2000) * (random() * 1.05 - 0.05));
      expect(await stepsOf(transform)).not.toContain('opencolorio');
      expect(
        maxDifference((await applyTransform(image, transform)).data, (await oracle(image, transform)).data),
      ).toBeLessThan(1e-4);
    }),
  );

  test('a half-domain LUT interpolates subnormals, and takes infinities, NaN and both zeros as OpenColorIO does', () =>
    withSimd(simd, async () => {
      const values = Array.from({ length: 65536 }, (_, i) => ((i & 0x7c00) === 0x7c00 && i & 0x3ff ? -5 : i / 1024));
      const transform: Transform = { type: 'lut1d', values, channels: 1, halfDomain: true };
      const image = rowOf(
        [0, -0, 3e-8, -9e-8, 4.5e-5, 6.2e-5, 1.0004, -2.7, 65504, 1e9, -1e9, NaN].map((value) => [value, value, value]),
      );
      expect(
        maxDifference((await applyTransform(image, transform)).data, (await oracle(image, transform)).data),
      ).toBeLessThan(1e-5);
    }));

  test('every depth and channel count converts by plain arithmetic, at widths that leave a tail', () =>
    withSimd(simd, async () => {
      for (const channels of CHANNELS) {
        for (const width of [1, 15, 16, 37, 531]) {
          const bytes = noiseImage(width, 1, channels, 'uint8', width);
          const words = await convertImage(bytes, { depth: 'uint16' });
          expect([...words.data]).toEqual([...bytes.data].map((value) => value * 257));
          const floats = await convertImage(words, { depth: 'float32' });
          expect(
            maxDifference(
              floats.data,
              [...bytes.data].map((value) => value / 255),
            ),
          ).toBeLessThan(2e-7);
          expect([...(await convertImage(floats, { depth: 'uint8' })).data]).toEqual([...bytes.data]);
        }
      }
    }));

  test('tables of code values give the same bits as the kernels', () =>
    withSimd(simd, async () => {
      const curves = await createProcessor([
        { type: 'exponent', value: [2.2, 1.5, 0.7, 1.3] },
        { type: 'lut1d', values: [0, 0.6, 1], channels: 1 },
      ]);
      for (const [from, width, channelCounts] of [
        ['uint8', 1031, CHANNELS],
        ['uint16', 262147, [3]],
      ] as const) {
        for (const channels of channelCounts) {
          const image = noiseImage(width, 1, channels, from);
          const floats = await convertImage(image, { depth: 'float32' });
          for (const depth of DEPTHS)
            expect(
              maxDifference((await curves.apply(image, { depth })).data, (await curves.apply(floats, { depth })).data),
            ).toBe(0);
        }
      }
    }));

  test.each([3, 4] as const)(
    'the table of colours gives the same bits as the kernels with %i channels, fresh, filled and in place',
    (channels) =>
      withSimd(simd, async () => {
        clearCaches();
        const view = await createProcessor({ type: 'display', src: 'sRGB', view: 'ACES 1.0 SDR' });
        const patch = noiseImage(1031, 3, channels, 'uint8');
        const repeated = ({ data }) => ({
          ...patch,
          height: 513,
          data: new Uint8Array(Buffer.concat(Array(171).fill(data))),
        });
        const wanted = Buffer.from(repeated(await view.apply(patch)).data);
        const image = repeated(patch);
        expect(wanted.equals((await view.apply(image)).data as Uint8Array)).toBe(true);
        expect(wanted.equals((await view.apply(image, { out: image })).data as Uint8Array)).toBe(true);
      }),
  );
});

test('a costly 8-bit transform that changes alpha still changes it on a large image', async () => {
  const transform: Transform[] = [
    { type: 'display', src: 'sRGB', view: 'ACES 1.0 SDR' },
    { type: 'matrix', offset: [0, 0, 0, 0.2] },
  ];
  const { data } = await applyTransform(
    { data: new Uint8Array(1024 * 512 * 4).fill(100), width: 1024, height: 512, channels: 4 },
    transform,
  );
  expect([data[3], data.at(-1)]).toEqual([151, 151]);
});

test('an operation without a kernel runs through OpenColorIO between ours', async () => {
  const chain: Transform[] = [
    { type: 'exponent', value: 2 },
    { type: 'fixedFunction', style: 'RGB_TO_HSV' },
    { type: 'range', minIn: 0.2, minOut: 0.2 },
  ];
  expect(await stepsOf(chain)).toEqual(expect.arrayContaining(['power', 'opencolorio', 'range']));
  const { data } = await applyTransform(rowOf([[0.5, 1, 0.5]]), chain);
  expect(maxDifference(data, [1 / 3, 0.75, 1])).toBeLessThan(1e-6);
});

(instructionSets.includes('avx2') ? test : test.skip)('a cap on the instruction set outlasts runtimeInfo', async () => {
  const image = noiseImage(64, 1, 3, 'float32');
  // Only AVX2 fuses each multiply and add, so its last bits differ.
  const bitsOn = (simd: string) =>
    withSimd(simd, () => applyTransform(image, { type: 'cdl', slope: 1.1, offset: 0.3 }));
  expect((await bitsOn('sse4')).data).not.toEqual((await bitsOn('avx2')).data);
});
