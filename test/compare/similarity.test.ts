import {
  convertImage,
  crossCorrelation,
  type Image,
  localCrossCorrelation,
  nrmseSimilarity,
  ssimSimilarity,
} from '../../lib';
import { depthOf, WHITE } from '../../lib/core/image';
import { makeImage, noiseImage } from '../support/images';
import { failure, instructionSets, withSimd } from '../support/runtime';
import { imageOf, vectorsOf } from './vectors';

const MEASURES = {
  nrmse_similarity: nrmseSimilarity,
  ssim_similarity: ssimSimilarity,
  cross_correlation: crossCorrelation,
  local_cross_correlation: localCrossCorrelation,
};

test.each(vectorsOf(...Object.keys(MEASURES)))(
  '$id holds on every instruction set, in bytes and in floats',
  async ({ fn, args, expect: wanted }) => {
    const a = await imageOf(args.image_1 ?? args.signal_template);
    const b = await imageOf(args.image_2 ?? args.signal_source);
    const norm =
      args.norm_mode &&
      ({ 'Min max': 'min-max', 'Average norm': 'average' }[args.norm_mode as string] ?? args.norm_mode);
    const options = {
      norm,
      windowSize: args.window_size,
      columns: args.horizontal_interval,
      rows: args.vertical_interval,
    };
    const measure = MEASURES[fn as keyof typeof MEASURES];
    if (wanted.error) return expect(measure(a, b, options)).rejects.toHaveProperty('code');
    const floats = await convertImage(b, { depth: 'float32', channels: (b.channels + 1) as 2 | 4 });
    for (const simd of instructionSets) {
      for (const other of [b, floats]) {
        const score = await withSimd(simd, () => measure(a, other, options));
        expect(Math.abs(score - wanted.result.value)).toBeLessThanOrEqual(wanted.result.abs);
      }
    }
  },
);

/** Wang's formula, window by window. */
function plainSsim(a: Image, b: Image, size: number) {
  const { width, height, channels } = a;
  const [n, white] = [size * size, WHITE[depthOf(a)]];
  let [total, count] = [0, 0];
  for (let y = 0; y + size <= height; y++) {
    for (let i = 0; i < (width - size + 1) * channels; i++, count++) {
      let [x1, x2, squares, product] = [0, 0, 0, 0];
      for (let k = 0; k < n; k++) {
        const at = ((y + Math.floor(k / size)) * width + (k % size)) * channels + i;
        const p = a.data[at] / white;
        const q = b.data[at] / white;
        x1 += p / n;
        x2 += q / n;
        squares += p * p + q * q;
        product += p * q;
      }
      const means = x1 * x1 + x2 * x2;
      total +=
        ((2 * x1 * x2 + 1e-4) * ((2 * (product - n * x1 * x2)) / (n - 1) + 9e-4)) /
        ((means + 1e-4) * ((squares - n * means) / (n - 1) + 9e-4));
    }
  }
  return total / count;
}

test('SSIM follows its formula across strips and bands, and at the extremes of 8 bits', async () => {
  const checks = (phase: number) => makeImage(30, 14, 3, 'uint8', (x, y) => (x + y + phase) % 2);
  const flat = (level: number) => makeImage(30, 14, 3, 'uint8', () => level);
  const pairs: [Image, Image, number][] = [
    [noiseImage(987, 9, 3, 'uint8', 1), noiseImage(987, 9, 3, 'uint8', 2), 7],
    [noiseImage(530, 35, 1, 'uint16', 1), noiseImage(530, 35, 1, 'uint16', 2), 3],
    ...[11, 13].flatMap((size): [Image, Image, number][] => [
      [checks(0), checks(1), size],
      [checks(0), checks(0), size],
      [flat(1), flat(1), size],
      [flat(0), flat(1), size],
    ]),
  ];
  for (const [a, b, windowSize] of pairs) {
    const expected = (1 + plainSsim(a, b, windowSize)) / 2;
    for (const simd of instructionSets)
      expect(await withSimd(simd, () => ssimSimilarity(a, b, { windowSize }))).toBeCloseTo(expected, 6);
  }
});

test('pixels that are transparent or not finite in either image are left out', async () => {
  const wave = (phase: number) => (x: number, y: number, c: number) =>
    c === 3 ? 1 : 0.5 + 0.3 * Math.sin(x * y + c + phase);
  const [a, b] = [makeImage(20, 12, 3, 'float32', wave(0)), makeImage(20, 12, 3, 'float32', wave(0.5))];
  const hidden = makeImage(20, 16, 4, 'float32', (x, y, c) => (y < 12 ? wave(0)(x, y, c) : Number(c < 3 || y > 13)));
  const broken = makeImage(20, 16, 3, 'float32', (x, y, c) => (y > 13 ? NaN : wave(0.5)(x, y, c)));
  for (const measure of [nrmseSimilarity, ssimSimilarity, crossCorrelation])
    expect(await measure(hidden, broken)).toBeCloseTo(await measure(a, b), 10);
  await expect(
    nrmseSimilarity(
      a,
      makeImage(20, 12, 4, 'uint8', () => 0),
    ),
  ).rejects.toEqual(failure('ERR_NO_PIXELS'));
  await expect(nrmseSimilarity(a, noiseImage(20, 12, 1, 'uint8'))).rejects.toEqual(failure('ERR_IMAGE_CHANNELS'));
});
