import { runJob } from '../../lib/core/job';
import { emulateEvents, emulateImu, emulateRgb, emulateSpad } from '../../lib/sim';
import { makeImage, noiseImage } from '../support/images';
import { instructionSets, withSimd, withThreads } from '../support/runtime';
import { collect, flat, flatLight, hash, moments, sampleSet, toLinear } from './support';

test.each(instructionSets)("the generator gives Random123's known answer for Threefry-4x32-20 on %s", async (simd) => {
  const words = await withSimd(simd, () => runJob('randomWords', { seed: 0, frame: 0 }, {}));
  expect([0, 16, 32, 48].map((i) => words[i])).toEqual([0x9c6ca96a, 0xe17eae66, 0xfc10ecd4, 0x5256a7d8]);
});

/** Pearson's statistic in standard deviations above its mean. `step(k)` is the chance of k over that of k − 1. */
function misfit(counts: ArrayLike<number>, mean: number, step: (k: number) => number) {
  const [mode, reach] = [Math.floor(mean), Math.ceil(8 * Math.sqrt(mean)) + 12];
  const weights = new Map([[mode, 1]]);
  for (let k = mode + 1; k <= mode + reach; k++) weights.set(k, weights.get(k - 1)! * step(k));
  for (let k = mode; k > Math.max(0, mode - reach); k--) weights.set(k - 1, weights.get(k)! / step(k));
  const scale = counts.length / [...weights.values()].reduce((a, b) => a + b);
  const seen = new Map<number, number>();
  for (let i = 0; i < counts.length; i++) seen.set(counts[i], (seen.get(counts[i]) ?? 0) + 1);
  expect([...seen.keys()].filter((k) => !weights.get(k))).toEqual([]);

  const bins = [{ expected: 0, observed: 0 }];
  for (const [k, weight] of [...weights].sort(([a], [b]) => a - b)) {
    if (bins.at(-1)!.expected > 20 && weight * scale > 2) bins.push({ expected: 0, observed: 0 });
    bins.at(-1)!.expected += weight * scale;
    bins.at(-1)!.observed += seen.get(k) ?? 0;
  }
  const statistic = bins.reduce((sum, { expected, observed }) => sum + (observed - expected) ** 2 / expected, 0);
  return (statistic - (bins.length - 1)) / Math.sqrt(2 * (bins.length - 1));
}

async function electrons(mean: number, readoutStd = 0) {
  const options = { fluxGain: mean, readoutStd, adcBitdepth: 16, depth: 'float32' } as const;
  const [{ data }] = await collect(emulateRgb([flatLight(1, 512, 512)], options));
  return Float64Array.from(data, (v) => Math.round(toLinear(v) * 65535));
}

// The means lie either side of 10, where the method changes. Five deviations are passed by chance once in thousands.
test.each([0.02, 1, 9.99, 10, 10.7, 47.3, 884.2, 50000])('shot noise is Poisson at a mean of %d', async (mean) => {
  expect(misfit(await electrons(mean), mean, (k) => mean / k)).toBeLessThan(5);
});

test('that measure tells a mean that is 1% off', async () => {
  expect(misfit(await electrons(10.1), 10, (k) => 10 / k)).toBeGreaterThan(5);
});

test.each([
  [2, 0.5],
  [19, 0.7],
  [20, 0.7],
  [25, 0.6],
  [255, 0.01],
  [255, 5],
  [1023, 0.5],
  [65535, 3],
  [2 ** 24, 1e-3],
  [2 ** 40, 1e-10],
])('%d bitplanes at a flux of %d are binomial', async (bitplanes, fluxGain) => {
  const [{ data }] = await collect(emulateSpad([flatLight(1, 512, 512)], { bitplanes, fluxGain }));
  const step = (k: number) => (Math.max(0, bitplanes - k + 1) / k) * Math.expm1(fluxGain);
  expect(misfit(data, bitplanes * -Math.expm1(-fluxGain), step)).toBeLessThan(5);
});

test('read noise has the tails of a normal distribution', async () => {
  const [{ data }] = await collect(
    emulateRgb([flatLight(1, 512, 512)], {
      fluxGain: 1e6,
      fwc: 30000,
      readoutStd: 1000,
      adcBitdepth: 16,
      depth: 'float32',
    }),
  );
  const scores = Float64Array.from(data, (v) => (toLinear(v) * 65535 - 30000) / 1000);
  for (const [limit, chance] of [
    [1, 0.158655],
    [2, 0.02275],
    [3, 0.00135],
  ]) {
    for (const sign of [1, -1]) {
      const expected = chance * scores.length;
      expect(Math.abs(scores.filter((z) => sign * z > limit).length - expected)).toBeLessThan(5 * Math.sqrt(expected));
    }
  }
});

test('darkness gives no photons, and a blinding light gives every one', async () => {
  for (const bitplanes of [1, 7, 1000]) {
    const frames = await collect(
      emulateSpad(
        [0, -1, NaN, 100, Infinity].map((v) => flatLight(v, 70, 9)),
        { bitplanes },
      ),
    );
    expect(frames.map(({ data }) => [...new Set(data)])).toEqual([[0], [0], [0], [bitplanes], [bitplanes]]);
  }
});

test('noise is independent between channels, neighbours, frames and seeds', async () => {
  const run = (seed: number, bitplanes: number) =>
    collect(emulateSpad(Array(2).fill(flat(200, 600, 40, 3)), { seed, bitplanes }));
  for (const bitplanes of [1, 100]) {
    const [{ data }, next] = await run(1, bitplanes);
    const { mean, variance } = moments(data);
    const others = [...[1, 3, 512 * 3, 600 * 3].map((shift) => data.subarray(shift)), next.data];
    for (const other of [...others, (await run(2, bitplanes))[0].data, (await run(2 ** 32 + 1, bitplanes))[0].data]) {
      const correlation = moments(Float64Array.from(other, (v, i) => (v - mean) * (data[i] - mean))).mean / variance;
      expect(Math.abs(correlation)).toBeLessThan(5 / Math.sqrt(other.length));
    }
  }
});

test('a seed gives the same bytes on every instruction set and at any thread count', async () => {
  const ramp = makeImage(531, 70, 3, 'float32', (x, y, c) => ((x + 9 * c) / 400) ** 3 * (y % 7));
  const frames = [noiseImage(531, 70, 3, 'uint8'), noiseImage(531, 70, 3, 'uint16', 2), ramp];
  const run = async () => {
    const images = [
      ...(await collect(emulateSpad(frames))),
      ...(await collect(emulateSpad(frames, { bitplanes: 90, forceGray: true }))),
      ...(await collect(emulateRgb(frames, { chunkSize: 1, fluxGain: 300, depth: 'uint16' }))),
      ...(await collect(emulateRgb(frames, { mosaic: true }))),
    ];
    const events = await collect(emulateEvents(frames, { fps: 300 }));
    const columns = events.flatMap(({ t, x, y, p }) => [t, x, y, p]);
    return [...[...images.map(({ data }) => data), ...columns].map(hash), await emulateImu(sampleSet('frames_json'))];
  };
  const expected = await withThreads(1, run);
  for (const simd of instructionSets) expect(await withSimd(simd, () => withThreads(3, run))).toEqual(expected);
});
