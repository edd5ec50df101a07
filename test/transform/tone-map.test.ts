import { applyTransform, bakeTransform, exportTransform, invert, type Transform } from '../../lib';
import { maxDifference, maxScaledDifference, noiseImage, rowOf } from '../support/images';
import { instructionSets, withSimd } from '../support/runtime';
import { colorThrough, near, stepsOf } from './support';

const toneMap: Transform = { type: 'toneMap' };
const [m1, m2, c1, c2, c3] = [0.1593017578125, 78.84375, 0.8359375, 18.8515625, 18.6875];
const pq = (nits: number) => ((c1 + c2 * (nits / 1e4) ** m1) / (1 + c3 * (nits / 1e4) ** m1)) ** m2;
const nitsOf = (signal: number) => 1e4 * ((signal ** (1 / m2) - c1) / (c2 - c3 * signal ** (1 / m2))) ** (1 / m1);

/** As ITU-R BT.2408 writes it in annex 5, with black at 0. */
function eetf(nits: number, peak: number, target: number) {
  const e = Math.min(pq(nits) / pq(peak), 1);
  const maxLum = pq(target) / pq(peak);
  const ks = 1.5 * maxLum - 0.5;
  if (e < ks) return nits;
  const t = (e - ks) / (1 - ks);
  const p =
    (2 * t ** 3 - 3 * t ** 2 + 1) * ks + (t ** 3 - 2 * t ** 2 + t) * (1 - ks) + (3 * t ** 2 - 2 * t ** 3) * maxLum;
  return nitsOf(p * pq(peak));
}

describe.each(instructionSets)('on %s', (simd) => {
  test.each([
    [1000, 203],
    [10000, 48],
    [4000, 1000],
    [204, 203],
  ])(
    'from %d to %d nits, the largest channel follows the EETF and the others keep their ratios',
    async (peak, targetPeak) => {
      const levels = Array.from({ length: 999 }, (_, i) => 2 ** (i / 60 - 10));
      const colorOf = (level: number) => [level / 2, level, level / 10];
      const image = rowOf(levels.map(colorOf));
      const { data } = await withSimd(simd, () => applyTransform(image, { type: 'toneMap', peak, targetPeak }));
      const expected = levels.flatMap((level) => colorOf(eetf(203 * level, peak, targetPeak) / 203));
      // A few roundings of a float.
      expect(maxScaledDifference(data, expected)).toBeLessThan(2e-6);
    },
  );

  test('any input lands within 0–1', async () => {
    const values = [NaN, Infinity, -Infinity, 3e38, -3e38, 0, 1e-40, -1e-40, 0.5, 4.92, -1];
    const image = rowOf(values.flatMap((r) => values.flatMap((g) => values.map((b) => [r, g, b]))));
    const { data } = await withSimd(simd, () => applyTransform(image, toneMap));
    expect(data.filter((value) => !(value >= 0 && value <= 1))).toHaveLength(0);
  });
});

test('midtones and alpha are unchanged, and so are highlights when the target is as bright', async () => {
  const noise = noiseImage(40, 3, 4, 'float32');
  const midtones = { ...noise, data: noise.data.map((x, i) => (i % 4 === 3 ? 3 * x : 0.43 * x)) };
  expect((await applyTransform(midtones, toneMap)).data).toEqual(midtones.data);
  expect(await colorThrough({ type: 'toneMap', peak: 203 }, [3, 1, 0.5])).toEqual([3, 1, 0.5]);
});

test('a colour outside the gamut keeps its luminance and hue, with no jump at the edge', async () => {
  const luminance = ([r, g, b]: number[]) => 0.2126 * r + 0.7152 * g + 0.0722 * b;
  const hue = ([r, g, b]: number[]) => Math.atan2(Math.sqrt(3) * (g - b), 2 * r - g - b);
  const green = [-0.15, 0.3, -0.03];
  const mapped = await colorThrough(toneMap, green);
  expect([Math.min(...mapped), luminance(mapped), hue(mapped)]).toEqual(near([0, luminance(green), hue(green)]));
  expect(maxDifference(await colorThrough(toneMap, [-1e-6, 0.3, 0.1]), [0, 0.3, 0.1])).toBeLessThan(2e-6);
});

test.each(['Rec.2100 PQ', 'Rec.2100 HLG'])('%s to sRGB runs on our kernels, and bakes', async (src) => {
  const toSdr: Transform[] = [
    { type: 'colorSpace', src, dst: 'linear' },
    toneMap,
    { type: 'colorSpace', src: 'linear', dst: 'sRGB' },
  ];
  expect(await stepsOf(toSdr)).not.toContain('opencolorio');
  expect((await bakeTransform(toSdr, 'cube')).error.mean).toBeLessThan(1 / 255);
});

test('an inverse, a lossless export and an impossible peak are refused by name', async () => {
  await expect(colorThrough(invert(toneMap), [1])).rejects.toThrow('toneMap has no inverse');
  await expect(exportTransform(toneMap, 'ctf')).rejects.toThrow('a toneMap; give a size');
  await expect(colorThrough({ type: 'toneMap', peak: 0 }, [1])).rejects.toThrow('toneMap.peak');
});
