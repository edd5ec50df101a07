import {
  applyTransform,
  convertImage,
  createProcessor,
  exportTransform,
  fitMatch,
  type Image,
  matchColors,
  parseLut,
  readImage,
  type Transform,
} from '../../lib';
import { fixture } from '../support/files';
import { maxDifference } from '../support/images';
import { photo } from './vectors';

let cat: Image;
let cup: Image;
beforeAll(async () => {
  [cat, cup] = [await photo('chelsea.png'), await photo('coffee.png')];
});

const meanDifference = (a: Image, b: Image) =>
  (a.data as Uint8Array).reduce((sum, value, i) => sum + Math.abs(value - b.data[i]), 0) / a.data.length;

describe('the noise warning', () => {
  test.each(['mkl', 'hm', 'idt'] as const)('comes when %s stretches a nearly white picture', async (method) => {
    const source = await readImage(fixture('palettes', 'nearwhite.png'));
    for (const match of [matchColors, fitMatch]) {
      const onWarning = jest.fn();
      await match(source, cup, { method, onWarning });
      expect(onWarning.mock.calls).toEqual([
        [expect.stringMatching(/noise \d\d times, from 1\.\d to \d\d code values/)],
      ]);
    }
  });

  test('does not come for two ordinary photographs, or for a weak match', async () => {
    const onWarning = jest.fn();
    for (const method of ['mkl', 'hm', 'idt'] as const) await matchColors(cat, cup, { method, onWarning });
    await matchColors(await readImage(fixture('palettes', 'nearwhite.png')), cup, { strength: 0.05, onWarning });
    expect(onWarning).not.toHaveBeenCalled();
  });
});

describe.each(['idt', 'hm-mkl-hm'] as const)('a smooth fit by %s', (method) => {
  let rough: Transform;
  let smooth: Transform;
  beforeAll(async () => {
    [rough, smooth] = [await fitMatch(cat, cup, { method }), await fitMatch(cat, cup, { method, smooth: true })];
  });

  test('is near the match, and is what matchColors applies', async () => {
    const [direct, smoothed] = [await applyTransform(cat, rough), await applyTransform(cat, smooth)];
    expect(meanDifference(smoothed, direct)).toBeLessThan(0.2 * meanDifference(cat, direct));
    expect(maxDifference((await matchColors(cat, cup, { method, smooth: true })).data, smoothed.data)).toBe(0);
  });

  test('is held by a .cube on any picture, as the match is not', async () => {
    const other = await photo('astronaut.png');
    const bakeError = async (transform: Transform) => {
      const cube = await parseLut(await exportTransform(transform, 'cube', { size: 33 }), { format: 'cube' });
      const through = await applyTransform(other, tetrahedral(cube));
      return maxDifference(through.data, (await applyTransform(other, transform)).data);
    };
    expect(await bakeError(smooth)).toBeLessThanOrEqual(1);
    expect(await bakeError(rough)).toBeGreaterThan(8);
  });

  test('keeps the steps between colours that the source lacked', async () => {
    const processor = await createProcessor(smooth);
    for (let blue = 0.5; blue < 0.95; blue += 0.05) {
      const [from, to] = [blue, blue + 0.05].map((value) => processor.applyColor([0.1, 0.3, value]));
      expect(
        maxDifference(
          to.map((value, c) => value - from[c]),
          [0, 0, 0.05],
        ),
      ).toBeLessThan(0.02);
    }
  });
});

function tetrahedral(transform: Transform): Transform {
  if (transform.type === 'group') return { ...transform, transforms: transform.transforms.map(tetrahedral) };
  return transform.type === 'lut3d' ? { ...transform, interpolation: 'tetrahedral' } : transform;
}

test('smooth leaves a matrix as it is, keeps a grey result grey, and spans floats beyond 1', async () => {
  expect(await fitMatch(cat, cup, { smooth: true })).toEqual(await fitMatch(cat, cup));
  const toGray = await fitMatch(cat, await convertImage(cup, { channels: 1 }), { smooth: true, onWarning: jest.fn() });
  const [r, g, b] = (await createProcessor(toGray)).applyColor([0.1, 0.2, 0.9]);
  expect(maxDifference([r, g], [b, b])).toBeLessThan(1e-6);
  const brighten = (image: Image) => applyTransform(image, { type: 'cdl', slope: 4 }, { depth: 'float32' });
  const [source, reference] = [await brighten(cat), await brighten(cup)];
  const direct = await matchColors(source, reference, { method: 'hm' });
  const smoothed = await matchColors(source, reference, { method: 'hm', smooth: true });
  expect(meanDifference(smoothed, direct)).toBeLessThan(0.2 * meanDifference(source, direct));
});
