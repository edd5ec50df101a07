import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

import { type Image, probeImage, readFrames, readImage, writeImage } from '../../lib';
import {
  animateDataset,
  colorizeDataset,
  colorizeNormals,
  emulateEvents,
  emulateRgb,
  exportNerfstudio,
  type FrameInput,
  interpolateDataset,
  openDataset,
  tonemap,
  toPointCloud,
} from '../../lib/sim';
import { fixture, useFolders } from '../support/files';
import { maxDifference } from '../support/images';
import { collect, readPly } from './support';

const newFolder = useFolders();
// Blender 5.2 rendered these in ACEScg, and tagged the depth so too. The floor is 0.2, 0.05, 0.6 in linear Rec.709.
const [frames, depths] = ['frames', 'depths'].map((name) => fixture('sim', 'released', 'blender5', name));
const FLOOR = [124, 63, 203];

function filled(color: number[], colorSpace?: string, type: typeof Uint8Array | typeof Float32Array = Float32Array) {
  return { data: type.from(Array(256).fill(color).flat()), width: 16, height: 16, channels: 3, colorSpace } as Image;
}

async function folderOf(extension: string, ...images: Image[]) {
  const folder = newFolder();
  for (const [index, image] of images.entries()) await writeImage(join(folder, `${index}${extension}`), image);
  return folder;
}

/** The first pixel, from a camera with so much light that its noise is far below one code. */
async function seen(input: FrameInput, options = {}) {
  const ideal = { fluxGain: 2 ** 24 - 1, adcBitdepth: 24, readoutStd: 0 };
  const [{ data }] = await collect(emulateRgb(input, { ...ideal, ...options }));
  return data.subarray(0, 3);
}

describe('frames in ACEScg give their true colour', () => {
  const firstPixel = async (path: string) => (await readImage(path)).data.subarray(0, 3);

  test.each<[string, () => Promise<ArrayLike<number>>]>([
    ['to a camera', () => seen(frames)],
    ['to a camera that is told that they are linear', () => seen(frames, { encoding: 'linear' })],
    ['to a camera, from memory', async () => seen(await collect(await openDataset(frames)))],
    ['in tonemap', async () => (await tonemap(await (await openDataset(frames)).readFrame(0))).data.subarray(0, 3)],
    [
      'in colorizeDataset',
      async () => firstPixel((await colorizeDataset(frames, join(newFolder(), 'a.png'), { kind: 'tonemap' })).path),
    ],
    [
      'in an export',
      async () => firstPixel(join((await exportNerfstudio(frames, newFolder())).path, 'images/frame_00001.png')),
    ],
    [
      'in a point cloud',
      async () =>
        readPly((await toPointCloud(frames, join(newFolder(), 'a.ply'), { depths, p: 1 })).path).rows[0].slice(3),
    ],
  ])('%s', async (_name, color) => {
    expect(maxDifference(await color(), FLOOR)).toBeLessThanOrEqual(1);
  });

  test('in a video', async () => {
    const path = join(newFolder(), 'a.mp4');
    await animateDataset(frames, path, { crf: 0 });
    const [{ data }] = await collect(readFrames(path));
    // Eight-bit Y′CbCr of limited range rounds to about two codes.
    expect(maxDifference(data.subarray(0, 3), FLOOR)).toBeLessThanOrEqual(2);
  });
});

test('Display P3 is converted, from memory and from files, unless encoding says otherwise', async () => {
  // This is sRGB 230 26 26, by the matrices of CSS Color 4.
  const red = filled([211, 54, 43], 'Display P3', Uint8Array);
  for (const input of [[red], await folderOf('.png', red), await folderOf('.tif', red)])
    expect(maxDifference(await seen(input), [230, 26, 26])).toBeLessThanOrEqual(2);
  expect(maxDifference(await seen([red], { encoding: 'linear' }), [235, 127, 114])).toBeLessThanOrEqual(1);
});

test('a PQ video is decoded to light, and a Rec.709 one is taken as sRGB', async () => {
  const clip = (transfer: string, primaries: string) => {
    const path = join(newFolder(), 'a.mkv');
    // Y′ 400 is 0.3836 of the range, which is 27.05 nits in PQ. That is 0.133 of white, or 102 in sRGB.
    const source = `color=s=16x16:d=0.04,format=yuv420p10le,geq=400:512:512,setparams=color_trc=${transfer}:color_primaries=${primaries}`;
    const tags = ['-color_trc', transfer, '-color_primaries', primaries];
    execFileSync('ffmpeg', ['-v', 'error', '-f', 'lavfi', '-i', source, ...tags, '-c:v', 'ffv1', path]);
    return path;
  };
  const onWarning = jest.fn();
  expect((await seen(clip('smpte2084', 'bt2020'), { onWarning }))[1]).toBe(102);
  expect((await seen(clip('bt709', 'bt709'), { onWarning }))[1]).toBe(98);
  expect(onWarning).not.toHaveBeenCalled();
});

test('an event camera sees no change between one colour in two spaces', async () => {
  const pair = [filled([0.2, 0.05, 0.6]), filled([0.16802, 0.06793, 0.53149], 'ACEScg')];
  const ideal = {
    fps: 1,
    posThres: 0.01,
    negThres: 0.01,
    sigmaThres: 0,
    cutoffHz: 0,
    leakRateHz: 0,
    shotNoiseRateHz: 0,
  };
  const count = async (input: Image[]) => (await collect(emulateEvents(input, ideal)))[0].t.length;
  expect(await count(pair)).toBe(0);
  expect(await count([pair[0], { ...pair[1], colorSpace: undefined }])).toBeGreaterThan(0);
});

test.each([
  ['Raw', 'tagged as data'],
  ['studio:lin_house_scene', 'is not known'],
  ['sRGB', 'srgbToLinear'],
])('floats tagged %s are taken as linear, with one warning', async (colorSpace, words) => {
  const [image, onWarning] = [filled([0.2, 0.05, 0.6], colorSpace), jest.fn()];
  expect(maxDifference(await seen([image, image], { onWarning }), FLOOR)).toBeLessThanOrEqual(1);
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining(words)]]);
});

describe('tags', () => {
  const spaceOf = async (...path: string[]) => (await probeImage(join(...path))).colorSpace;

  test.each(['ACEScg', 'Raw'])('interpolated frames stay %s', async (colorSpace) => {
    const image = filled([0.2, 0.05, 0.6], colorSpace);
    const { path } = await interpolateDataset(await folderOf('.exr', image, image), newFolder());
    expect(await spaceOf(path, '0_01.exr')).toBe(colorSpace);
  });

  test('depth is data, whatever Blender tagged it as, and its export and pictures do not take the tag', async () => {
    const depth = await (await openDataset(depths)).readFrame(0);
    expect([depth.colorSpace, depth.data[0]]).toEqual(['Raw', expect.closeTo(4, 5)]);
    expect((await colorizeNormals(depth)).colorSpace).toBeUndefined();
    const { path } = await exportNerfstudio(frames, newFolder(), { depths });
    expect(await spaceOf(path, 'depths/frame_00001.tif')).toBeUndefined();
    expect(
      await spaceOf((await colorizeDataset(depths, newFolder(), { kind: 'depth', ext: 'exr' })).path, '0000/001.exr'),
    ).toBeUndefined();
  });

  test("a camera's pictures and tone-mapped ones are sRGB", async () => {
    expect(await spaceOf((await emulateRgb(frames, newFolder())).path, '0000/000.png')).toBe('sRGB');
    expect((await tonemap(filled([0, 0, 0], 'ACEScg'))).colorSpace).toBe('sRGB');
  });
});
