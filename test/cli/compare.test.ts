import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

import { readImage, writeImage } from '../../lib';
import { bytesImage } from '../analysis/support';
import { tristim } from '../support/cli';
import { fixture, useFolders } from '../support/files';

const newFolder = useFolders();
const cwd = newFolder();
const level = (x: number, y: number) => 40 + ((x * 37 + y * y * 11) % 160);
const scoresOf = async (a: string, b: string) =>
  JSON.parse((await tristim(['compare', a, b, '--json'], { cwd })).stdout);

beforeAll(async () => {
  await writeImage(
    join(cwd, 'icon.png'),
    bytesImage(16, 16, (x, y) => [level(x, y)]),
  );
  await writeImage(
    join(cwd, 'lighter.png'),
    bytesImage(16, 16, (x, y) => [level(x, y) + 20]),
  );
  const data = Float32Array.from({ length: 256 }, (_, i) => ((level(i % 16, i >> 4) / 255 + 0.055) / 1.055) ** 2.4);
  await writeImage(join(cwd, 'icon.exr'), { data, width: 16, height: 16, channels: 1 });
  copyFileSync(join(cwd, 'icon.png'), join(cwd, 'upload'));
  copyFileSync(fixture('kalmus', 'barcode.json'), join(cwd, 'saved.json'));
  copyFileSync(fixture('kalmus', 'clip.mp4'), join(cwd, 'clip.mp4'));
});

test.each(['icon.exr', 'upload'])('a picture scores 1 against its copy in %s', async (copy) => {
  expect(Object.values(await scoresOf('icon.png', copy))).toEqual(Array(4).fill(expect.closeTo(1, 4)));
});

test('an icon and a lighter copy have the same detail', async () => {
  expect((await scoresOf('icon.png', 'lighter.png')).localCrossCorrelation).toBeCloseTo(1, 6);
});

test('a missing file is named as missing', async () => {
  const result = await tristim(['compare', 'icon.png', 'absent'], { cwd });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('absent: no such file') });
});

test('--frames-per-column folds the picture, and one file named twice is written once', async () => {
  const folder = newFolder();
  const args = ['barcode', join(cwd, 'saved.json'), '--frames-per-column', '12', '-o', 'a.png', '-o', './a.png'];
  expect((await tristim(args, { cwd: folder })).status).toBe(0);
  expect(readdirSync(folder)).toEqual(['a.png']);
  expect(await readImage(join(folder, 'a.png'))).toMatchObject({ width: 4, height: 12 });
});

test.each([
  ['compare icon.png icon.png --window-size 4', 'must be odd'],
  ['compare icon.png icon.png --frames-per-column 9', '--frames-per-column is for films'],
  ['compare saved.json clip.mp4 --type brightness', 'whose type is color'],
  ['barcode saved.json -o a.png --no-adaptive', '--no-adaptive is for measuring'],
  ['barcode clip.mp4 -o a.png --thumbnails 2', '--thumbnails is kept only in JSON'],
  ['barcode clip.mp4 -o a.json --width 9', '--width is for a picture'],
  [
    'barcode clip.mp4 -o a.png --layout stripes --frames-per-column 9',
    '--frames-per-column does not go with the stripes layout',
  ],
  ['barcode clip.mp4 -o a.png --metric bright --region foreground', 'finds its own region'],
  ['barcode clip.mp4 -o a.png --metric median --linear', '--linear is for a mean'],
])('%s is wrong usage', async (line, reason) => {
  expect(await tristim(line.split(' '), { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) });
});
