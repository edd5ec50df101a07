/* eslint-disable @typescript-eslint/no-explicit-any -- the vectors are loosely shaped JSON */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

import { dominantColor, extractPalette, histogram, type Image, quantize, readImage } from '../../lib';
import { fixture } from '../support/files';
import { failure } from '../support/runtime';
import { fitOf, pixelsOf } from './support';

const { cases } = JSON.parse(readFileSync(fixture('kimg', 'vectors.json'), 'utf8'));
const lumaOf = ([r, g, b]: number[]) => 0.299 * r + 0.587 * g + 0.114 * b;
/** kimg's palettes are flat RGBA, with one transparent entry for none. */
const colorsOf = (flat: number[]) => flat.flatMap((_, i) => (i % 4 === 3 && flat[i] > 0 ? [flat.slice(i - 3, i)] : []));

const calls: Record<string, (image: Image, args: any) => Promise<any>> = {
  histogramRgba: async (image) => [...(await histogram(image))],
  dominantRgbFromRgba: (image) => dominantColor(image),
  extractPaletteFromRgba: async (image, { maxColors }) =>
    (await extractPalette(image, { colors: maxColors }))
      .map(({ color }) => color)
      .sort((a, b) => lumaOf(a) - lumaOf(b)),
  quantizeRgba: async (image, { palette }) => (await quantize(image, colorsOf(palette))).data,
};

test.each<any>(cases.filter(({ fn }: any) => fn in calls))('$id', async ({ fn, args, expected, tolerance }) => {
  const { file, data } = args.image;
  const image = file
    ? await readImage(fixture('images', file), { channels: 4 })
    : { ...args.image, data: Uint8Array.from(data) };
  const running = calls[fn](image, args);
  if (tolerance.rule === 'error') return expect(running).rejects.toEqual(failure('ERR_IMAGE_SIZE'));
  const result = await running;
  if (tolerance.rule === 'palette') {
    expect(new Set(result.map(String)).size).toBe(args.maxColors);
    expect(fitOf(pixelsOf(image), result).inertia / 3).toBeLessThanOrEqual(tolerance.maxMse);
  } else if (expected?.sha256) {
    expect(createHash('sha256').update(result).digest('hex')).toBe(expected.sha256);
  } else {
    expect(result && [...result]).toEqual(fn === 'extractPaletteFromRgba' ? colorsOf(expected) : expected);
  }
});
