import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { readBarcode, readImage, writeImage } from '../../lib';
import { tristim } from '../support/cli';
import { fixture, useFolders } from '../support/files';
import { makeImage, maxDifference } from '../support/images';
import { allFrames, ffprobe, generate, LOSSLESS, pixelAt } from './clips';

const cwd = useFolders()();
const clip = fixture('kalmus', 'clip.mp4');

async function json(...args: string[]) {
  const { status, stdout, stderr } = await tristim([...args, '--json'], { cwd });
  expect([status, stderr]).toEqual([0, '']);
  return JSON.parse(stdout);
}

test('shots, HDR and grey bars have their commands and flags', async () => {
  const [shots, pq, bars] = ['shots.mp4', 'pq.mp4', 'greybars.mp4'].map((name) => fixture('video', name));
  expect((await json('video', 'shots', shots)).shots).toHaveLength(3);
  await json('grade', shots, '--match', bars, '--per-shot', '--compatible', '--preset', 'ultrafast', '-o', 'each.mp4');
  await json('video', 'extract', pq, '--tone-map', '--peak', '400', '--limit', '1', '-o', 'sdr');
  await json('barcode', pq, '--tone-map', '-o', 'sdr.png');
  await json('barcode', bars, '--letterbox-threshold', '16', '-o', 'bars.json');
  expect((await readBarcode(join(cwd, 'bars.json'))).letterbox.y).toBeGreaterThan(0);
});

test('frames go out of a video and back in, and the result can be slowed, combined and probed', async () => {
  expect(
    (await json('video', 'extract', clip, '-o', 'frames', '--every', '4', '--pattern', '%d.png')).files,
  ).toHaveLength(12);
  const animated = await json(
    'video',
    'animate',
    'frames',
    '--step',
    '3',
    '--fps',
    '8/2',
    '--vcodec',
    'libx264',
    '-o',
    'takes/a.mp4',
  );
  expect(animated).toEqual({ output: 'takes/a.mp4', width: 176, height: 120, frames: 4 });
  // The last is 10.png, a dark blue picture, only in natural order.
  const [red, , blue] = pixelAt((await allFrames(join(cwd, 'takes/a.mp4')))[3], 30, 20);
  expect(blue).toBeGreaterThan(red + 15);
  expect((await json('video', 'interpolate', 'takes/a.mp4', '-o', 'takes/b.mp4')).frames).toBe(7);
  expect(await json('video', 'grid', 'takes', '--width', '1', '--mode', 'static')).toMatchObject({
    width: 176,
    height: 240,
    frames: 7,
  });
  await json('video', 'combine', "[['takes/a.mp4', 'takes/b.mp4']]", '--force');
  expect(await json('video', 'probe', 'combined.mp4')).toMatchObject({
    width: 352,
    height: 120,
    frames: 4,
    duration: 1,
    fps: 4,
  });
});

test('grade takes videos among stills, as inputs and as references', async () => {
  mkdirSync(join(cwd, 'in'));
  generate(join(cwd, 'in', 'old.avi'), 'color=0x808080:32x32:5:d=1', ...LOSSLESS);
  await writeImage(
    join(cwd, 'in', 'look.png'),
    makeImage(8, 8, 3, 'uint8', (_x, _y, c) => [0.8, 0.4, 0.2][c]),
  );
  await json('grade', 'in', '--match', 'in/look.png', '-o', 'out');
  expect(readdirSync(join(cwd, 'out'))).toEqual(['look.png', 'old.mp4']);
  const frames = await allFrames(join(cwd, 'out', 'old.mp4'));
  expect(frames.map((frame) => maxDifference(pixelAt(frame, 9, 9), [204, 102, 51]) <= 2)).toEqual(Array(5).fill(true));

  await json('grade', 'in/look.png', '--match', 'in/old.avi', '-o', 'gray.png');
  expect(pixelAt(await readImage(join(cwd, 'gray.png')), 0, 0)).toEqual([128, 128, 128]);
});

test("grade converts from the space that a video's tags name", async () => {
  generate(join(cwd, 'hd.mp4'), 'color=0x404040:32x32:5:d=0.2', ...LOSSLESS);
  await json('grade', 'hd.mp4', '--to', 'sRGB', '--crf', '0', '-o', 'web.mp4');
  const expected = 255 * (1.055 * (64 / 255) - 0.055);
  expect(Math.abs((await allFrames(join(cwd, 'web.mp4')))[0].data[0] - expected)).toBeLessThan(1.5);
  expect(ffprobe(join(cwd, 'web.mp4'), 'stream=color_transfer').streams).toEqual([{ color_transfer: 'iec61966-2-1' }]);
});

test('a barcode is drawn and saved, and compare measures a video as the saved one was', async () => {
  const made = await json(
    'barcode',
    clip,
    '--type',
    'brightness',
    '-o',
    'code.png',
    '-o',
    'code.json',
    '--meta',
    'Film Title=a=b',
  );
  expect(made).toMatchObject({
    samples: 48,
    letterbox: { x: 6, y: 10, width: 160, height: 96 },
    metadata: { 'Film Title': 'a=b' },
  });
  expect(await readImage(join(cwd, 'code.png'))).toMatchObject({ width: 1600, height: 400, channels: 1 });
  expect(Object.values(await json('compare', clip, 'code.json'))).toEqual(Array(6).fill(expect.closeTo(1, 9)));
  expect((await tristim(['compare', 'code.png', 'code.png'], { cwd })).stdout).toMatch(/SSIM similarity +1.0000/);
  expect((await tristim(['compare', 'code.png', clip], { cwd })).status).toBe(2);
});

(process.platform === 'win32' ? test.skip : test)('an ffmpeg before 5.1 is named as the cause', async () => {
  const old = join(cwd, 'ffmpeg4');
  writeFileSync(old, `#!/bin/sh\necho "Unrecognized option 'fps_mode'." >&2\nexit 1\n`, { mode: 0o755 });
  const { status, stderr } = await tristim(['video', 'extract', clip, '-o', 'old'], { cwd, env: { FFMPEG_PATH: old } });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/too old.*5\.1 or later.*ERR_FFMPEG_MISSING/)]);
});

test('extract writes the depth that is asked for', async () => {
  const { files } = await json('video', 'extract', clip, '-o', 'deep', '--limit', '1', '--depth', '16');
  expect((await readImage(join(cwd, files[0]))).data).toBeInstanceOf(Uint16Array);
});

test('without ffmpeg, doctor says how to get it and still passes', async () => {
  const { status, stdout } = await tristim(['doctor'], { env: { FFMPEG_PATH: join(cwd, 'absent') } });
  expect([status, stdout]).toEqual([0, expect.stringMatching(/missing +ffmpeg .*apt install/)]);
});

test.each([
  [['barcode', 'saved.json', '--every', '3', '-o', 'again.png'], '--every'],
  [['compare', 'a.png', 'b.png', '--letterbox', '0,0,5,5'], '--letterbox'],
  [['compare', 'a.json', 'b.json', '--no-letterbox'], '--no-letterbox'],
])('%j is refused, since there is no video to measure', async (args, flag) => {
  const { status, stderr } = await tristim(args, { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining(`${flag} is for measuring a video`)]);
});
