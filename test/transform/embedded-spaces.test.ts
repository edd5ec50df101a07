import { applyTransform, invert, loadConfig } from '../../lib';
import { maxDifference, rowOf } from '../support/images';
import { instructionSets, withSimd } from '../support/runtime';
import { colorThrough, near } from './support';

const convert = (src: string, dst: string, color: number[]) => colorThrough({ type: 'colorSpace', src, dst }, color);
const gray = (value: number) => [value, value, value];

// The matrices are those of CSS Color 4.
test.each([
  ['Adobe RGB', 563 / 256, [1.39836, 0, 0], [-0.39836, 1, -0.04293]],
  ['ProPhoto RGB', 1.8, [2.03438, -0.22883, -0.00856], [-0.72764, 1.23174, -0.15327]],
])('%s has its published primaries and gamma', async (name, gamma, red, green) => {
  expect(await convert(name, 'linear', [1, 0, 0])).toEqual(near(red, 3));
  expect(await convert(name, 'linear', [0, 1, 0])).toEqual(near(green, 3));
  expect(await convert(name, 'linear', gray(0.5))).toEqual(near(gray(0.5 ** gamma)));
});

// Signal levels from ITU-R BT.2408, table 1.
test.each([
  ['Rec.2100 PQ', 203, 0.5807],
  ['Rec.2100 PQ', 26, 0.38],
  ['Rec.2100 PQ', 1000, 0.7518],
  ['Rec.2100 HLG', 203, 0.7499],
  ['Rec.2100 HLG', 26, 0.3785],
  ['Rec.2100 HLG', 1000, 1],
])('in %s, %d nits is a signal of %d', async (name, nits, signal) => {
  const encoded = await convert('linear', name, gray(nits / 203));
  expect(encoded).toEqual(near(gray(signal), 3));
  expect(await convert(name, 'linear', encoded)).toEqual(near(gray(nits / 203), 3));
  expect((await loadConfig()).colorSpace(name).encoding).toBe('hdr-video');
});

test("HLG's system gamma works on luminance, so a pure red is dimmer than white's red", async () => {
  const red = (1000 / 203) * 0.2627 ** 0.2;
  expect(await convert('Rec.2100 HLG', 'Linear Rec.2020', [1, 0, 0])).toEqual(near([red, 0, 0], 3));
});

describe.each(instructionSets)('on %s', (simd) => {
  const signals = Array.from({ length: 219 }, (_, i) => (i + 1) / 200);
  const root = (signal: number) => signal ** (32 / 2523);
  const pqNits = (signal: number) =>
    1e4 * ((root(signal) - 0.8359375) / (18.8515625 - 18.6875 * root(signal))) ** (16384 / 2610);
  const hlgScene = (signal: number) =>
    signal < 0.5 ? signal ** 2 / 3 : (Math.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;

  test.each([
    ['Rec.2100 PQ', pqNits],
    ['Rec.2100 HLG', (signal: number) => 1000 * hlgScene(signal) ** 1.2],
  ])('%s follows BT.2100 from the shadows to super-white, and back', (name, nitsOf) =>
    withSimd(simd, async () => {
      const image = rowOf(signals.map(gray));
      const decode = { type: 'colorSpace', src: name, dst: 'Linear Rec.2020' } as const;
      const light = await applyTransform(image, decode);
      const ratios = signals.map((signal, i) => (203 * light.data[3 * i]) / nitsOf(signal));
      expect(maxDifference(ratios, Array(signals.length).fill(1))).toBeLessThan(1e-4);
      expect(maxDifference((await applyTransform(light, invert(decode))).data, image.data)).toBeLessThan(1e-4);
    }),
  );
});
