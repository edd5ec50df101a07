import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { applyTransform, bakeTransform, exportTransform, invert, type Transform, type TransformInput } from '../../lib';
import { describeWithExternal, useFolders } from '../support/files';
import { maxDifference, noiseImage, rowOf, seededRandom } from '../support/images';
import { instructionSets, withSimd } from '../support/runtime';
import { colorThrough, cubeRows, externalFile, near } from './support';

const newFolder = useFolders();
const extrapolate = (transform: TransformInput): Transform => ({ type: 'extrapolate', transform });
const P3_RED = [1.093, -0.2267, -0.1501];
const HOT = [8, 4, 2];
const inside = noiseImage(67, 9, 4, 'float32');

function cube(size: number, map: (color: number[]) => number[]): Transform {
  const values = Array.from({ length: size ** 3 }, (_, i) =>
    map([Math.floor(i / size ** 2), Math.floor(i / size) % size, i % size].map((index) => index / (size - 1))),
  ).flat();
  return { type: 'lut3d', values, interpolation: 'tetrahedral' };
}

function curve(length: number, map: (x: number) => number): Transform {
  return { type: 'lut1d', channels: 1, values: Array.from({ length }, (_, i) => map(i / (length - 1))) };
}

function file(name: string, text: string): Transform {
  const src = join(newFolder(), name);
  writeFileSync(src, text);
  return { type: 'file', src };
}

const identityCube = cube(17, (color) => color);
const identityCurve = curve(16, (x) => x);
const look = cube(9, ([r, g, b]) => [r * r, (g + r * b) / 2, Math.sqrt(b)]);
const bend = curve(33, (x) => x * x);

describe.each(instructionSets)('on %s', (simd) => {
  test.each([
    ['3D', identityCube],
    ['1D', identityCurve],
    ['1D and 3D', [identityCurve, identityCube]],
    ['inverse 3D', invert(cube(2, (color) => color))],
  ])('an identity %s LUT keeps colours outside it', async (_name, lut) => {
    const image = rowOf([P3_RED, HOT, [0.2, 0.5, 0.7], [-3, 0.5, 1]]);
    const { data } = await withSimd(simd, () => applyTransform(image, extrapolate(lut)));
    expect(maxDifference(data, image.data)).toBeLessThan(1e-4);
  });

  test('NaN and infinity give no NaN, and spoil no other pixel', async () => {
    const image = rowOf([[NaN, 2, 0.5], [Infinity, -Infinity, 0.5], HOT]);
    const { data } = await withSimd(simd, () => applyTransform(image, extrapolate([bend, identityCube])));
    expect(Array.from(data).some(Number.isNaN)).toBe(false);
    expect(Array.from(data.slice(6))).toEqual(near([14.5625, 6.8125, 2.9375], 3));
  });
});

test.each([
  ['a 3D LUT', look],
  ['a shaper and a 3D LUT', [bend, look]],
  ['1D LUTs that the optimiser composes', [bend, curve(20, Math.sqrt), look]],
  ['a LUT and its inverse', [bend, invert(bend)]],
  ['an inverse 1D LUT', invert(bend)],
  ['a mix', { type: 'mix', transform: [bend, bend], amount: 0.4 } as Transform],
])('inside the domain, %s gives the same bits, whatever the neighbouring pixels', async (_name, transform) => {
  const image = { ...inside, data: inside.data.slice() };
  image.data.set(HOT);
  const [plain, extended] = await Promise.all([transform, extrapolate(transform)].map((t) => applyTransform(image, t)));
  expect(extended.data.slice(4)).toEqual(plain.data.slice(4));
  expect(extended.data[0]).toBeGreaterThan(plain.data[0] + 1);
});

test('a black-and-white LUT still gives grey', async () => {
  const gray = cube(17, ([r, g, b]) => Array(3).fill((0.2 * r + 0.7 * g + 0.1 * b) ** 1.2));
  for (const color of [P3_RED, HOT]) expect(new Set(await colorThrough(extrapolate(gray), color)).size).toBe(1);
});

test('a flat shoulder stays flat', async () => {
  const clip = (x: number) => Math.min(x, 0.9);
  for (const lut of [curve(33, clip), cube(33, (color) => color.map(clip))])
    expect(await colorThrough(extrapolate(lut), HOT)).toEqual(near([0.9, 0.9, 0.9]));
});

test('the result is continuous at the edge', async () => {
  const atEdge = await colorThrough(look, [1, 0, 0.4]);
  expect(await colorThrough(extrapolate(look), [1.00001, -0.00001, 0.4])).toEqual(near(atEdge, 4));
});

test('noise of a code value in a long LUT barely changes the slope', async () => {
  const random = seededRandom(3);
  const [red] = await colorThrough(extrapolate(curve(4096, (x) => x + (random() - 0.5) / 255)), HOT);
  expect(Math.abs(red - 8)).toBeLessThan((7 * 16 + 1) / 255);
});

test('the second of two 1D LUTs is continued where the first overshoots it', async () => {
  expect(await colorThrough(extrapolate([curve(2, (x) => 2 * x), curve(2, (x) => x / 4)]), [0.9])).toEqual(
    near([0.45]),
  );
});

test('the inverse continues from the ends of the values that a curve takes', async () => {
  const faded = extrapolate(curve(9, (x) => 0.25 + x / 2));
  expect(await colorThrough(invert(faded), [0, 0.5, 2], { optimization: 'lossless' })).toEqual(
    near([-0.5, 0.5, 3.5], 4),
  );
});

test('a domain is minded, in a .cube and as the range of a CLF', async () => {
  const header = ['LUT_3D_SIZE 2', 'DOMAIN_MIN -1 -1 -1', 'DOMAIN_MAX 3 3 3'];
  const wide = file('wide.cube', [...header, ...cubeRows([1, 1, 1])].join('\n'));
  const range: Transform = { type: 'range', minIn: -1, maxIn: 3, minOut: 0, maxOut: 1 };
  const clf = file('wide.clf', await exportTransform([range, cube(2, (color) => color)], 'clf'));
  for (const lut of [wide, clf]) {
    expect(await colorThrough(extrapolate(lut), [7, 2, -5])).toEqual(near([2, 0.75, -1], 4));
    expect(await colorThrough(invert(extrapolate(lut)), [2, 0.75, -1])).toEqual(near([7, 2, -5], 3));
  }
});

test('clamps that belong to no LUT stay, and so do LUTs outside the wrapper', async () => {
  const clamp: Transform = { type: 'range', maxIn: 5, maxOut: 5 };
  expect(await colorThrough(extrapolate([identityCube, clamp]), HOT)).toEqual(near([5, 4, 2], 4));
  expect(await colorThrough([extrapolate(identityCube), identityCube], HOT)).toEqual(near([1, 1, 1]));
});

test('it works inside a mix', async () => {
  const half = extrapolate(cube(2, (color) => color.map((x) => x / 2)));
  expect(await colorThrough({ type: 'mix', transform: half, amount: 0.5 }, HOT)).toEqual(near([6, 3, 1.5], 4));
});

test('a bake samples it, and CLF holds the inner transform with a warning', async () => {
  const boosted = [{ type: 'cdl', slope: 2 } as const, extrapolate(identityCube)];
  const { text, error } = await bakeTransform(boosted, 'cube', { size: 2 });
  expect(text).toMatch(/^2\.0+ 2\.0+ 2\.0+$/m);
  expect(error.max).toBeLessThan(1e-4);

  const onWarning = jest.fn();
  expect(await exportTransform(extrapolate(look), 'clf', { onWarning })).toBe(await exportTransform(look, 'clf'));
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining('clamp')]]);
});

describeWithExternal("other people's LUTs", () => {
  test('give the same bits for midtones in every format', async () => {
    const midtones = { ...inside, data: inside.data.map((x) => 0.3 + x / 6) };
    const names = readdirSync(externalFile('.')).filter((name) =>
      /\.(3dl|cube|csp|itx|spi[13]d|lut|vf|m3d)$/.test(name),
    );
    expect(names.length).toBeGreaterThan(10);
    for (const name of names) {
      const lut: Transform = { type: 'file', src: externalFile(name) };
      // This file's domain for green runs from 1 to 2.
      const lift: Transform = { type: 'matrix', offset: [0, Number(name === 'iridas_3d.cube'), 0] };
      const image = await applyTransform(midtones, lift);
      const [plain, extended] = await Promise.all([lut, extrapolate(lut)].map((t) => applyTransform(image, t)));
      expect([name, maxDifference(plain.data, extended.data)]).toEqual([name, 0]);
    }
  });
});
