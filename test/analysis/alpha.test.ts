import { convertImage, dominantColor, extractPalette, kmeans, readImage } from '../../lib';
import { DEPTHS } from '../../lib/core/image';
import { fixture } from '../support/files';
import { withThreads } from '../support/runtime';
import { bytesImage, photo, pixelAt, pixelsOf } from './support';

test("a logo's palette is led by its red, with the share that alpha gives it", async () => {
  const logo = await readImage(fixture('palettes', 'logo_shadow.png'));
  const alphaOf = (pixels: number[][]) => pixels.reduce((sum, pixel) => sum + pixel[3], 0);
  const pixels = pixelsOf(logo);
  const redShare = alphaOf(pixels.filter(([red]) => red > 112)) / alphaOf(pixels);
  const [first] = await extractPalette(logo, { colors: 2 });
  expect([first.color[0] > 200, first.share]).toEqual([true, expect.closeTo(redShare, 2)]);
  expect((await extractPalette(logo))[0].hex).toBe('#e03030');
  // These two are defined by other tools, which count every visible pixel alike.
  expect((await dominantColor(logo))![0]).toBeLessThan(8);
  expect((await kmeans(logo, { clusters: 2 }))[0].color[0]).toBeLessThan(20);
});

describe.each(DEPTHS)('in %s', (depth) => {
  test.each([
    [4, 8],
    [2, 8],
    [4, 400],
    [2, 400],
  ])('with %i channels and a side of %i, shares are the sums of alpha', async (channels, side) => {
    const pixel = (level: number, alpha: number) => [...Array(channels - 1).fill(level), alpha];
    const bytes = bytesImage(side, side, (x) => (x < side / 4 ? pixel(200, 255) : pixel(10, 17)));
    const swatches = await extractPalette(await convertImage(bytes, { depth }));
    // 255 against 3 × 17 is five to one.
    expect(swatches.map(({ hex, share }) => [hex, share])).toEqual([
      ['#c8c8c8', expect.closeTo(5 / 6, 9)],
      ['#0a0a0a', expect.closeTo(1 / 6, 9)],
    ]);
    const [mean] = await extractPalette(await convertImage(bytes, { depth }), { colors: 1 });
    expect(mean.hex).toBe('#a8a8a8');
  });

  test('one faint pixel is noticed wherever in a row it lies', async () => {
    for (let faint = 0; faint < 37; faint++) {
      const row = bytesImage(37, 1, (x) => (x === faint ? [0, 0, 0, 51] : [9, 9, 9, 255]));
      const [, black] = await extractPalette(await convertImage(row, { depth }));
      expect(black.share).toBeCloseTo(0.2 / 36.2, 9);
    }
  });

  test("a photograph at an even half alpha has the opaque one's palette, at any thread count", async () => {
    const opaque = await photo('coffee');
    const veiled = bytesImage(opaque.width, opaque.height, (x, y) => [...pixelAt(opaque, x, y), 128]);
    const image = await convertImage(veiled, { depth });
    const palette = await withThreads(1, () => extractPalette(image, { colors: 2 }));
    expect(await withThreads(5, () => extractPalette(image, { colors: 2 }))).toEqual(palette);
    const expected = await extractPalette(await convertImage(opaque, { depth }), { colors: 2 });
    expect(palette).toMatchObject(expected.map(({ hex, share }) => ({ hex, share: expect.closeTo(share, 3) })));
  });
});
