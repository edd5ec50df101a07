import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  applyTransform,
  fitChart,
  type Image,
  linearToSrgb,
  matchColors,
  readCdl,
  readImage,
  srgbToLinear,
  writeImage,
} from '../../lib';
import { tristim } from '../support/cli';
import { fixture, useFolders } from '../support/files';
import { PLAIN_CAMERA, type Pose, shoot } from './scenes';
import { photo } from './vectors';

const newFolder = useFolders();
const POSE: Pose = { x: 150, y: 100, pitch: 20, angle: 0.3, squash: 0.9, lean: 1, perspective: [0.02, 0] };
const lit = (red: number, blue: number) => ({
  ...PLAIN_CAMERA,
  matrix: [red, 0, 0, 0, 0.8, 0, 0, 0, blue],
  blur: 1,
  noise: 1,
});

let cwd: string;
let reference: Image;
beforeAll(async () => {
  cwd = newFolder();
  mkdirSync(join(cwd, 'shots'));
  reference = shoot(await photo('rocket.png'), [POSE], lit(0.7, 0.9));
  const warm = shoot(await photo('coffee.png'), [{ ...POSE, angle: 3.3 }], lit(1, 0.4));
  await writeImage(join(cwd, 'ref.png'), reference);
  await writeImage(join(cwd, 'shots', 'warm.png'), warm);
  await writeImage(join(cwd, 'shots', 'plain.png'), await photo('chelsea.png'));
  await writeImage(join(cwd, 'ref.exr'), await srgbToLinear(reference, { depth: 'float32' }));
  await writeImage(join(cwd, 'warm.exr'), await srgbToLinear(warm, { depth: 'float32' }));
});

const distanceOfChart = async (image: Image) => (await fitChart(image, { chart: reference })).before.mean;

test('grade --cards matches each chart, and reports a picture without one', async () => {
  const { status, stderr } = await tristim(['grade', 'shots', '--match', 'ref.png', '--cards', '-o', 'out/'], { cwd });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/plain\.png.*no 24-patch chart.*ERR_NO_CARD/)]);
  expect(existsSync(join(cwd, 'out', 'plain.png'))).toBe(false);
  expect(await distanceOfChart(await readImage(join(cwd, 'shots', 'warm.png')))).toBeGreaterThan(8);
  expect(await distanceOfChart(await readImage(join(cwd, 'out', 'warm.png')))).toBeLessThan(1);
});

test('grade --cards takes a method, and linear EXRs', async () => {
  const args = ['grade', 'warm.exr', '--match', 'ref.exr', '--cards', '--method', 'rgb-quantile', '-o', 'out.exr'];
  expect(await tristim(args, { cwd })).toMatchObject({ status: 0, stderr: '' });
  expect(await distanceOfChart(await linearToSrgb(await readImage(join(cwd, 'out.exr'))))).toBeLessThan(2);
});

test('grade --cards needs --match', async () => {
  expect((await tristim(['grade', 'shots', '--cards', '-o', 'out/'], { cwd })).status).toBe(2);
});

test('exporting a match as .cc writes the nearest CDL and prints its error', async () => {
  const [source, target] = ['chelsea.png', 'coffee.png'].map((name) => fixture('images', name));
  const { stdout } = await tristim(['grade', source, '--match', target, '--method', 'hm', '--export', 'look.cc'], {
    cwd,
  });
  const printed = Number(/([\d.]+) on average/.exec(stdout)![1]);
  const { data } = await applyTransform(await photo('chelsea.png'), await readCdl(join(cwd, 'look.cc')));
  const direct = await matchColors(await photo('chelsea.png'), await photo('coffee.png'), { method: 'hm' });
  expect(data.reduce((sum, value, i) => sum + Math.abs(value - direct.data[i]), 0) / data.length).toBeCloseTo(
    printed,
    0,
  );
});

test('group prints its groups, but warns and fails if it skipped a broken file', async () => {
  writeFileSync(join(cwd, 'broken.jpg'), 'no picture');
  const listed = await tristim(['group', 'ref.png', 'broken.jpg', 'shots/warm.png', '-k', '1'], { cwd });
  expect(listed).toEqual({
    status: 1,
    stdout: 'Group 1 (2 pictures)\n  ref.png\n  shots/warm.png\n',
    stderr: expect.stringContaining('warning: skipped broken.jpg'),
  });
  const { stdout } = await tristim(['group', 'shots', '--json'], { cwd });
  expect(JSON.parse(stdout)).toEqual([[join('shots', 'plain.png')], [join('shots', 'warm.png')]]);
});

test('group refuses an empty list of extensions as wrong usage', async () => {
  expect((await tristim(['group', 'shots', '--extensions', ','], { cwd })).status).toBe(2);
});
