import { convertImage, type Image, matchColors } from '../../lib';
import { makeImage, maxDifference, noiseImage, seededRandom } from '../support/images';
import { instructionSets, withSimd } from '../support/runtime';
import { photo } from './vectors';

/** The RMS gap between the quantiles of two pictures along random directions of RGB, in 8-bit code values. */
function slicedDistance(a: Image, b: Image) {
  const random = seededRandom(5);
  let sum = 0;
  for (let slice = 0; slice < 12; slice++) {
    const way = [random() - 0.5, random() - 0.5, random() - 0.5];
    const [x, y, z] = way.map((part) => part / Math.hypot(...way));
    const [ours, theirs] = [a, b].map(({ data }) =>
      new Float32Array(data.length / 9)
        .map((_, i) => x * data[9 * i] + y * data[9 * i + 1] + z * data[9 * i + 2])
        .sort(),
    );
    for (let q = 0.005; q < 1; q += 0.01)
      sum += (ours[Math.floor(q * ours.length)] - theirs[Math.floor(q * theirs.length)]) ** 2;
  }
  return Math.sqrt(sum / 1200);
}

describe('idt', () => {
  test.each([
    ['chelsea.png', 'coffee.png'],
    ['coffee.png', 'rocket.png'],
  ])('brings the colours of %s at least twice as close to %s as hm-mkl-hm does', async (from, to) => {
    const [source, reference] = [await photo(from), await photo(to)];
    const distanceBy = async (method: 'idt' | 'hm-mkl-hm') =>
      slicedDistance(await matchColors(source, reference, { method }), reference);
    expect(await distanceBy('idt')).toBeLessThan((await distanceBy('hm-mkl-hm')) / 2);
  });

  test('leaves a picture as it is when matched to itself', async () => {
    const chelsea = await photo('chelsea.png');
    expect(maxDifference((await matchColors(chelsea, chelsea, { method: 'idt' })).data, chelsea.data)).toBe(0);
  });

  test('follows its seed', async () => {
    const run = async (seed: number) =>
      (await matchColors(noiseImage(40, 30, 3, 'uint8'), await photo('rocket.png'), { method: 'idt', seed })).data;
    expect(maxDifference(await run(1), await run(1))).toBe(0);
    expect(maxDifference(await run(1), await run(2))).toBeGreaterThan(0);
  });
});

describe('regrain', () => {
  const stretch = { solver: () => [3, 0, 0, 0, 3, 0, 0, 0, 3] };

  test.each(instructionSets)('reaches the minimum of its energy on %s', async (name) => {
    const [width, height] = [37, 21];
    const random = seededRandom(2);
    const source = makeImage(
      width,
      height,
      3,
      'float32',
      (x, y, c) => (x > 20 ? 0.6 : 0.3) + (y * c) / 200 + random() * (y > 9 ? 0.04 : 0.01),
    );
    const { data } = source;
    const plain = (await matchColors(source, source, stretch)).data;

    // Gauss-Seidel on the same equations, run until nothing moves.
    const gradients = Float64Array.from({ length: width * height }, (_, i) => {
      const others = [(i + 1) % width ? i + 1 : i, i + width < width * height ? i + width : i];
      return (
        Math.hypot(...others.flatMap((j) => [0, 1, 2].map((c) => data[3 * j + c] - data[3 * i + c]))) / Math.sqrt(3)
      );
    });
    const smoothness = gradients.map((gradient) => 30 / (1 + 10 * gradient));
    const change = new Float64Array(width * height);
    for (let sweep = 0; sweep < 150; sweep++) {
      for (let i = 0; i < change.length; i++) {
        let weight = Math.min(gradients[i] * 51, 1);
        let sum = weight * (plain[3 * i + 1] - data[3 * i + 1]);
        for (const j of [i % width ? i - 1 : -1, (i + 1) % width ? i + 1 : -1, i - width, i + width]) {
          if (j < 0 || j >= change.length) continue;
          weight += (smoothness[i] + smoothness[j]) / 2;
          sum += ((smoothness[i] + smoothness[j]) / 2) * change[j];
        }
        change[i] += 1.85 * (sum / weight - change[i]);
      }
    }
    const result = await withSimd(name, () => matchColors(source, source, { ...stretch, regrain: true }));
    const got = change.map((_, i) => result.data[3 * i + 1] - data[3 * i + 1]);
    expect(maxDifference(got, change)).toBeLessThan(1 / 255);
  });

  test.each([
    [240, 120],
    [1301, 801],
  ])("keeps the source's noise and the match's tones at %d×%d", async (width, height) => {
    const random = seededRandom(4);
    const source = makeImage(width, height, 3, 'uint8', (x) => 0.4 + (0.2 * x) / width + 0.04 * (random() - 0.5));
    const row = (image: Image) => Float64Array.from({ length: width }, (_, x) => image.data[(50 * width + x) * 3]);
    const noise = (values: Float64Array) => Math.hypot(...values.slice(1).map((value, x) => value - values[x]));
    const tone = (values: Float64Array) =>
      values.slice(0.8 * width, 0.9 * width).reduce((sum, value, _, all) => sum + value / all.length, 0);
    const [plain, regrained] = await Promise.all(
      [false, true].map(async (regrain) => row(await matchColors(source, source, { ...stretch, regrain }))),
    );
    expect(noise(plain) / noise(row(source))).toBeGreaterThan(2.9);
    expect(noise(regrained) / noise(row(source))).toBeLessThan(1.1);
    expect(Math.abs(tone(regrained) - tone(plain))).toBeLessThan(3);
  });

  test('still matches a flat picture', async () => {
    const flat = (level: number) => makeImage(50, 30, 3, 'uint8', () => level);
    const result = await matchColors(flat(0.2), await convertImage(flat(0.6), { depth: 'uint16' }), { regrain: true });
    expect(maxDifference(result.data, flat(0.6).data)).toBe(0);
  });
});
