import { readdirSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';

import { applyTransform, bakeTransform, invert, loadConfig, lutFormats, parseLut } from '../../lib';
import { ocioCatalog } from '../../lib/transform/catalog';
import { describeWithExternal, fixture } from '../support/files';
import { maxScaledDifference, noiseImage, rowOf } from '../support/images';
import { failure } from '../support/runtime';
import { colorThrough, externalFile, gainCube, near, withoutTemporaryFolder } from './support';

const readVectors = (name: string) => JSON.parse(readFileSync(fixture('luts', name), 'utf8'));
const { colors, sceneColors, builtins, ...vectors } = readVectors('vectors.json');
// OpenColorIO 2.5 mirrors negative values in ICC gammas, PQ and HLG, where 2.1 clips them.
const { files, views } = ocioCatalog().minorVersion >= 5 ? readVectors('vectors-2.5.json') : vectors;
const quiet = { onWarning: () => undefined };
const noise = noiseImage(64, 8, 4, 'float32');
/** The vectors have seven digits, and our kernels round differently from OpenColorIO's in a chain of curves. */
const TOLERANCE = 2e-5;

async function distanceFrom(expected: number[], transform) {
  const { data } = await applyTransform(rowOf(colors), transform, { optimization: 'lossless', ...quiet });
  return maxScaledDifference(data, expected);
}

async function pixelsOf(transform) {
  return (await applyTransform(noise, transform, quiet)).data;
}

test('every format has a file among the fixtures', () => {
  const covered = files.map(({ name }) => extname(name).slice(1));
  // ICC profiles have two more extensions, and HaldCLUTs have tests of their own.
  expect(lutFormats().filter(({ extension }) => ![...covered, 'icm', 'pf', 'png'].includes(extension))).toEqual([]);
});

describe.each<{ name: string; cccId?: string; linear: number[]; tetrahedral: number[] }>(files)(
  '$name',
  ({ name, cccId, linear, tetrahedral }) => {
    const src = fixture('luts', name);
    const bytes = readFileSync(src);
    // This one states its depth in its name only.
    const format = name.includes('8to10') ? name : undefined;

    test("as a file, gives PyOpenColorIO's pixels", async () => {
      expect(await distanceFrom(linear, { type: 'file', src, cccId })).toBeLessThan(TOLERANCE);
      expect(await distanceFrom(tetrahedral, { type: 'file', src, cccId, interpolation: 'best' })).toBeLessThan(
        TOLERANCE,
      );
    });

    test("parsed, gives plain data with the file's pixels both ways", async () => {
      const parsed = await parseLut(bytes, { format, cccId });
      const stored = JSON.parse(JSON.stringify(parsed));
      expect(JSON.stringify(parsed)).not.toMatch(/"file"|"0":|null/);
      expect(await distanceFrom(tetrahedral, stored)).toBeLessThan(TOLERANCE);
      const file = { type: 'file', src, cccId, interpolation: 'tetrahedral' } as const;
      expect(await pixelsOf(stored)).toEqual(await pixelsOf(file));
      if (!JSON.stringify(parsed).includes('lut3d'))
        expect(await pixelsOf(invert(stored))).toEqual(await pixelsOf(invert(file)));
      const trilinear = await parseLut(bytes, { format: format ?? extname(name), cccId, interpolation: 'linear' });
      expect(await distanceFrom(linear, trilinear)).toBeLessThan(TOLERANCE);
    });

    if (process.platform === 'linux' && !format) {
      test('is parsed with no temporary folder', async () => {
        const parsed = await withoutTemporaryFolder(() => parseLut(bytes, { cccId }));
        expect(await distanceFrom(tetrahedral, parsed)).toBeLessThan(TOLERANCE);
      });
    }
  },
);

test.each<{ display: string; view: string; expected: number[] }>(views)(
  "the ACES view $view on $display gives PyOpenColorIO's pixels",
  async ({ expected, ...names }) => {
    const config = await loadConfig(fixture('luts', 'aces-views.ocio'));
    const { data } = await applyTransform(
      rowOf(sceneColors),
      { type: 'display', src: 'ACES2065-1', ...names },
      { config },
    );
    // A display's curve magnifies what rounding leaves of the view's black.
    expect(maxScaledDifference(data, expected)).toBeLessThan(1e-4);
  },
);

test.each<{ style: string; expected: number[] }>(builtins)(
  "$style gives PyOpenColorIO's pixels",
  async ({ style, expected }) => {
    const { data } = await applyTransform(rowOf(colors.slice(1, -1)), { type: 'builtin', style });
    // A camera's curve spans 15 stops, and its matrix then subtracts large values from each other.
    expect(maxScaledDifference(data, expected)).toBeLessThan(1e-4);
  },
);

describe('parseLut', () => {
  const text = gainCube([0.5, 1, 0.25]);

  test('takes text, bytes and an ArrayBuffer, as people save them', async () => {
    const saved = Buffer.from(`\ufeff${text.replaceAll('.', ',').replaceAll('\n', '\r\n')}`, 'utf16le');
    const padded = Buffer.from(`xx${text}xx`).subarray(2, -2);
    for (const content of [text, saved, padded, new TextEncoder().encode(text).buffer])
      expect(await colorThrough(await parseLut(content), [1, 1, 1])).toEqual(near([0.5, 1, 0.25]));
    expect(await parseLut(text, { format: 'Resolve_Cube' })).toEqual({
      type: 'lut3d',
      size: 2,
      interpolation: 'tetrahedral',
      values: [0, 0, 0, 0, 0, 0.25, 0, 1, 0, 0, 1, 0.25, 0.5, 0, 0, 0.5, 0, 0.25, 0.5, 1, 0, 0.5, 1, 0.25],
    });
  });

  test('leaves the bytes that it was given alone', async () => {
    const bytes = Buffer.from(`# ${'note '.repeat(20)}\n`.repeat(2000) + 'LUT_1D_SIZE 2\n0 0 0\n1 1 1\n');
    const before = Buffer.from(bytes);
    await parseLut(bytes);
    expect(bytes.equals(before)).toBe(true);
  });

  test('names the fault, and no temporary file', async () => {
    await expect(parseLut(text.replace('0.50 0.00 0.00', '0.5 0'), { format: 'up/dusk.cube' })).rejects.toEqual(
      failure('ERR_LUT_PARSE', /^dusk\.cube:3: /),
    );
    await expect(parseLut('SPILUT 1.0\n3 3\n2 2 2\n')).rejects.toEqual(failure('ERR_LUT_PARSE', /^LUT\.spi3d[^/]*$/));
    await expect(parseLut('show.cube')).rejects.toEqual(failure('ERR_LUT_PARSE'));
    await expect(parseLut('')).rejects.toEqual(failure('ERR_LUT_PARSE', 'empty'));
    await expect(parseLut(text, { format: 'cub3' })).rejects.toEqual(failure('ERR_UNKNOWN_NAME', 'cube'));
    await expect(parseLut({} as never)).rejects.toEqual(failure('ERR_INVALID_TYPE'));
    await expect(parseLut(text, { signal: AbortSignal.abort() })).rejects.toEqual(failure('ABORT_ERR'));
  });

  test('many at once do not mix, with no temporary folder either', async () => {
    const gains = Array.from({ length: 24 }, (_, i) => (i + 1) / 32);
    const parse = async (gain: number) =>
      (await colorThrough(await parseLut(`LUT_1D_SIZE 2\n0 0 0\n${gain} 1 1\n`), [1, 1, 1]))[0];
    const parseAll = () => Promise.all(gains.map(parse));
    expect(await parseAll()).toEqual(gains);
    if (process.platform !== 'linux') return;
    expect(await withoutTemporaryFolder(parseAll)).toEqual(gains);
    gains.reverse();
    expect(await withoutTemporaryFolder(parseAll)).toEqual(gains);
  });
});

test.each(process.platform === 'linux' ? ['cube', 'clf', 'csp', '3dl', 'lut', 'cub', 'itx'] : ['cube'])(
  'a %s is baked and measured with no temporary folder',
  async (format) => {
    const bake = () => bakeTransform({ type: 'cdl', slope: 0.9, power: 1.5, saturation: 0.8 }, format, { size: 5 });
    expect(await withoutTemporaryFolder(bake)).toEqual(await bake());
  },
);

describeWithExternal("other people's LUTs", () => {
  test('give the same pixels parsed as they do as files', async () => {
    const extensions = lutFormats().map(({ extension }) => `.${extension}`);
    const names = readdirSync(externalFile('.')).filter((name) => extensions.includes(extname(name)));
    let compared = 0;
    for (const name of names) {
      const src = externalFile(name);
      const expected = await pixelsOf({ type: 'file', src, cccId: 0, interpolation: 'best' }).catch(() => undefined);
      const parsing = parseLut(readFileSync(src), { cccId: 0, ...quiet });
      if (!expected) {
        await expect(parsing).rejects.toEqual(failure('ERR_LUT_PARSE'));
        continue;
      }
      // OpenColorIO 2.5 reads hue curves, but our transforms have no type for them.
      if (name === 'grading_hue_curve.ctf') {
        await expect(parsing).rejects.toEqual(failure('ERR_UNSUPPORTED_TRANSFORM', 'use it as a file transform'));
        continue;
      }
      // A control that a CTF marks as dynamic is not merged with its neighbours, which changes the last bit.
      const difference = maxScaledDifference(await pixelsOf(await parsing), expected);
      expect([name, difference]).toEqual([name, expect.closeTo(0, 6)]);
      compared++;
    }
    expect(compared).toBeGreaterThan(50);
  }, 120_000);
});
