import {
  applyTransform,
  type Card,
  convertImage,
  deltaE,
  detectCards,
  fitChart,
  type Image,
  matchCards,
  readImage,
} from '../../lib';
import { isTristimError } from '../../lib/core/errors';
import { prepareCardMask } from '../../lib/match/cards/match';
import { publishedColors } from '../../lib/match/cards/published';
import { sample } from '../support/files';
import { makeImage, maxDifference, seededRandom } from '../support/images';
import { failure } from '../support/runtime';
import { CHART, cornersOf, PLAIN_CAMERA, type Pose, randomCamera, randomPose, shoot } from './scenes';
import { casesOf, expectImage, imageOf, rectOf } from './vectors';

const POSE: Pose = { x: 250, y: 190, pitch: 30, angle: 0.5, squash: 0.8, lean: 1, perspective: [0.03, -0.02] };
const WARM = {
  ...PLAIN_CAMERA,
  matrix: [0.9, 0.08, 0, 0.03, 0.66, 0.03, 0, 0.05, 0.35],
  gamma: 1.1,
  blur: 1,
  noise: 1,
};
const COOL = {
  ...PLAIN_CAMERA,
  matrix: [0.55, 0.03, 0, 0.02, 0.7, 0.02, 0, 0.04, 0.9],
  gamma: 0.92,
  blur: 1,
  noise: 1,
};

let photos: Image[];
beforeAll(async () => {
  photos = await Promise.all(
    ['coffee.png', 'chelsea.png', 'astronaut.png', 'rocket.jpg'].map((name) => readImage(sample(name))),
  );
});

function cornerError(found: { x: number; y: number }[], pose: Pose) {
  return Math.max(...cornersOf(pose).map(({ x, y }, i) => Math.hypot(found[i].x - x, found[i].y - y))) / pose.pitch;
}

function meanDeltaE(a: Image, b: Image) {
  const at = ({ data }: Image, i: number) => [...data.subarray(3 * 97 * i, 3 * 97 * i + 3)] as [number, number, number];
  const count = Math.floor((a.width * a.height) / 97);
  return (
    Array.from({ length: count }, (_, i) => deltaE(at(a, i), at(b, i))).reduce((sum, error) => sum + error) / count
  );
}

test('the published values agree with Little CMS', () => {
  const ours = publishedColors('colorchecker24')
    .flat()
    .map((value) => 255 * Math.max(value, 0));
  expect(maxDifference(ours, CHART.flat())).toBeLessThan(0.55);
});

test('of 20 synthetic scenes the chart is found in 95%, and corrected to a mean ΔE under 2 in each', async () => {
  const random = seededRandom(11);
  const errors: number[] = [];
  for (let scene = 0; scene < 20; scene++) {
    const pose = randomPose(random, photos[scene % 4]);
    const image = shoot(photos[scene % 4], [pose], randomCamera(random, pose));
    const fit = await fitChart(image, { onWarning: () => undefined }).catch((error) =>
      expect(error.code).toBe('ERR_NO_CARD'),
    );
    if (fit && cornerError(fit.corners, pose) < 0.25) errors.push(fit.after.mean);
  }
  expect(errors.length).toBeGreaterThanOrEqual(19);
  expect(Math.max(...errors)).toBeLessThan(2);
});

describe('detectCards', () => {
  test('finds nothing in plain photographs, nor in a grid of other colours', async () => {
    const random = seededRandom(1);
    const shuffled = CHART.map((color) => ({ color, key: random() }))
      .sort((a, b) => a.key - b.key)
      .map(({ color }) => color);
    const tiles = makeImage(400, 300, 3, 'uint8', (x, y, c) =>
      x % 20 < 4 || y % 20 < 4 ? 0.1 : seededRandom(999 * Math.floor(x / 20) + 77777 * Math.floor(y / 20) + c)(),
    );
    for (const image of [...photos, tiles, shoot(photos[0], [POSE], PLAIN_CAMERA, shuffled)])
      expect(await detectCards(image)).toEqual([]);
  });

  test("gives each chart, largest first, with its patches on the image's scale and its mask", async () => {
    const small = { ...POSE, x: 500, y: 90, pitch: 14, angle: 3 };
    const cards = await detectCards(
      await convertImage(shoot(photos[0], [small, POSE], PLAIN_CAMERA), { depth: 'uint16', channels: 4 }),
    );
    expect(cards).toHaveLength(2);
    expect(Math.max(cornerError(cards[0].corners, POSE), cornerError(cards[1].corners, small))).toBeLessThan(0.05);
    const { patches, mask } = cards[0];
    expect(
      maxDifference(
        patches.flatMap(({ color }) => color.map((value) => value / 257)),
        CHART.flat(),
      ),
    ).toBeLessThan(0.01);
    expect([patches[0].name, patches[18].name]).toEqual(['dark skin', 'white']);
    expect(patches.every(({ x, y }) => mask.data[Math.floor(y) * mask.width + Math.floor(x)] === 255)).toBe(true);
    expect(mask.data[90 * mask.width + 500]).toBe(0);
  });

  test('reads a mirrored chart in the right order', async () => {
    const mirrored = { ...POSE, squash: -0.9 };
    expect(cornerError((await detectCards(shoot(photos[0], [mirrored], WARM)))[0].corners, mirrored)).toBeLessThan(0.1);
  });
});

describe('fitChart', () => {
  test('corrects the whole photograph, and not only the patches that it was fitted to', async () => {
    const [truth, cast] = [{ ...PLAIN_CAMERA, blur: 1 }, WARM].map((camera) => shoot(photos[0], [POSE], camera));
    const { transform, before, after } = await fitChart(cast);
    expect([before.mean > 8, after.mean < 1, meanDeltaE(cast, truth) > 5]).toEqual([true, true, true]);
    const corrected = await applyTransform(cast, JSON.parse(JSON.stringify(transform)));
    expect(meanDeltaE(corrected, truth)).toBeLessThan(2);
    // What it reports is what the transform does.
    expect((await fitChart(corrected)).before.mean).toBeCloseTo(after.mean, 0);
  });

  test('matches another photograph of the chart', async () => {
    const chart = shoot(photos[2], [{ ...POSE, angle: 4 }], COOL);
    const { transform, after } = await fitChart(shoot(photos[0], [POSE], WARM), { chart });
    expect(after.mean).toBeLessThan(1);
    expect(
      meanDeltaE(await applyTransform(shoot(photos[0], [POSE], WARM), transform), shoot(photos[0], [POSE], COOL)),
    ).toBeLessThan(2);
  });

  test('is not misled by a covered patch', async () => {
    const { patches } = await fitChart(shoot(photos[0], [POSE], WARM, CHART.with(5, [190, 140, 120])), {
      onWarning: jest.fn(),
    });
    expect(patches[5].after).toBeGreaterThan(20);
    expect(patches.reduce((sum, { after }, i) => sum + (i === 5 ? 0 : after / 23), 0)).toBeLessThan(1);
  });

  test('warns if a shadow lies across the chart, but not of a weak fit', async () => {
    const onWarning = jest.fn();
    await fitChart(shoot(photos[0], [POSE], WARM), { strength: 0.1, onWarning });
    expect(onWarning).not.toHaveBeenCalled();
    const shaded = CHART.map((color, i) => color.map((code) => (i % 6 < 3 ? code : Math.round(0.7 * code))));
    const { after } = await fitChart(shoot(photos[0], [POSE], WARM, shaded), { onWarning });
    expect(onWarning).toHaveBeenCalledWith(
      expect.stringContaining(`poorly, with a mean ΔE of ${after.mean.toFixed(1)}`),
    );
  });

  test('takes corners from any start and either way round, and doubts wrong ones', async () => {
    const image = shoot(photos[0], [POSE], WARM);
    const [a, b, c, d] = cornersOf(POSE);
    for (const corners of [
      [a, b, c, d],
      [b, c, d, a],
      [c, b, a, d],
      [d, c, b, a],
    ])
      expect(cornerError((await fitChart(image, { corners })).corners, POSE)).toBe(0);
    await expect(fitChart(image, { corners: [a, c, b, d] })).rejects.toEqual(failure('ERR_INVALID_VALUE', 'crossing'));
    const moved = (by: number) => [a, b, c, d].map(({ x, y }) => ({ x: x + by, y }));
    await expect(fitChart(image, { corners: moved(900) })).rejects.toEqual(failure('ERR_NO_CARD', 'outside'));
    const onWarning = jest.fn();
    await fitChart(image, { corners: moved(200), onWarning });
    expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('do not look like'));
  });

  test('says which picture has no chart', async () => {
    await expect(fitChart(photos[1])).rejects.toEqual(failure('ERR_NO_CARD', 'in the image'));
    await expect(fitChart(photos[1], { chart: photos[1] })).rejects.toEqual(failure('ERR_NO_CARD', 'in chart'));
  });
});

describe('matchCards', () => {
  test.each(casesOf('match_color_cards_from_pils'))('$id', async ({ args, expected, tolerance }) => {
    const side = async (name: string) => ({
      image: await imageOf(args[`${name}_image`]),
      cards: args[`${name}_masks`].map((mask: number[], i: number) => ({
        type: args[`${name}_card_types`][i],
        mask: rectOf(mask),
      })),
    });
    const method = args.method === 'histogram_matching' ? 'rgb-quantile' : args.method;
    const result = matchCards(await side('original'), await side('target'), { method, depth: 'float32' });
    if (tolerance.rule === 'error') return expect(await result.then(() => false, isTristimError)).toBe(true);
    expect((await result).cardType).toBe(expected.used_card_type);
    expectImage((await result).image, expected.image, tolerance);
  });

  test.each(casesOf('_prepare_mask_bool'))('$id', async ({ args, expected }) => {
    const image = makeImage(args.width, args.height, 3, 'uint8', () => 0);
    const gray = await imageOf(args.mask);
    for (const mask of [gray, await convertImage(gray, { channels: 4, depth: 'float32' })])
      expect(Array.from(((await prepareCardMask('mask', mask, image, {})) as Image).data, Math.sign)).toEqual(
        expected.flat(),
      );
  });

  test.each(['lab-mean-std', 'lab-ab-quantile', 'rgb-quantile'] as const)(
    'finds both charts as well as their true masks would, and lessens a cast by %s',
    async (method) => {
      const [source, truth] = [WARM, COOL].map((camera) => shoot(photos[1], [{ ...POSE, y: 150 }], camera));
      const reference = shoot(photos[2], [POSE], COOL);
      const { image, transform, cardType } = await matchCards({ image: source }, { image: reference }, { method });
      expect(cardType).toBe('colorchecker24');
      expect(meanDeltaE(image, truth)).toBeLessThan(meanDeltaE(source, truth));
      const withTrueCard = (picture: Image, pose: Pose) => {
        const corners = cornersOf(pose);
        const inside = (x: number, y: number) =>
          corners.every(
            (a, i) => (corners[(i + 1) % 4].x - a.x) * (y - a.y) > (corners[(i + 1) % 4].y - a.y) * (x - a.x),
          );
        const mask = makeImage(picture.width, picture.height, 1, 'uint8', (x, y) => Number(inside(x + 0.5, y + 0.5)));
        return { image: picture, cards: [{ type: 'colorchecker24', mask }] as const };
      };
      const known = await matchCards(withTrueCard(source, { ...POSE, y: 150 }), withTrueCard(reference, POSE), {
        method,
      });
      expect(meanDeltaE(image, known.image)).toBeLessThan(1);
      expect(maxDifference((await applyTransform(source, transform)).data, image.data)).toBeLessThanOrEqual(1);
    },
  );

  test("takes a detector's class names and masks of 0 and 1, and names what is missing", async () => {
    const [image] = photos;
    const mask = { data: Uint8Array.of(0, 1), width: 2, height: 1, channels: 1 } as const;
    const cards: Card[] = [
      { type: 'checker_card', mask },
      { type: '8_hybrid_card', mask },
    ];
    expect((await matchCards({ image, cards }, { image, cards })).cardType).toBe('colorchecker8');
    await expect(matchCards({ image, cards }, { image })).rejects.toEqual(
      failure('ERR_NO_CARD', 'source has colorchecker8, and the reference has none'),
    );
    await expect(matchCards({ image, cards: [{ mask }] as never }, { image })).rejects.toEqual(
      failure('ERR_INVALID_VALUE', 'source.cards[0].type'),
    );
  });
});

test.each([2, 4] as const)('the transparent part of a %i-channel card mask is outside', async (channels) => {
  const image = makeImage(4, 1, 3, 'uint8', () => 0.5);
  const [greys, alphas] = [
    [1, 1, 1, 0],
    [1, 0, 0.5, 1],
  ];
  for (const depth of ['uint8', 'uint16', 'float32'] as const) {
    const mask = makeImage(4, 1, channels, depth, (x, _y, c) => (c === channels - 1 ? alphas : greys)[x]);
    expect(Array.from(((await prepareCardMask('mask', mask, image, {})) as Image).data, Math.sign)).toEqual([
      1, 0, 0, 0,
    ]);
  }
});
