import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  applyTransform,
  bakeTransform,
  createProcessor,
  exportTransform,
  invert,
  loadConfig,
  parseConfig,
  type Transform,
  validateConfig,
} from '../../lib';
import { ocioCatalog } from '../../lib/transform/catalog';
import { describeWithExternal, fixture, useFolders } from '../support/files';
import { maxDifference, noiseImage, rowOf } from '../support/images';
import { failure, instructionSets, withSimd } from '../support/runtime';
import { colorThrough, configText, externalFile, near, spaceText, stepsOf } from './support';

const newFolder = useFolders();
const read = (name: string) => JSON.parse(readFileSync(fixture('ocio', name), 'utf8'));
const { cases } = read('aces2.json');
const hard = read('aces2-hard.json');
const libraryHasIt = ocioCatalog().minorVersion >= 4;
const REC709 = [0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329];
const SDR: Transform = { type: 'builtin', style: 'ACES-OUTPUT - ACES2065-1_to_CIE-XYZ-D65 - SDR-100nit-REC709_2.0' };
const view: Transform = { type: 'display', src: 'ACEScct', view: 'ACES 2.0 SDR' };
const fixedFunction = (params: number[]): Transform => ({
  type: 'fixedFunction',
  style: 'ACES2_OutputTransform',
  params,
});

/** The largest error of any value, relative to its colour's largest expected value where that is above 1. */
async function errorOf({ transform, input, expected, config = undefined }) {
  const { data } = await applyTransform(rowOf(input), transform, { config: config && externalFile(config) });
  return Math.max(
    ...expected.map((color, i) => maxDifference(data.slice(3 * i, 3 * i + 3), color) / Math.max(1, ...color)),
  );
}

describe("PyOpenColorIO 2.5.1's pixels", () => {
  test.each(cases.filter(({ config }) => !config))('$name', async (entry) => {
    expect(await errorOf(entry)).toBeLessThanOrEqual(entry.tolerance);
  });

  test.each(instructionSets)('on %s, hard colours agree for any peak and primaries, and so does the inverse', (simd) =>
    withSimd(simd, async () => {
      // The tolerances are those of the built-ins' own vectors.
      for (const entry of hard.cases) expect(await errorOf({ ...entry, input: hard.input })).toBeLessThan(2e-4);
      expect(await errorOf(cases.find(({ transform }) => transform.direction === 'inverse'))).toBeLessThan(1e-3);
    }),
  );
});

describeWithExternal('the ACES 2.0 configs', () => {
  test.each(cases.filter(({ config }) => config))('$name', async (entry) => {
    expect(await errorOf(entry)).toBeLessThanOrEqual(entry.tolerance);
  });

  test.each(['cg', 'studio'])('all of the %s config builds', async (name) => {
    const config = await loadConfig(externalFile(`${name}-config-v4.0.0_aces-v2.0_ocio-v2.5.ocio`));
    expect(await validateConfig(config)).toEqual([]);
  });

  test.each([
    ['sRGB', 'SDR', 'sRGB - Display', 'SDR 100 nits (Rec.709)'],
    ['P3', 'SDR', 'Display P3 - Display', 'SDR 100 nits (P3 D65)'],
    ['PQ', 'HDR', 'Rec.2100-PQ - Display', 'HDR 1000 nits (Rec.2020)'],
    ['PQ', 'SDR', 'Rec.2100-PQ - Display', 'SDR 100 nits (Rec.709)'],
  ])("the embedded config's %s through ACES 2.0 %s is the Studio config's", async (display, name, ...theirs) => {
    const { input, expected } = cases.find((entry) => entry.name === `${theirs[0]} / ACES 2.0 - ${theirs[1]}`);
    const { data } = await applyTransform(rowOf(input), { ...view, src: 'ACEScg', display, view: `ACES 2.0 ${name}` });
    const visible = (values: ArrayLike<number>) => Array.from(values, (value) => Math.max(0, value));
    expect(maxDifference(visible(data), visible(expected.flat()))).toBeLessThan(1 / 1023);
  });
});

test('the embedded config has it without a warning, on our kernel, and keeps its default view', async () => {
  const config = await loadConfig();
  expect(config.warnings).toEqual([]);
  expect(config.views('HLG')).toEqual([
    'Standard',
    'ACES 1.0 SDR',
    'ACES 1.1 HDR',
    'ACES 2.0 SDR',
    'ACES 2.0 HDR',
    'Raw',
  ]);
  for (const transform of [view, invert(view)]) {
    expect(await stepsOf(transform)).toContain('aces2');
    expect(await stepsOf(transform)).not.toContain('opencolorio');
  }
});

test.each(instructionSets)('on %s, black stays black, and nothing gives NaN', (simd) =>
  withSimd(simd, async () => {
    const values = [0, -1, 1e-40, 1e-10, 0.18, 1, 65504, 3e38, Infinity, -Infinity, NaN];
    const image = rowOf(values.flatMap((r) => values.flatMap((g) => values.map((b) => [r, g, b]))));
    for (const transform of [SDR, invert(SDR), fixedFunction([100, ...REC709])]) {
      const { data } = await applyTransform(image, transform);
      expect(maxDifference(data.slice(0, 3), [0, 0, 0])).toBe(0);
      expect(data.filter((value) => !Number.isFinite(value))).toHaveLength(0);
    }
  }),
);

test("a pixel's result does not depend on its place, and alpha is untouched", async () => {
  const image = noiseImage(515, 1, 4, 'float32');
  const processor = await createProcessor(SDR);
  const { data } = await processor.apply(image);
  for (const at of [0, 4 * 77, 4 * 514]) {
    const color = Array.from(image.data.slice(at, at + 4));
    expect(Array.from(data.slice(at, at + 4))).toEqual([...processor.applyColor(color.slice(0, 3)), color[3]]);
  }
});

test('it cancels against its own inverse, and not against that of another peak', async () => {
  const [dim, bright] = [fixedFunction([100, ...REC709]), fixedFunction([1000, ...REC709])];
  expect(await stepsOf([dim, invert(dim)])).toEqual([]);
  expect(await stepsOf([dim, invert(bright)])).toEqual(['aces2', 'aces2']);
});

test('a config may name the fixed function, with other params in each place', async () => {
  const space = (nits: number, direction: string) =>
    spaceText(
      `${direction}${nits}`,
      `!<FixedFunctionTransform> {style: ACES2_OutputTransform, params: [${nits}, ${REC709.join(', ')}], direction: ${direction}}`,
    );
  const config = await parseConfig(configText(space(100, 'forward') + space(1000, 'inverse'), '', '2.4'));
  const to = (dst: string, gray: number) => colorThrough({ type: 'colorSpace', src: 'lin', dst }, [gray], { config });
  // The Academy gives 18% grey as 10.000 nits on a display of 100, and as 14.512 on one of 1000.
  expect(await to('forward100', 0.18)).toEqual(near([0.1], 4));
  expect(await to('inverse1000', 0.14512)).toEqual(near([0.18], 4));
});

test('a bake samples the real transform, with or without a shaper', async () => {
  const linear: Transform = { ...view, src: 'ACEScg' };
  for (const { text, error } of [
    await bakeTransform(view, 'cube'),
    await bakeTransform(linear, 'clf', { shaper: 'ACEScct' }),
  ]) {
    expect(error.mean).toBeLessThan(1 / 255);
    expect(text).not.toMatch(/surround/i);
  }
});

test('CTF holds the real operation, or refuses it by name', async () => {
  const outcome = await exportTransform(view, 'ctf').catch((error) => error);
  expect(outcome).toEqual(
    libraryHasIt
      ? expect.stringContaining('ACESOutputTransform20')
      : failure('ERR_UNSUPPORTED_TRANSFORM', /ACES 2\.0 output transform.*give a size/),
  );
});

test.each(['Rec.2100 PQ', 'Rec.2100 HLG'])('%s is exported with its real curve', async (name) => {
  const decode: Transform = { type: 'colorSpace', src: name, dst: 'linear' };
  const src = join(newFolder(), 'decode.ctf');
  writeFileSync(src, await exportTransform(decode, 'ctf'));
  const color = [0.7, 0.4, 0.1];
  expect(await colorThrough({ type: 'file', src }, color)).toEqual(near(await colorThrough(decode, color), 4));
});

test.each([
  ['too few', [100]],
  ['a peak of 0', [0, ...REC709]],
  ['primaries in a line', [100, 0.1, 0.1, 0.2, 0.2, 0.4, 0.4, 0.3, 0.3]],
  ['a white outside the primaries', [100, ...REC709.slice(0, 6), 0.1, 0.7]],
])('params with %s are refused', async (_name, params) => {
  await expect(createProcessor(fixedFunction(params))).rejects.toMatchObject({ code: 'ERR_TRANSFORM' });
});

test("a file's own surround function is never taken for one of ours", async () => {
  const src = join(newFolder(), 'surround.ctf');
  const surround =
    '<FixedFunction inBitDepth="32f" outBitDepth="32f" name="3 0" id="tristim" style="Rec2100SurroundFwd" params="2"/>';
  writeFileSync(src, `<?xml version="1.0"?>\n<ProcessList version="2" id="a">${surround}</ProcessList>\n`);
  expect(await colorThrough({ type: 'file', src }, [0.5])).toEqual(near([0.25]));
});
