// Whatever a command does, one library call does, with the same bytes.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  analyzeImage,
  animateFiles,
  checkInstallation,
  compareFiles,
  exportBarcode,
  extractTheme,
  gridVideos,
  groupByLighting,
  measurePalette,
  paletteToCss,
  segmentFile,
  writeImage,
} from '../../lib';
import { tristim } from '../support/cli';
import { fixture, useFolders } from '../support/files';
import { makeImage, maxDifference } from '../support/images';
import { failure } from '../support/runtime';
import { allFrames, pixelAt } from '../video/clips';

const cwd = useFolders()();
const at = (name: string) => join(cwd, name);
const photo = fixture('images', 'coffee.png');
const clip = fixture('kalmus', 'clip.mp4');
const isSame = (a: string, b: string) => readFileSync(at(a)).equals(readFileSync(at(b)));

async function printed(...args: string[]) {
  const { status, stdout, stderr } = await tristim(args, { cwd });
  expect([status, stderr]).toEqual([0, '']);
  return stdout;
}
const json = async (...args: string[]) => JSON.parse(await printed(...args, '--json'));

beforeAll(async () => {
  copyFileSync(photo, at('photo.png'));
  copyFileSync(clip, at('clip.mp4'));
  for (const n of [1, 2, 10])
    await writeImage(
      at(`linear/${n}.exr`),
      makeImage(32, 32, 3, 'float32', () => (n === 10 ? 0.18 : 0)),
    );
});

test('analyzeImage is tristim analyze, and both lead with the main colour', async () => {
  const analysis = await analyzeImage(photo, { colors: 5, html: at('library.html') });
  expect(await json('analyze', photo, '-n', '5', '--html', 'command.html')).toEqual(analysis);
  expect(isSame('library.html', 'command.html')).toBe(true);
  const { html } = await analyzeImage(photo, { colors: 5, html: true });
  expect(html).toBe(readFileSync(at('command.html'), 'utf8'));

  const { hex } = (await extractTheme(photo)).main!;
  expect(/<ul class="keys">.*?(#\w{6})/.exec(html!)![1]).toBe(hex);
  expect((await printed('analyze', photo)).split('\n')[2]).toMatch(new RegExp(`^Main +${hex}$`));
});

test('analyzeImage takes bytes, and then names no file', async () => {
  const { file, ...measured } = await analyzeImage(photo);
  expect(file).toBe(photo);
  expect(await analyzeImage(readFileSync(photo))).toStrictEqual(measured);
});

test('measurePalette and extractTheme are tristim palette', async () => {
  const swatches = await measurePalette(photo, { space: 'oklab', output: at('library-strip.png') });
  expect(await json('palette', photo, '--space', 'oklab', '-o', 'command-strip.png')).toEqual(swatches);
  expect(isSame('library-strip.png', 'command-strip.png')).toBe(true);

  const theme = await extractTheme(photo, { output: at('library-theme.png') });
  expect(await json('palette', photo, '--theme', '-o', 'command-theme.png')).toEqual(theme);
  expect(isSame('library-theme.png', 'command-theme.png')).toBe(true);
  expect(await printed('palette', photo, '--theme', '--css')).toBe(paletteToCss(theme));
  expect(await printed('palette', photo, '--theme')).toMatch(new RegExp(`^main +${theme.main!.hex} +\\d`));
});

test.each([
  ['regions', ['--marker-radius', '5'], { markerRadius: 5 }],
  ['subject', ['--iterations', '1'], { iterations: 1 }],
  ['mask', ['--mask'], { mask: true }],
])('segmentFile is tristim segment, for the %s', async (name, flags, options) => {
  const found = await segmentFile(photo, at(`library-${name}.png`), options);
  const output = `command-${name}.png`;
  expect(await json('segment', photo, '-o', output, ...flags)).toEqual({ output, ...found });
  expect(isSame(`library-${name}.png`, output)).toBe(true);
});

test('exportBarcode is tristim barcode, and compareFiles is tristim compare', async () => {
  await exportBarcode(clip, [at('library.png'), at('library.json')], { every: 2, meta: { Title: 'x' } });
  await printed('barcode', clip, '-o', 'command.png', '-o', 'command.json', '--every', '2', '--meta', 'Title=x');
  expect([isSame('library.png', 'command.png'), isSame('library.json', 'command.json')]).toEqual([true, true]);
  expect(await json('compare', clip, 'command.json')).toEqual(await compareFiles(clip, at('library.json')));

  await writeImage(
    at('flat.png'),
    makeImage(1600, 400, 1, 'uint8', (x) => x / 1600),
  );
  const scores = await compareFiles(at('flat.png'), at('library.png'), { windowSize: 5 });
  expect(await json('compare', 'flat.png', 'library.png', '--window-size', '5')).toEqual(scores);
});

test('animateFiles is tristim video animate, and shows linear frames as they look', async () => {
  await animateFiles(at('linear'), at('library.mp4'), { crf: 0 });
  await printed('video', 'animate', 'linear', '--crf', '0', '-o', 'command.mp4');
  expect(isSame('library.mp4', 'command.mp4')).toBe(true);
  // 18% grey is 118 in sRGB, and 10.exr is last in natural order.
  expect(maxDifference(pixelAt((await allFrames(at('library.mp4')))[2], 9, 9), [118, 118, 118])).toBeLessThan(2);
});

test('gridVideos is tristim video grid, and leaves out its own earlier result', async () => {
  mkdirSync(at('takes'));
  for (const name of ['1.mp4', '2.mp4']) copyFileSync(clip, at(`takes/${name}`));
  await printed('video', 'grid', 'takes', '--preset', 'ultrafast', '-o', 'takes/all.mp4');
  copyFileSync(at('takes/all.mp4'), at('command-grid.mp4'));
  await gridVideos([at('takes')], at('takes/all.mp4'), { preset: 'ultrafast', force: true });
  expect(isSame('takes/all.mp4', 'command-grid.mp4')).toBe(true);
});

test('a frame of another size is named', async () => {
  await expect(animateFiles([photo, fixture('images', 'astronaut.png')], at('mixed.mp4'))).rejects.toEqual(
    failure('ERR_IMAGE_SIZE', 'astronaut.png must be 300×200'),
  );
});

test('groupByLighting takes folders among files, and tells of each file that it skips', async () => {
  mkdirSync(at('shots'));
  copyFileSync(photo, at('shots/a.png'));
  writeFileSync(at('shots/broken.jpg'), 'no picture');
  const onSkip = jest.fn();
  const groups = await groupByLighting([at('shots'), at('photo.png')], { onSkip, onWarning: () => undefined });
  expect(groups).toEqual([[at('photo.png'), at('shots/a.png')]]);
  expect(onSkip.mock.calls).toEqual([[at('shots/broken.jpg'), failure('ERR_UNSUPPORTED_FORMAT')]]);
});

test('checkInstallation is tristim doctor', async () => {
  const statusesOf = (checks: { name: string; status: string }[]) => checks.map(({ name, status }) => [name, status]);
  const statuses = statusesOf(await checkInstallation());
  expect(statuses).toContainEqual(['engine', 'ok']);
  expect(statusesOf(await json('doctor'))).toEqual(statuses);
});

test('an option that would change nothing is refused, unless it is a switch at its default', async () => {
  await expect(segmentFile(photo, at('no.png'), { method: 'watershed', seed: 1 })).rejects.toMatchObject({
    code: 'ERR_INVALID_VALUE',
    isUsage: true,
  });
  expect(await segmentFile(photo, at('yes.png'), { mask: false, adaptive: true })).toHaveProperty('regions');
});

test.each([
  ['palette photo.png -o a.xyz', 'names no format'],
  ['palette photo.png --theme -n 3', 'cannot be used with'],
  ['segment photo.png -o a.gif', 'GIF cannot be written'],
  ['segment photo.png -o a.png --rect 0,0,900,900', '--rect'],
  ['barcode clip.mp4 -o a.xyz', 'names no format'],
  ['video animate linear -o a.xyz', 'names no video format'],
  ['video animate linear -o a.webm --codec libx264', '--codec for .webm'],
  ['video animate linear -o a.mp4 --background blurple', 'no colour "blurple"'],
  ['video extract clip.mp4 -o out --pattern a.png', '--pattern must be'],
  ['video extract clip.mp4 -o out --pattern %d.xyz', 'names no format'],
  ['video extract clip.mp4 -o out.png', 'must be a folder'],
  ['video combine clip.mp4 clip.mp4 -o a.avi', 'names no video format'],
  ['video combine [[]]', 'a video in each'],
  ['video combine [[1]]', 'rows of videos are written like'],
  ['video grid clip.mp4 clip.mp4 clip.mp4 --columns 2', 'do not fill that grid'],
  ['video interpolate clip.mp4 -o a.mp4 --method rife', '--method "rife" needs model'],
  ['video interpolate clip.mp4 -o a.mp4 -n 3', '--factor must be a power of two'],
  ['video interpolate clip.mp4 -o a.mp4 --codec prores_ks', '--codec for .mp4'],
])('%s is wrong usage', async (line, reason) => {
  const result = await tristim(line.split(' '), { cwd });
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) });
});

test('a bad file is a failure, not wrong usage', async () => {
  writeFileSync(at('bad.json'), '{"barcode": 3}');
  expect((await tristim(['barcode', 'bad.json', '-o', 'bad.png'], { cwd })).status).toBe(1);
});
