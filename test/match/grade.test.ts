import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  applyTransform,
  convertImage,
  fitChart,
  gradeFiles,
  gradeImage,
  type GradeFilesOptions,
  type Image,
  matchCards,
  matchColors,
  measureChart,
  planGrade,
  readFrames,
  readImage,
  srgbToLinear,
  writeImage,
} from '../../lib';
import { tristim } from '../support/cli';
import { fixture, useFolders } from '../support/files';
import { maxDifference } from '../support/images';
import { failure } from '../support/runtime';
import { CHART, cornersOf, PLAIN_CAMERA, type Pose, SCALE_CARD, shoot } from './scenes';
import { photo } from './vectors';

const newFolder = useFolders();
const POSE: Pose = { x: 150, y: 100, pitch: 20, angle: 0.3, squash: 1, lean: 0, perspective: [0, 0] };
const WARM = { ...PLAIN_CAMERA, matrix: [0.9, 0, 0, 0, 0.7, 0, 0, 0, 0.4], blur: 1, noise: 1 };

let cwd: string;
let cup: Image;
let cat: Image;
let warm: Image;
const at = (name: string) => join(cwd, name);

beforeAll(async () => {
  cwd = newFolder();
  [cup, cat] = [await photo('coffee.png'), await photo('chelsea.png')];
  warm = shoot(cup, [POSE], WARM);
  await writeImage(at('warm.png'), warm);
  await writeImage(at('warm.exr'), await srgbToLinear(warm, { depth: 'float32' }));
  await writeImage(at('warm8.png'), shoot(cup, [POSE], WARM, SCALE_CARD));
  await writeImage(at('plain8.png'), shoot(cat, [{ ...POSE, angle: 3 }], PLAIN_CAMERA, SCALE_CARD));
  await writeImage(at('cup.png'), cup);
});

describe('chart', () => {
  test("gives fitChart's result, by a name or a file, with or without corners", async () => {
    const expected = await applyTransform(warm, (await fitChart(warm)).transform);
    const run = await tristim(['grade', 'warm.png', '--chart', 'colorchecker24', '-o', 'named.png'], { cwd });
    expect(run).toMatchObject({ status: 0, stderr: '' });
    expect(maxDifference((await readImage(at('named.png'))).data, expected.data)).toBe(0);

    writeFileSync(at('card.json'), JSON.stringify({ srgb: CHART }));
    const corners = cornersOf(POSE)
      .map(({ x, y }) => `${x},${y}`)
      .join(' ');
    await tristim(['grade', 'warm.png', '--chart', 'card.json', '--corners', corners, '-o', 'own.png'], { cwd });
    expect((await measureChart(at('own.png'))).before!.mean).toBeLessThan(1);
    const overwrite = { chart: at('card.json'), export: at('card.json'), force: true };
    await expect(gradeFiles(at('warm.png'), overwrite)).rejects.toEqual(failure('ERR_FILE_EXISTS'));
  });

  test('corrects linear and log pictures in sRGB, and leaves them in their own space', async () => {
    await gradeFiles(at('warm.exr'), { chart: 'colorchecker24', output: at('corrected.exr') });
    expect((await measureChart(at('corrected.exr'))).before!.mean).toBeLessThan(1);
    const log = await applyTransform(warm, { type: 'colorSpace', src: 'sRGB', dst: 'ACEScct' }, { depth: 'uint16' });
    const { image } = await gradeImage(log, { chart: 'colorchecker24', from: 'ACEScct', to: 'input' });
    const viewed = await applyTransform(image, { type: 'colorSpace', src: 'ACEScct', dst: 'sRGB' });
    expect((await fitChart(viewed)).before.mean).toBeLessThan(1);
  });

  test('corrects a video', async () => {
    const ffmpeg = (...args: string[]) => execFileSync('ffmpeg', ['-v', 'error', ...args], { cwd });
    ffmpeg(
      '-loop',
      '1',
      '-i',
      'warm.png',
      '-frames:v',
      '3',
      '-vf',
      'crop=240:160,format=yuv444p',
      '-crf',
      '4',
      'warm.mp4',
    );
    await gradeFiles(at('warm.mp4'), {
      chart: 'colorchecker24',
      to: 'sRGB',
      output: at('out.mp4'),
      crf: 4,
      onWarning: jest.fn(),
    });
    let count = 0;
    for await (const frame of readFrames(at('out.mp4'))) count += Number((await fitChart(frame)).before.mean < 2);
    expect(count).toBe(3);
  });

  test("takes corners in a large video's own pixels", async () => {
    const encoding = ['-vf', 'pad=2400:1000:1200:500,format=yuv420p', '-preset', 'ultrafast', '-crf', '10'];
    execFileSync('ffmpeg', ['-v', 'error', '-i', 'warm.png', ...encoding, 'large.mp4'], { cwd });
    const corners = cornersOf(POSE).map(({ x, y }) => ({ x: x + 1200, y: y + 500 }));
    const onWarning = jest.fn();
    const { files } = await gradeFiles(at('large.mp4'), {
      chart: 'colorchecker24',
      corners,
      export: at('large.json'),
      onWarning,
    });
    expect(files[0].status).toBe('done');
    expect(onWarning).not.toHaveBeenCalledWith(expect.stringContaining('do not look like'));
  });

  test('is a step of the plan', async () => {
    const { files } = await planGrade(at('warm.png'), { chart: 'colorchecker24', output: at('planned.png') });
    expect(files[0].steps).toEqual([{ description: 'match to colorchecker24 by its chart' }]);
  });
});

test('cards matches the 8 cm card with no mask, by its patches or as matchCards does', async () => {
  const [shot, reference] = [await readImage(at('warm8.png')), await readImage(at('plain8.png'))];
  const paired = await gradeImage(shot, { match: reference, cards: true });
  expect((await fitChart(paired.image, { chart: reference })).before.mean).toBeLessThan(1);
  const { image } = await gradeImage(shot, { match: reference, cards: true, method: 'lab-mean-std' });
  const expected = await matchCards({ image: shot }, { image: reference });
  expect(maxDifference(image.data, expected.image.data)).toBeLessThanOrEqual(1);
});

test('regrain gives the result of matchColors, before any later step, and no noise warning', async () => {
  const onWarning = jest.fn();
  const source = await readImage(fixture('palettes', 'nearwhite.png'));
  for (const reference of [cup, await convertImage(cup, { channels: 1 })]) {
    const expected = await matchColors(source, reference, { regrain: true, onWarning: jest.fn() });
    const { image } = await gradeImage(source, { match: reference, regrain: true, onWarning });
    expect(maxDifference(image.data, expected.data)).toBeLessThanOrEqual(1);
  }
  expect(onWarning).not.toHaveBeenCalledWith(expect.stringContaining('noise'));
  const cdl = { type: 'cdl', slope: 0.5 } as const;
  const matched = await matchColors(cat, cup, { method: 'idt', regrain: true, depth: 'float32' });
  const { image } = await gradeImage(cat, { match: cup, method: 'idt', regrain: true, cdl });
  expect(maxDifference(image.data, (await applyTransform(matched, cdl, { depth: 'uint8' })).data)).toBeLessThanOrEqual(
    1,
  );
});

test('grade warns of noise, naming the file', async () => {
  const { stderr } = await tristim(
    ['grade', fixture('palettes', 'nearwhite.png'), '--match', 'cup.png', '-o', 'noisy.png'],
    { cwd },
  );
  expect(stderr).toMatch(/nearwhite\.png: the fit multiplies the picture's noise \d\d times/);
});

test('exporting idt advises smooth, with which the LUT is exact', async () => {
  const onWarning = jest.fn();
  const options = { match: cat, method: 'idt', onWarning } as const;
  const smooth = await gradeFiles(at('cup.png'), { ...options, smooth: true, export: at('smooth.cube') });
  expect(onWarning).not.toHaveBeenCalled();
  expect(smooth.export!.error!.max).toBeLessThan(1e-4);
  await gradeFiles(at('cup.png'), { ...options, export: at('rough.cube') });
  expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('add --smooth'));
});

test.each<[GradeFilesOptions, string]>([
  [{ chart: 'colorchecker24', match: 'a.png' }, 'cannot be used with --match'],
  [{ chart: 'colorchecker' }, 'colorchecker24-before-2014'],
  [{ chart: 'colorchecker8' }, 'no published values'],
  [{ chart: 'missing.json' }, 'missing.json'],
  [{ chart: 'colorchecker24', smooth: true }, 'smooth already'],
  [{ match: 'a.png', corners: cornersOf(POSE) }, '--corners needs'],
  [{ regrain: true }, 'need --match'],
])('%j is refused', async (options, message) => {
  await expect(gradeFiles(at('warm.png'), { output: at('refused.png'), ...options })).rejects.toThrow(message);
});

describe('tristim chart', () => {
  test('lists the errors, names spoiled patches, and draws an overlay', async () => {
    const input = fixture('cards', 'leaf_two.png');
    const { status, stdout } = await tristim(['chart', input, '-o', 'overlay.png'], { cwd });
    expect(status).toBe(0);
    expect(stdout).toMatch(/^white .* obscured$/m);
    expect(stdout).toMatch(/^Leave-one-out +0\.\d/m);
    const [before, overlay] = [await readImage(input), await readImage(at('overlay.png'))];
    expect([overlay.width, maxDifference(overlay.data, before.data) > 100]).toEqual([before.width, true]);
    const bytes = readFileSync(at('overlay.png'));
    expect((await tristim(['chart', 'warm.png', '-o', 'overlay.png'], { cwd })).stderr).toContain('ERR_FILE_EXISTS');
    expect(readFileSync(at('overlay.png')).equals(bytes)).toBe(true);

    // The corners that it prints can be given back.
    const corners = /"(.+)"/.exec(stdout)![1];
    const again = await tristim(['chart', input, '--corners', corners, '--json'], { cwd });
    expect(JSON.parse(again.stdout)).toMatchObject({ type: 'colorchecker24', spoiled: ['white', 'neutral 8'] });
  });

  test('gives the scale of the 8 cm card, fails without a card, and refuses wrong corners', async () => {
    const { stdout } = await tristim(['chart', 'plain8.png'], { cwd });
    expect(Number(/([\d.]+) pixels per centimetre/.exec(stdout)![1])).toBeCloseTo(15, 0);
    expect(await tristim(['chart', 'cup.png'], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('ERR_NO_CARD'),
    });
    expect((await tristim(['chart', 'warm.png', '--corners', '1,2,3'], { cwd })).status).toBe(2);
  });
});
