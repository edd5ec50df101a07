import { copyFileSync } from 'node:fs';
import { join } from 'node:path';

import { gradeFiles, gradeImage, parseConfig, planGrade, readImage } from '../../lib';
import { fixture, useFolders } from '../support/files';
import { maxDifference, rowOf } from '../support/images';
import { failure } from '../support/runtime';
import { configText, spaceText } from '../transform/support';

const newFolder = useFolders();
const gray = (value: number, colorSpace?: string) => ({ ...rowOf([[value, value, value]]), colorSpace });
const srgbOf = (light: number) => 1.055 * light ** (1 / 2.4) - 0.055;

test('a stop doubles the light, whatever the encoding', async () => {
  const first = async (...args: Parameters<typeof gradeImage>) => (await gradeImage(...args)).image.data[0];
  expect(await first(gray(srgbOf(0.2), 'sRGB'), { exposure: 1 })).toBeCloseTo(srgbOf(0.4), 4);
  expect(await first(gray(0.2), { from: 'ACEScg', to: 'ACEScg', exposure: -2 })).toBeCloseTo(0.05, 5);
  // ACEScct has 17.52 stops between 0 and 1.
  expect(await first(gray(0.4), { from: 'ACEScct', to: 'ACEScct', exposure: 2 })).toBeCloseTo(0.4 + 2 / 17.52, 4);
  const config = await parseConfig(configText(spaceText('stops', '!<LogTransform> {base: 2}')));
  expect(await first(gray(-2), { config, from: 'stops', to: 'stops', exposure: 1.5 })).toBeCloseTo(-0.5, 4);
});

test('it comes before the CDL', async () => {
  const cdl = { type: 'cdl', offset: 0.1 } as const;
  const { image } = await gradeImage(gray(0.2), { from: 'ACEScg', to: 'ACEScg', exposure: 1, cdl });
  expect(image.data[0]).toBeCloseTo(0.5, 5);
});

test("a tagged picture that returns to its own space is exposed, and a plate's picture is too", async () => {
  const { image } = await gradeImage(gray(srgbOf(0.2), 'Display P3'), { exposure: 1, to: 'input' });
  expect([image.colorSpace, image.data[0]]).toEqual(['Display P3', expect.closeTo(srgbOf(0.4), 4)]);

  const [input, output] = ['in.exr', 'out.exr'].map((name) => join(newFolder(), name));
  copyFileSync(fixture('stills', 'aov.exr'), input);
  await gradeFiles(input, { output, exposure: 1 });
  const red = async (path: string) => (await readImage(path)).data[0];
  expect(await red(output)).toBeCloseTo(2 * (await red(input)), 3);
  const [before, after] = await Promise.all([input, output].map((path) => readImage(path, { layer: 'N' })));
  expect(maxDifference(after.data, before.data)).toBe(0);
});

test('the plan lists it, and a bad value is refused', async () => {
  const { files } = await planGrade(fixture('images', 'coffee.png'), { exposure: -1.5 });
  expect(files[0].steps.map(({ description }) => description)).toEqual(['change the exposure by -1.5 stops']);
  await expect(gradeImage(gray(0.5), { exposure: NaN })).rejects.toEqual(failure('ERR_OUT_OF_RANGE', 'exposure'));
});
