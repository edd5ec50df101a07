import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

import { describeFiles } from '../../lib';
import { still } from '../grade/support';
import { tristim } from '../support/cli';
import { fixture, useFolders } from '../support/files';

const newFolder = useFolders();

test('a plate is described as exrheader describes it', async () => {
  const displayWindow = { x: 0, y: 0, width: 32, height: 16 };
  const dataWindow = { x: -4, y: -4, width: 40, height: 24 };
  expect(await describeFiles(still('plate.exr'))).toEqual([
    {
      path: still('plate.exr'),
      kind: 'picture',
      format: 'exr',
      width: 32,
      height: 16,
      channels: 3,
      bits: 16,
      isFloat: true,
      colorSpace: 'ACES2065-1',
      reason: 'its chromaticities',
      pixelAspect: 2,
      compression: 'piz',
      timecode: '01:02:03:04',
      fps: 24000 / 1001,
      parts: [{ name: '', dataWindow, displayWindow, compression: 'piz', isDeep: false }],
      layers: [
        {
          name: '',
          part: 0,
          channels: ['R', 'G', 'B'].map((name) => ({ name, type: 'half' })),
          holdsData: false,
          colorSpace: 'ACES2065-1',
        },
      ],
    },
  ]);
});

test('layers are told apart as a grade tells them, and tiles and deep parts are shown', async () => {
  const inputs = [still('aov.exr'), fixture('plates', 'mipmap.exr'), fixture('plates', 'with-deep.exr')];
  const layers = [
    ['', false],
    ['Z', true],
    ['N', true],
    ['diffuse', false],
  ].map(([name, holdsData]) => ({ name, holdsData }));
  expect(await describeFiles(inputs)).toMatchObject([
    { layers },
    { parts: [{ tiles: { width: 8, height: 8, levels: 'mipmap' } }] },
    {
      parts: [
        { name: 'flat', isDeep: false },
        { name: 'volume', isDeep: true },
      ],
    },
  ]);
  expect(await describeFiles(inputs[0], { dataLayers: ['diffuse'] })).toMatchObject([
    { layers: [{}, {}, {}, { holdsData: true }] },
  ]);
});

test("the config has its say in a file's colour space, and a missing one fails the call", async () => {
  const [file] = await describeFiles(still('lin709.exr'), { config: still('raw.ocio'), onWarning: () => undefined });
  expect(file).toMatchObject({ reason: expect.stringContaining('scene_linear role') });
  await expect(describeFiles(still('plain.png'), { config: 'absent.ocio' })).rejects.toMatchObject({
    code: 'ERR_FILE_NOT_FOUND',
  });
});

test('a sequence has its range and its missing frames, and a video its timecode', async () => {
  const clip = join(newFolder(), 'clip.mov');
  const source = '-v error -f lavfi -i color=gray:32x16:r=25:d=0.2 -vf setsar=2 -c:v prores -timecode 10:00:00:05';
  execFileSync('ffmpeg', [...source.split(' '), clip]);
  expect(await describeFiles([still('seq/sh010.####.exr'), clip])).toMatchObject([
    { kind: 'sequence', frames: 4, range: { first: 1001, last: 1005, missing: [{ first: 1004, last: 1004 }] } },
    {
      kind: 'video',
      width: 32,
      height: 16,
      bits: 10,
      frames: 5,
      fps: 25,
      pixelAspect: 2,
      compression: 'prores',
      timecode: '10:00:00:05',
    },
  ]);
});

test('the command prints what the call returns, and goes on past a file that fails', async () => {
  const inputs = [still('absent.exr'), still('shots'), still('aov.exr')];
  const json = await tristim(['info', ...inputs, '--json']);
  expect([json.status, JSON.parse(json.stdout)]).toEqual([1, await describeFiles(inputs)]);
  expect(json.stderr).toContain('absent.exr');
  expect((await tristim(['info', still('aov.exr')])).stdout).toMatch(
    /N +X Y Z +half +data\n +diffuse +R G B +half +colour, Linear Rec.709/,
  );
});
