import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';

import { buildSync } from 'esbuild';
import fc from 'fast-check';

import * as color from '../../lib/color';
import { fixture, root } from '../support/files';
import { maxDifference } from '../support/images';
import { failure } from '../support/runtime';

const { cases } = JSON.parse(readFileSync(fixture('kimg', 'vectors.json'), 'utf8'));
const anyRgb = fc.tuple(fc.nat(255), fc.nat(255), fc.nat(255));

type Args = { r: number; g: number; b: never; a: string; rgba: number[] } & Record<string, never>;
const calls: Record<string, (args: Args) => unknown> = {
  hexToRgb: ({ hex }) => color.hexToRgb(hex),
  rgbToHex: (rgb) => color.rgbToHex(rgb),
  relativeLuminance: ({ hex }) => color.relativeLuminance(hex),
  contrastRatio: ({ a, b }) => color.contrastRatio(a, b),
  readableTextColor: ({ backgroundColor }) => color.readableTextColor(backgroundColor),
  rgbaToBase64: ({ rgba }) => color.toBase64(Uint8Array.from(rgba)),
  base64ToRgba: ({ base64 }) => Array.from(color.fromBase64(base64)),
};

for (const { id, fn, args, expected, tolerance } of cases) {
  if (!(fn in calls)) continue;
  test(`kimg's vector ${id} holds`, () => {
    const call = () => calls[fn](args);
    if (tolerance.rule === 'error') expect(call).toThrow(expect.objectContaining({ code: expect.any(String) }));
    else if (tolerance.rule === 'exact') expect(call()).toEqual(expected);
    else expect(Math.abs((call() as number) - expected)).toBeLessThanOrEqual(tolerance.abs);
  });
}

test("deltaE gives all 34 of Sharma's differences to their four decimals, in either order", () => {
  const lines = readFileSync(fixture('ciede2000', 'pairs.txt'), 'utf8').trim().split('\n').slice(1);
  expect(lines).toHaveLength(34);
  for (const row of lines.map((line) => line.split(' ').map(Number))) {
    const [a, b] = [row.slice(0, 3), row.slice(3, 6)];
    expect(color.deltaE(a, b, { space: 'lab' })).toBeCloseTo(row[6], 4);
    expect(color.deltaE(b, a, { space: 'lab' })).toBeCloseTo(row[6], 4);
  }
  expect(color.deltaE('#000', [255, 255, 255])).toBeCloseTo(100, 6);
});

test("Lab agrees with scikit-image, whose matrix and white are rounded, and Oklab with CSS Color 4's primaries", () => {
  expect(maxDifference(color.rgbToLab('#fff'), [100, 0, 0])).toBeLessThan(1e-6);
  expect(maxDifference(color.rgbToLab('#f00'), [53.2406, 80.0923, 67.2028])).toBeLessThan(0.02);
  expect(maxDifference(color.rgbToOklab('#fff'), [1, 0, 0])).toBeLessThan(1e-6);
  expect(maxDifference(color.rgbToOklab('#f00'), [0.62796, 0.22486, 0.12585])).toBeLessThan(1e-5);
  expect(maxDifference(color.rgbToOklab('#00f'), [0.45201, -0.03246, -0.31153])).toBeLessThan(1e-5);
});

test('any 8-bit colour returns exactly from hex, Lab and Oklab', () => {
  fc.assert(
    fc.property(anyRgb, (rgb) => {
      expect(color.hexToRgb(color.rgbToHex(rgb))).toEqual(rgb);
      expect(color.labToRgb(color.rgbToLab(rgb))).toEqual(rgb);
      expect(color.oklabToRgb(color.rgbToOklab(rgb))).toEqual(rgb);
    }),
    { numRuns: 500 },
  );
});

test('colours outside sRGB are clipped', () => {
  expect(color.labToRgb([150, 0, 0])).toEqual([255, 255, 255]);
  expect(color.oklabToRgb([-1, 0, 0])).toEqual([0, 0, 0]);
});

test('levels change at the greys where WCAG contrast on white passes 3, 4.5 and 7', () => {
  const levels = (large: boolean) =>
    ['#959595', '#949494', '#777', '#767676', '#5a5a5a', '#595959'].map((gray) =>
      color.wcagLevel(gray, '#fff', { large }),
    );
  expect(levels(false)).toEqual(['fail', 'fail', 'fail', 'AA', 'AA', 'AAA']);
  expect(levels(true)).toEqual(['fail', 'AA', 'AA', 'AAA', 'AAA', 'AAA']);
});

test('the readable text colour always reaches AA', () => {
  fc.assert(fc.property(anyRgb, (rgb) => color.wcagLevel(rgb, color.readableTextColor(rgb)) !== 'fail'));
});

test("base64 of a long array is Node's, and returns", () => {
  const bytes = Uint8Array.from({ length: 100_001 }, (_, i) => (i * i) >> 3).subarray(1);
  expect(color.toBase64(bytes)).toBe(Buffer.from(bytes).toString('base64'));
  expect(maxDifference(color.fromBase64(color.toBase64(bytes)), bytes)).toBe(0);
});

test('a bad argument is named', () => {
  expect(() => color.contrastRatio('#fff', [0, 300, 0])).toThrow(failure('ERR_OUT_OF_RANGE', 'b[1]'));
  expect(() => color.deltaE([1, 2], '#fff')).toThrow(failure('ERR_INVALID_VALUE', 'a must be a list of 3'));
  expect(() => color.rgbToLab(null as never)).toThrow(failure('ERR_INVALID_TYPE'));
  expect(() => color.labToRgb([NaN, 0, 0])).toThrow(failure('ERR_OUT_OF_RANGE', 'lab[0]'));
  expect(() => color.wcagLevel('#000', '#fff', { large: 'yes' as never })).toThrow(failure('ERR_INVALID_VALUE'));
  expect(() => color.toBase64(new Uint16Array(2) as never)).toThrow(failure('ERR_INVALID_TYPE'));
});

test('tristim/color bundles for a browser, and runs with no Node global', () => {
  const { outputFiles } = buildSync({
    entryPoints: [join(root, 'dist', 'color', 'index.js')],
    bundle: true,
    platform: 'browser',
    globalName: 'color',
    write: false,
  });
  const use = "[color.readableTextColor('#123'), color.toBase64(color.fromBase64('AQID'))].join()";
  expect(runInNewContext(`${outputFiles[0].text};${use}`, { atob, btoa })).toBe('#ffffff,AQID');
});

test('a colour without chroma comes back grey, and Oklab white as #ffffff', () => {
  expect(color.rgbToHex(color.oklabToRgb([1, 0, 0]))).toBe('#ffffff');
  for (let code = 0; code < 256; code++) {
    const grey = [code, code, code];
    expect(color.oklabToRgb([color.rgbToOklab(grey)[0], 0, 0])).toEqual(grey);
    expect(color.labToRgb([color.rgbToLab(grey)[0], 0, 0])).toEqual(grey);
  }
});

test('takes the one-number colour of a grey image', () => {
  expect(color.rgbToHex([119])).toBe('#777777');
  expect(color.contrastRatio([119], '#fff')).toBeCloseTo(4.478, 3);
  expect(color.readableTextColor([20])).toBe('#ffffff');
  expect(() => color.rgbToHex([256])).toThrow(failure('ERR_OUT_OF_RANGE'));
});
