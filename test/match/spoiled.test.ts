import {
  applyTransform,
  convertImage,
  createProcessor,
  detectCards,
  drawCard,
  exportTransform,
  fitChart,
  type Image,
  invert,
  matchCards,
  parseLut,
  readImage,
} from '../../lib';
import { fixture, sample } from '../support/files';
import { makeImage, maxDifference, seededRandom } from '../support/images';
import { instructionSets, withSimd, withThreads } from '../support/runtime';
import { type Camera, CHART, chartOf, cornersOf, type Paint, PLAIN_CAMERA, type Pose, shoot } from './scenes';

const POSE: Pose = { x: 250, y: 190, pitch: 30, angle: 0.5, squash: 0.8, lean: 1, perspective: [0.03, -0.02] };
const LEAF = [90, 130, 60];
const quiet = { onWarning: () => undefined };
const lit = (red: number, green: number, blue: number): Camera => ({
  ...PLAIN_CAMERA,
  matrix: [red, 0, 0, 0, green, 0, 0, 0, blue],
  blur: 1,
  noise: 1,
});
const WARM = lit(0.9, 0.65, 0.35);
const spreadOf = (color: number[]) => Math.max(...color) - Math.min(...color);

let backdrop: Image;
beforeAll(async () => {
  backdrop = await readImage(sample('coffee.png'));
});

async function expectChartAt(image: Image, pose: Pose) {
  const cards = await detectCards(image);
  expect(cards).toHaveLength(1);
  const misses = cornersOf(pose).map(({ x, y }, i) => Math.hypot(cards[0].corners[i].x - x, cards[0].corners[i].y - y));
  expect(Math.max(...misses) / pose.pitch).toBeLessThan(0.15);
  return cards[0];
}

describe('spoiled patches', () => {
  test.each([
    ['glint_black', ['black']],
    ['darkthumb_white', ['white']],
    ['leaf_two', ['white', 'neutral 8']],
    ['leaf_three', ['blue', 'white', 'neutral 8']],
    ['leaf_four', ['blue', 'green', 'white', 'neutral 8']],
  ])('those of %s are named, and left out of the fit and the score', async (name, spoiled) => {
    const onWarning = jest.fn();
    const fit = await fitChart(await readImage(fixture('cards', `${name}.png`)), { onWarning });
    expect(fit.spoiled).toEqual(spoiled);
    const listed = spoiled.map((patch) => `${patch} (obscured)`).join(', ');
    expect(onWarning.mock.calls).toEqual([[`spoiled patches are left out of the fit: ${listed}`]]);
    // The rest are exact, but for cyan, which is outside sRGB.
    expect(fit.after.mean).toBeLessThan(0.5);
    expect(fit.leaveOneOut.mean).toBeGreaterThan(fit.after.mean);
    expect(fit.leaveOneOut.mean).toBeLessThan(0.7);
  });

  test('any six may be covered', async () => {
    const random = seededRandom(3);
    for (let round = 0; round < 6; round++) {
      const covered = new Set<number>();
      while (covered.size < 6) covered.add(Math.floor(24 * random()));
      // Each cover differs from its patch by half the range in one channel.
      const colors = CHART.map((color, i) => (covered.has(i) ? color.with(i % 3, (color[i % 3] + 128) % 240) : color));
      const { patches } = await expectChartAt(shoot(backdrop, [POSE], WARM, colors), POSE);
      expect(patches.flatMap(({ spoiled }, i) => (spoiled ? [i] : []))).toEqual([...covered].sort((a, b) => a - b));
    }
  });

  test('a stem may hide a whole row, and part the rest', async () => {
    const paint: Paint = (u, v) => (v > 0.95 && v < 2.05 ? LEAF : chartOf(CHART)(u, v));
    const { patches } = await expectChartAt(shoot(backdrop, [POSE], WARM, paint), POSE);
    expect(patches.map(({ spoiled }) => spoiled)).toEqual(
      CHART.map((_, i) => (i >= 6 && i < 12 ? 'obscured' : undefined)),
    );
  });

  test('those under glare are left out, and the far ones are kept', async () => {
    const paint: Paint = (u, v) => {
      const veil = 0.6 * Math.exp(-((u - 1) ** 2 + (v - 1) ** 2) / 2);
      return chartOf(CHART)(u, v).map((code) => Math.round(255 * Math.min((code / 255) ** 2.2 + veil, 1) ** (1 / 2.2)));
    };
    const { spoiled, after } = await fitChart(shoot(backdrop, [POSE], WARM, paint), quiet);
    expect(spoiled).toEqual(expect.arrayContaining(['dark skin', 'light skin', 'orange', 'purplish blue']));
    expect(spoiled).toEqual(expect.not.arrayContaining(['cyan']));
    expect(after.mean).toBeLessThan(2);
  });

  test.each([
    ['column', { x: 60, y: 200 }, ['dark skin', 'orange', 'blue', 'white']],
    ['row', { x: 300, y: 370 }, ['white', 'neutral 8', 'neutral 6.5', 'neutral 5', 'neutral 3.5', 'black']],
  ])('a %s may be out of the frame', async (_side, place, outside) => {
    const pose: Pose = { ...POSE, ...place, angle: 0, squash: 1, perspective: [0, 0] };
    const image = shoot(backdrop, [pose], WARM);
    const { patches } = await expectChartAt(image, pose);
    const unseen = patches.filter(({ spoiled, color }) => spoiled === 'outside' && color.every(Number.isNaN));
    expect(unseen.map(({ name }) => name)).toEqual(outside);
    for (const corners of [undefined, cornersOf(pose)]) {
      const fit = await fitChart(image, { ...quiet, corners });
      expect([fit.spoiled, fit.after.mean < 1]).toEqual([outside, true]);
    }
  });

  test('those of the reference photograph are left out too', async () => {
    const onWarning = jest.fn();
    const chart = shoot(backdrop, [POSE], lit(0.6, 0.7, 0.9), CHART.with(14, LEAF));
    const { spoiled, after } = await fitChart(shoot(backdrop, [POSE], WARM), { chart, onWarning });
    expect([spoiled, after.mean < 1]).toEqual([['red'], true]);
    expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('red (obscured in the reference)'));
  });

  test('matchCards leaves them out on both sides', async () => {
    const onWarning = jest.fn();
    const covered = CHART.with(18, LEAF).with(19, LEAF).with(14, LEAF);
    const [image, reference] = [shoot(backdrop, [POSE], WARM, covered), shoot(backdrop, [POSE], WARM)];
    const matched = await matchCards({ image }, { image: reference }, { onWarning });
    expect(maxDifference(matched.image.data, image.data)).toBeLessThanOrEqual(2);
    expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('red, white, neutral 8'));
  });

  test('drawCard crosses them out, and leaves the rest of the picture alone', async () => {
    const image = shoot(backdrop, [POSE], WARM, CHART.with(14, LEAF));
    const [card] = await detectCards(image);
    const { data, width } = await drawCard(image, card);
    const at = (from: Image['data'], { x, y }: { x: number; y: number }) => {
      const start = 3 * (Math.floor(y) * width + Math.floor(x));
      return [...from.subarray(start, start + 3)];
    };
    const [red, green] = at(data, card.patches[14]);
    expect(red).toBeGreaterThan(2 * green);
    for (const place of [card.patches[13], { x: 20, y: 20 }]) expect(at(data, place)).toEqual(at(image.data, place));
  });
});

describe('detection', () => {
  test.each([
    ['two stops over', lit(4, 4, 4)],
    ['five stops under', { ...lit(0.03, 0.03, 0.03), noise: 0.5 }],
    ['with almost no blue', lit(1, 0.45, 0.002)],
  ])('finds a chart in light that is %s', async (_name, camera) => {
    await expectChartAt(shoot(backdrop, [POSE], camera), POSE);
  });

  test.each<[string, (random: () => number, x: number, y: number) => number[]]>([
    ["the chart's own colours", (random) => CHART[Math.floor(24 * random())]],
    ['reds and greens', (random) => [255 * random(), 255 * random(), 0]],
    ['greys', (random) => Array(3).fill(255 * random())],
    ['a colour picker', (_random, x, y) => [12 * x, 16 * y, 255 - 6 * (x + y)]],
  ])('finds no card in a mosaic of %s', async (_name, colorOf) => {
    const random = seededRandom(5);
    const tiles = Array.from({ length: 300 }, (_, i) => colorOf(random, i % 20, Math.floor(i / 20)));
    const image = makeImage(400, 300, 3, 'uint8', (x, y, c) =>
      x % 20 < 3 || y % 20 < 3 ? 0.1 : tiles[20 * Math.floor(y / 20) + Math.floor(x / 20)][c] / 255,
    );
    expect(await detectCards(image, { types: ['colorchecker24', 'spydercheckr24', 'colorchecker8'] })).toEqual([]);
  });

  test('gives the same corners on every instruction set and at any thread count', async () => {
    const image = shoot(backdrop, [POSE], { ...WARM, noise: 4 });
    const find = async () => (await detectCards(image)).map(({ corners }) => corners);
    const expected = await withThreads(1, find);
    expect(expected).toHaveLength(1);
    for (const name of instructionSets) expect(await withSimd(name, find)).toEqual(expected);
  });
});

describe('highlights', () => {
  test('the blown strip above a blue chart stays white', async () => {
    const image = await readImage(fixture('cards', 'blue_cast_blown.png'));
    const { data } = await applyTransform(image, (await fitChart(image, quiet)).transform);
    expect([...data.subarray(0, 3)]).toEqual([255, 255, 255]);
  });

  test.each([
    ['warm', [1.2, 0.7, 0.3]],
    ['blue', [0.6, 0.95, 1.7]],
    ['green and too bright', [1.5, 2.4, 1.4]],
    ['dim', [0.3, 0.25, 0.15]],
  ])('in light that is %s, a grey stays grey as its channels clip, and ends white', async (_name, [r, g, b]) => {
    const encode = (light: number) => Math.min(1.055 * light ** (1 / 2.4) - 0.055, 1);
    const image = shoot(backdrop, [POSE], lit(r, g, b));
    const processor = await createProcessor((await fitChart(image, quiet)).transform);
    let last = [0, 0, 0];
    for (let level = 0.2; level < 8; level *= 1.05) {
      const color = processor
        .applyColor([r, g, b].map((gain) => encode(gain * level)))
        .map((v) => 255 * Math.min(v, 1));
      // The published white is itself 7 codes from grey, and the fit follows it.
      expect(spreadOf(color)).toBeLessThan(7);
      expect(color[1]).toBeGreaterThan(last[1] - 0.5);
      last = color;
    }
    expect(last.map(Math.round)).toEqual([255, 255, 255]);
    const half = await createProcessor((await fitChart(image, { ...quiet, strength: 0.5 })).transform);
    expect(Math.min(...half.applyColor([1, 1, 1]))).toBeGreaterThan(0.999);
  });

  test('floats above white are corrected, and not taken for blown', async () => {
    const image = await convertImage(shoot(backdrop, [POSE], WARM), { depth: 'float32' });
    image.data.fill(3, 0, 30);
    const processor = await createProcessor((await fitChart(image)).transform);
    const encode = (light: number) => 1.055 * light ** (1 / 2.4) - 0.055;
    for (const value of processor.applyColor([90, 65, 35].map(encode))) expect(value / encode(100)).toBeCloseTo(1, 0);
    expect(spreadOf(processor.applyColor([1, 1, 1]))).toBeGreaterThan(0.2);
  });

  test('the correction survives CLF, can be undone, and changes nothing at a strength of 0', async () => {
    const image = shoot(backdrop, [POSE], WARM);
    const { transform } = await fitChart(image);
    const exported = await parseLut(await exportTransform(transform, 'clf'), { format: 'clf' });
    const [direct, through] = [await applyTransform(image, transform), await applyTransform(image, exported)];
    expect(maxDifference(direct.data, through.data)).toBeLessThanOrEqual(1);
    const roundTrip = await createProcessor([transform, invert(transform)]);
    expect(maxDifference(roundTrip.applyColor([0.6, 0.4, 0.3]), [0.6, 0.4, 0.3])).toBeLessThan(0.004);
    const untouched = await applyTransform(image, (await fitChart(image, { strength: 0 })).transform);
    expect(maxDifference(untouched.data, image.data)).toBe(0);
  });
});
