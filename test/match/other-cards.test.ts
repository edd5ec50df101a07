import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { applyTransform, detectCards, fitChart, type Image, matchCards, readChartValues, readImage } from '../../lib';
import { checkChartValues } from '../../lib/match/cards/values';
import { sample, useFolders } from '../support/files';
import { maxDifference, seededRandom } from '../support/images';
import { failure } from '../support/runtime';
import {
  CHART,
  cornersOf,
  type Paint,
  PLAIN_CAMERA,
  type Pose,
  randomCamera,
  randomPose,
  SCALE_CARD,
  SCALE_COLORS,
  shoot,
  SPYDER,
} from './scenes';

const newFolder = useFolders();
const POSE: Pose = { x: 250, y: 190, pitch: 32, angle: 0.5, squash: 1, lean: 0, perspective: [0, 0] };
const WARM = { ...PLAIN_CAMERA, matrix: [0.9, 0.05, 0, 0.02, 0.66, 0.02, 0, 0.03, 0.4], blur: 1, noise: 1 };
const ALL = { types: ['colorchecker24', 'spydercheckr24', 'colorchecker8'] } as const;

let backdrop: Image;
beforeAll(async () => {
  backdrop = await readImage(sample('coffee.png'));
});

const meanDifference = (a: Image, b: Image) =>
  (a.data as Uint8Array).reduce((sum, value, i) => sum + Math.abs(value - b.data[i]), 0) / a.data.length;

describe('the 8 cm card', () => {
  test('is found only when asked for, with its colours and its scale', async () => {
    const image = shoot(backdrop, [POSE], PLAIN_CAMERA, SCALE_CARD);
    expect(await detectCards(image)).toEqual([]);
    const [card, ...others] = await detectCards(image, ALL);
    expect([card.type, others]).toEqual(['colorchecker8', []]);
    expect(card.patches.map(({ name }) => name)).toEqual(['red', 'yellow', 'green', 'blue', 'white', 'grey', 'black']);
    expect(
      maxDifference(
        card.patches.flatMap(({ color }) => color),
        SCALE_COLORS.flat(),
      ),
    ).toBeLessThan(0.01);
    // Eight centimetres take six pitches.
    expect(Math.abs(card.pixelsPerCm! / 24 - 1)).toBeLessThan(0.01);
  });

  test('is found at any angle, tilt and size, under any light', async () => {
    const random = seededRandom(4);
    for (let scene = 0; scene < 10; scene++) {
      const pose = randomPose(random, backdrop);
      const cards = await detectCards(shoot(backdrop, [pose], randomCamera(random, pose), SCALE_CARD), ALL);
      expect(cards.map(({ type }) => type)).toEqual(['colorchecker8']);
      const misses = cornersOf(pose).map(({ x, y }, i) =>
        Math.hypot(cards[0].corners[i].x - x, cards[0].corners[i].y - y),
      );
      expect(Math.max(...misses) / pose.pitch).toBeLessThan(0.25);
    }
  });

  test('is found with a patch covered, which is named', async () => {
    const paint: Paint = (u, v) => (u > 3 && u < 4.5 && v < 1.05 ? [190, 140, 120] : SCALE_CARD(u, v));
    const [{ patches }] = await detectCards(shoot(backdrop, [POSE], WARM, paint), ALL);
    expect(patches.filter(({ spoiled }) => spoiled).map(({ name }) => name)).toEqual(['green']);
  });

  test('matches two photographs with no mask, by its patches or by its statistics', async () => {
    const [shot, truth] = [WARM, { ...PLAIN_CAMERA, blur: 1 }].map((camera) =>
      shoot(backdrop, [POSE], camera, SCALE_CARD),
    );
    const reference = shoot(backdrop, [{ ...POSE, angle: 4, pitch: 20 }], PLAIN_CAMERA, SCALE_CARD);
    expect(meanDifference(shot, truth)).toBeGreaterThan(10);
    for (const corners of [undefined, cornersOf(POSE).reverse()]) {
      const { type, transform } = await fitChart(shot, { chart: reference, corners });
      expect(type).toBe('colorchecker8');
      expect(meanDifference(await applyTransform(shot, transform), truth)).toBeLessThan(2.5);
    }
    const { cardType, image } = await matchCards({ image: shot }, { image: reference });
    expect(cardType).toBe('colorchecker8');
    expect(meanDifference(image, truth)).toBeLessThan(meanDifference(shot, truth));
  });
});

test('a SpyderCheckr is never taken for a ColorChecker, with which it shares two rows', async () => {
  const image = shoot(backdrop, [POSE], WARM, SPYDER);
  expect(await detectCards(image)).toEqual([]);
  expect(await detectCards(shoot(backdrop, [POSE], WARM), { types: ['spydercheckr24'] })).toEqual([]);
  await expect(fitChart(image)).rejects.toEqual(failure('ERR_NO_CARD', '"spydercheckr24"'));
  const { type, patches, pixelsPerCm } = await fitChart(image, { chart: 'spydercheckr24' });
  expect([type, patches[0].name, patches[12].name]).toEqual(['spydercheckr24', 'bluish green', 'cyan']);
  expect(pixelsPerCm).toBeCloseTo(32 / 3.1, 1);
});

test('types must name cards', async () => {
  await expect(detectCards(backdrop, { types: [] })).rejects.toEqual(failure('ERR_INVALID_VALUE', 'types'));
  await expect(detectCards(backdrop, { types: ['pantone'] as never })).rejects.toEqual(
    failure('ERR_INVALID_VALUE', 'types[0]'),
  );
});

describe("a card's own values", () => {
  const save = (content: string | Buffer) => {
    const path = join(newFolder(), 'card.json');
    writeFileSync(path, content);
    return path;
  };

  test('are what a faded chart is corrected to, from a file as Windows saves it', async () => {
    const faded = CHART.map((color) => color.map((code) => Math.round(0.8 * code + 0.15 * color[1] + 5)));
    const text = `\uFEFF${JSON.stringify({ srgb: faded, pitchCm: 2 }, null, 1).replaceAll('\n', '\r\n')}`;
    const [shot, truth] = [WARM, { ...PLAIN_CAMERA, blur: 1 }].map((camera) => shoot(backdrop, [POSE], camera, faded));
    for (const encoding of ['utf8', 'utf16le'] as const) {
      const fit = await fitChart(shot, { chart: await readChartValues(save(Buffer.from(text, encoding))) });
      expect(meanDifference(await applyTransform(shot, fit.transform), truth)).toBeLessThan(2);
      expect(fit.pixelsPerCm).toBeCloseTo(16, 1);
    }
  });

  test('may be CIELAB under either white', async () => {
    // sRGB's red, green and blue, and greys, whose L* is the same under both.
    const primaries = {
      D65: [
        [53.24, 80.09, 67.2],
        [87.73, -86.18, 83.18],
        [32.3, 79.19, -107.86],
      ],
      D50: [
        [54.29, 80.81, 69.89],
        [87.82, -79.29, 80.99],
        [29.57, 68.3, -112.03],
      ],
    };
    for (const [illuminant, colors] of Object.entries(primaries)) {
      const lab = [...colors, [100, 0, 0], [53.585, 0, 0], [2.742, 0, 0], [0, 0, 0]];
      const codes = checkChartValues('chart', { type: 'colorchecker8', lab, illuminant })
        .colors.flat()
        .map((v) => 255 * v);
      const expected = [255, 0, 0, 0, 255, 0, 0, 0, 255, ...[255, 128, 10, 0].flatMap((code) => [code, code, code])];
      expect(maxDifference(codes, expected)).toBeLessThan(1.5);
    }
  });

  test.each([
    ['not json', 'card.json'],
    [JSON.stringify({ srgb: CHART.slice(1) }), 'needs 24 colours'],
    [JSON.stringify({ srgb: CHART.map((color) => color.map((code) => code / 255)) }), '0 to 255'],
    [JSON.stringify({ lab: CHART }), 'lab['],
    [JSON.stringify({ patches: CHART }), 'either lab or srgb'],
  ])('a wrong file is refused with its cause (%#)', async (text, cause) => {
    await expect(readChartValues(save(text))).rejects.toEqual(failure('ERR_FILE_PARSE', cause));
  });
});
