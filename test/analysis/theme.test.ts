import { existsSync, readFileSync } from 'node:fs';

import {
  contrastRatio,
  convertImage,
  deltaE,
  encodeImage,
  extractTheme,
  hexToRgb,
  type Image,
  paletteToCss,
  readImage,
  type Theme,
  type ThemeSwatch,
} from '../../lib';
import { fixture, sample } from '../support/files';
import { makeImage } from '../support/images';
import { failure } from '../support/runtime';
import { bytesImage, photo, pixelsOf } from './support';

const [WHITE, BLACK, NAVY, GOLD, RED] = ['#ffffff', '#000000', '#313788', '#ffcc00', '#d02020'];
const NAMED = ['vibrant', 'darkVibrant', 'lightVibrant', 'muted', 'darkMuted', 'lightMuted'] as const;
const LADYBIRD = '/usr/share/backgrounds/mate/nature/LadyBird.jpg';

const painted = (side: number, colorAt: (x: number, y: number) => string) =>
  bytesImage(side, side, (x, y) => hexToRgb(colorAt(x, y)));
const squareOn = (backdrop: string, color: string, side = 20) =>
  painted(100, (x, y) => (x >= 40 && x < 40 + side && y >= 40 && y < 40 + side ? color : backdrop));
const filled = (theme: Theme) => Object.values(theme).filter((swatch): swatch is ThemeSwatch => swatch !== null);

function hslOf({ color }: ThemeSwatch) {
  const [most, least] = [Math.max(...color) / 255, Math.min(...color) / 255];
  const lightness = (most + least) / 2;
  return { lightness, saturation: (most - least) / (1 - Math.abs(2 * lightness - 1)) };
}

test('a logo on white is themed by its own exact colour', async () => {
  expect((await extractTheme(fixture('palettes', 'logo_white.png'))).main).toMatchObject({
    hex: '#2ab5c8',
    text: BLACK,
  });
});

test("a logo's soft shadow is not its main colour", async () => {
  const logo = await readImage(fixture('palettes', 'logo_shadow.png'));
  const opaque = pixelsOf(logo).find((pixel) => pixel[3] === 255)!;
  expect((await extractTheme(logo)).main!.color).toEqual(opaque.slice(0, 3));
});

test.each([
  [WHITE, NAVY, undefined],
  [WHITE, BLACK, undefined],
  [BLACK, WHITE, undefined],
  ['#f5f0e6', '#707070', undefined],
  [WHITE, '#ffd1dc', undefined],
  [NAVY, GOLD, NAVY],
])('on a backdrop of %s, a small square of %s is the main colour', async (backdrop, color, accent) => {
  const theme = await extractTheme(squareOn(backdrop, color));
  expect([theme.main!.hex, theme.main!.share, theme.accent?.hex]).toEqual([color, 0.04, accent]);
});

test.each([WHITE, BLACK, NAVY])('a picture that is all %s has that as its main colour', async (color) => {
  expect(await extractTheme(painted(9, () => color))).toMatchObject({ main: { hex: color, share: 1 }, accent: null });
});

test('a grey sweep behind a small product is a backdrop', async () => {
  const studio = bytesImage(200, 200, (x, y) =>
    Math.max(Math.abs(x - 100), Math.abs(y - 100)) < 18 ? hexToRgb(NAVY) : Array(3).fill(255 - Math.round(0.4 * y)),
  );
  expect((await extractTheme(studio)).main!.hex).toBe(NAVY);
});

test.each([
  [WHITE, '#151515'],
  ['#1877f2', WHITE],
])('on %s, the wide soft edge of a disc of %s takes no role', async (backdrop, color) => {
  const [from, to] = [hexToRgb(backdrop), hexToRgb(color)];
  const disc = bytesImage(200, 200, (x, y) => {
    const cover = Math.min(1, Math.max(0, (40 - Math.hypot(x - 100, y - 100)) / 8));
    return from.map((value, c) => Math.round(value + cover * (to[c] - value)));
  });
  const theme = await extractTheme(disc);
  expect(theme.main!.hex).toBe(color);
  for (const { hex } of filled(theme)) expect(Math.min(deltaE(hex, color), deltaE(hex, backdrop))).toBeLessThan(10);
});

test('a coloured gradient is no backdrop, and a speck of another hue on it is the accent', async () => {
  const meadow = (speck: number) =>
    bytesImage(300, 300, (x, y) => (y < speck && x < speck ? hexToRgb(RED) : [40 + (x >> 2), 90 + (y >> 2), 30]));
  const { main, accent } = await extractTheme(meadow(9));
  expect(main!.color[1]).toBeGreaterThan(main!.color[0]);
  expect([accent!.hex, accent!.share]).toEqual([RED, expect.closeTo(81 / 90000, 9)]);
  // A few stray pixels are noise.
  expect((await extractTheme(meadow(2))).accent?.hex).not.toBe(RED);
});

(existsSync(LADYBIRD) ? test : test.skip)('the ladybird is the accent of a green photograph', async () => {
  const { main, accent } = await extractTheme(LADYBIRD);
  expect(main!.color[1]).toBe(Math.max(...main!.color));
  const [red, green, blue] = accent!.color;
  expect([red > 170, green < 110, blue < 60, accent!.share < 0.005]).toEqual([true, true, true, true]);
});

test.each(['astronaut', 'chelsea', 'coffee', 'rocket'])(
  "the swatches of %s are in the picture, readable, distinct, and within node-vibrant's bounds",
  async (name) => {
    const image = await photo(name);
    const theme = await extractTheme(image);
    const pixels = pixelsOf(image);
    for (const { color, hex, text } of filled(theme)) {
      expect(contrastRatio(hex, text)).toBeGreaterThanOrEqual(4.5);
      expect(pixels.some((pixel) => color.every((value, c) => Math.abs(value - pixel[c]) <= 8))).toBe(true);
    }
    const named = NAMED.filter((role) => theme[role]);
    expect(named.length).toBeGreaterThanOrEqual(5);
    expect(new Set(named.map((role) => theme[role]!.hex)).size).toBe(named.length);
    for (const role of named) {
      const { lightness, saturation } = hslOf(theme[role]!);
      const [least, most] = { dark: [0, 0.45], light: [0.55, 1] }[/^dark|^light/.exec(role)?.[0] ?? ''] ?? [0.3, 0.7];
      // Rounding to whole codes may cross a bound by a hair.
      expect([role, lightness > least - 0.005 && lightness < most + 0.005]).toEqual([role, true]);
      expect([role, /vibrant/i.test(role) ? saturation > 0.34 : saturation < 0.41]).toEqual([role, true]);
    }
  },
);

test('a grey picture has no accent and nothing vibrant', async () => {
  const theme = await extractTheme(await convertImage(await photo('coffee'), { channels: 1 }));
  expect(theme).toMatchObject({ accent: null, vibrant: null, darkVibrant: null, lightVibrant: null });
  expect(theme.main!.color).toHaveLength(1);
});

test('a fully transparent picture has no colour in any role', async () => {
  const theme = await extractTheme(bytesImage(8, 8, () => [200, 0, 0, 0]));
  expect(theme).toEqual(Object.fromEntries(['main', 'accent', ...NAMED].map((role) => [role, null])));
});

test("every depth gives the same main colour, on the image's own scale", async () => {
  const image = squareOn(WHITE, NAVY);
  const mainAt = async (depth: 'uint16' | 'float32') =>
    (await extractTheme(await convertImage(image, { depth }))).main!;
  expect(await mainAt('uint16')).toMatchObject({ hex: NAVY, color: [0x3131, 0x3737, 0x8888] });
  expect(await mainAt('float32')).toMatchObject({
    hex: NAVY,
    color: hexToRgb(NAVY).map((v) => expect.closeTo(v / 255, 6)),
  });
});

test('light beyond white is clipped', async () => {
  const sun = makeImage(8, 8, 3, 'float32', (_x, _y, c) => [40, 0.4, -2][c]);
  expect((await extractTheme(sun)).main!.color).toEqual([1, expect.closeTo(0.4, 6), 0]);
});

test("a mask picks the pixels, in a large JPEG's own coordinates too", async () => {
  const halves: Image = painted(1024, (x) => (x < 768 ? NAVY : GOLD));
  const mask = { x: 800, y: 0, width: 200, height: 1024 };
  expect((await extractTheme(halves, { mask })).main!.hex).toBe(GOLD);
  const jpeg = await encodeImage(halves, 'jpeg');
  expect(deltaE((await extractTheme(jpeg, { mask })).main!.hex, GOLD)).toBeLessThan(1);
  expect(deltaE((await extractTheme(jpeg)).accent!.hex, (await extractTheme(halves)).accent!.hex)).toBeLessThan(1);
});

test('a path and its bytes give the same theme, and maxPixels guards both', async () => {
  const path = sample('rocket.jpg');
  expect(await extractTheme(readFileSync(path))).toEqual(await extractTheme(path));
  await expect(extractTheme(readFileSync(path), { maxPixels: 1000 })).rejects.toEqual(failure('ERR_LIMIT'));
});

test('CSS names each filled role, and lets nothing else into the style sheet', async () => {
  const { main } = await extractTheme(squareOn(WHITE, NAVY));
  expect(paletteToCss({ main, accent: null, darkVibrant: main } as Theme, { prefix: 'x' })).toBe(
    `:root {\n  --x-main: ${NAVY};\n  --x-main-text: ${WHITE};\n  --x-dark-vibrant: ${NAVY};\n  --x-dark-vibrant-text: ${WHITE};\n}\n`,
  );
  const refused = failure('ERR_INVALID_VALUE');
  expect(() => paletteToCss([main!], { prefix: 'a}b' })).toThrow(refused);
  expect(() => paletteToCss([{ ...main!, hex: '#fff;}' }])).toThrow(refused);
  expect(() => paletteToCss({ main, 'a}b': main } as never)).toThrow(refused);
});
