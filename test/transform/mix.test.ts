import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { applyTransform, bakeTransform, convertImage, exportTransform, invert, type Transform } from '../../lib';
import { useFolders } from '../support/files';
import { maxDifference, noiseImage } from '../support/images';
import { instructionSets, withSimd } from '../support/runtime';
import { colorThrough, gainCube, near, oracle } from './support';

const newFolder = useFolders();
const grade: Transform = { type: 'cdl', slope: [1.2, 1, 0.7], power: 1.4, saturation: 0.6 };
const square: Transform = { type: 'exponent', value: 2 };
const mix = (transform: Transform | Transform[], amount: number): Transform => ({ type: 'mix', transform, amount });
const image = noiseImage(67, 9, 4, 'float32');

test.each(instructionSets)('on %s, a mix lies between the input and what OpenColorIO gives', async (simd) => {
  const { data: full } = await oracle(image, grade);
  const expected = Array.from(image.data, (x, i) => x + 0.6 * (full[i] - x));
  const { data } = await withSimd(simd, () => applyTransform(image, JSON.parse(JSON.stringify(mix(grade, 0.6)))));
  expect(maxDifference(data, expected)).toBeLessThan(1e-5);
  expect(data.filter((_, i) => i % 4 === 3)).toEqual(image.data.filter((_, i) => i % 4 === 3));
});

test('mixes nest in each other, in lists and in the stages of a display', async () => {
  expect(await colorThrough(mix([mix(square, 0.5), square], 0.5), [0.5])).toEqual(near([(0.5 + 0.375 ** 2) / 2]));
  const shown = { type: 'display', src: 'sRGB', displayCC: mix(square, 0.5) } as const;
  expect(await colorThrough(shown, [0.5])).toEqual(near([0.375]));
});

test('nothing merges or cancels across the ends of a mix', async () => {
  const double: Transform = { type: 'cdl', slope: 2 };
  expect(await colorThrough([invert(double), mix(double, 0.5), mix(invert(double), 0.5)], [1])).toEqual(near([0.5625]));
});

test('files, inline LUTs and colour spaces work inside it, and an edited file is noticed', async () => {
  const src = join(newFolder(), 'look.cube');
  for (const gain of [0.5, 0.25]) {
    writeFileSync(src, gainCube([gain, gain, gain]));
    expect(await colorThrough(mix({ type: 'file', src }, 0.5), [1])).toEqual(near([(1 + gain) / 2]));
  }
  expect(await colorThrough(mix({ type: 'lut1d', values: [1, 0], channels: 1 }, 0.25), [1])).toEqual(near([0.75]));
  expect(await colorThrough(mix({ type: 'colorSpace', src: 'sRGB', dst: 'linear' }, 0.5), [0.5])).toEqual(
    near([(0.5 + 0.214041) / 2]),
  );
});

test.each([grade, square])('8-bit input gives what float input does, for a mix of $type', async (inner) => {
  const bytes = noiseImage(64, 64, 3, 'uint8');
  const floats = await convertImage(bytes, { depth: 'float32' });
  const twice = mix([inner, inner], 0.3);
  expect((await applyTransform(bytes, twice)).data).toEqual(
    (await applyTransform(floats, twice, { depth: 'uint8' })).data,
  );
});

test('amounts of 0 and 1 are exact, and can be inverted and exported', async () => {
  expect((await applyTransform(image, mix(grade, 0))).data).toEqual(image.data);
  expect(await applyTransform(image, invert(mix(grade, 1)))).toEqual(await applyTransform(image, invert(grade)));
  expect(await exportTransform(mix(grade, 1), 'clf')).toContain('<ASC_CDL');
});

test('any other amount refuses an inverse, CLF, CTF and the CPU processor of OpenColorIO', async () => {
  const refusal = (pattern: RegExp) => ({ code: 'ERR_UNSUPPORTED_TRANSFORM', message: expect.stringMatching(pattern) });
  const half = mix(grade, 0.5);
  for (const inverse of [invert(half), invert([square, half]), [half, invert(half)]])
    await expect(applyTransform(image, inverse)).rejects.toMatchObject(refusal(/mix has no exact inverse/));
  for (const format of ['clf', 'ctf'])
    await expect(exportTransform(half, format)).rejects.toMatchObject(refusal(/a mix; give a size/));
  await expect(oracle(image, half)).rejects.toMatchObject(refusal(/cannot run/));
  expect(await colorThrough(invert([invert(mix(square, 0.5))]), [0.5])).toEqual(near([0.375]));
});

test.each([
  ['cube', grade, {}],
  ['resolve_cube', square, {}],
  ['clf', grade, { size: 33 }],
  ['csp', grade, { shaper: invert(square) }],
  ['ctf', grade, { shaper: invert(square) }],
])('a bake to %s samples the mix itself', async (format, inner, options) => {
  const { error, text } = await bakeTransform(mix(inner, 0.5), format, options);
  expect(error.max).toBeLessThan(0.003);
  expect(text).not.toMatch(/surround|tristim-/i);
});

test('a mix can be a shaper', async () => {
  const src = join(newFolder(), 'shaped.ctf');
  writeFileSync(src, await exportTransform(grade, 'ctf', { shaper: mix({ type: 'cdl', slope: 0 }, 0.5) }));
  const color = [1.8, 0.9, 0.4];
  expect(await colorThrough({ type: 'file', src }, color)).toEqual(near(await colorThrough(grade, color), 2));
});

test.each([
  [{ type: 'mix', transform: grade }, /mix\.amount/],
  [{ type: 'mix', transform: grade, amount: 60 }, /mix\.amount must be/],
  [{ type: 'mix', amount: 0.5 }, /mix\.transform/],
])('a faulty mix is refused by the name of its field', async (transform, message) => {
  await expect(applyTransform(image, transform as Transform)).rejects.toThrow(message);
});
