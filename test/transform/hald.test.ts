import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  applyTransform,
  bakeHaldClut,
  encodeImage,
  exportTransform,
  type Image,
  parseLut,
  readImage,
  type Transform,
  writeImage,
} from '../../lib';
import { tristim } from '../support/cli';
import { fixture, useFolders } from '../support/files';
import { maxDifference, noiseImage } from '../support/images';
import { failure } from '../support/runtime';
import { colorThrough, near } from './support';

const folder = useFolders()();
const at = (name: string) => join(folder, name);
const noise = noiseImage(64, 16, 3, 'uint16');
const look: Transform = { type: 'cdl', slope: [0.9, 0.8, 0.7], offset: 0.05, power: [1.3, 1, 1.6], saturation: 0.7 };
const ffmpeg = (...args: string[]) => execFileSync('ffmpeg', ['-v', 'error', '-y', ...args]);

async function throughFfmpeg(hald: string, interpolation = 'tetrahedral') {
  await writeImage(at('in.png'), noise, { force: true });
  // Left to itself, ffmpeg would work at 8 bits.
  const graph = `[0]format=rgb48[a];[1]format=rgb48[b];[a][b]haldclut=interp=${interpolation}`;
  ffmpeg('-i', at('in.png'), '-i', hald, '-filter_complex', graph, '-pix_fmt', 'rgb48be', at('out.png'));
  return (await readImage(at('out.png'))).data;
}

/** `nodeAt` gives the red, green and blue index that a pixel holds. */
function identity(level: number, nodeAt: (x: number, y: number) => number[]): Image {
  const width = level ** 3;
  const data = new Uint16Array(3 * width * width);
  for (let i = 0; i < width * width; i++) {
    const node = nodeAt(i % width, Math.floor(i / width));
    for (let c = 0; c < 3; c++) data[3 * i + c] = Math.round((65535 * node[c]) / (level * level - 1));
  }
  return { data, width, height: width, channels: 3 };
}

test.each([2, 5])("a HaldCLUT of level %i gives ffmpeg's pixels, as a file and parsed", async (level) => {
  const src = at(`hald${level}.png`);
  const grade = 'format=rgb48be,colorchannelmixer=.7:.2:.1:0:.1:.6:.2:0:.3:0:.6,lutrgb=r=val*val/65535';
  ffmpeg('-f', 'lavfi', '-i', `haldclutsrc=${level}`, '-vf', grade, '-frames:v', '1', '-pix_fmt', 'rgb48be', src);
  // ffmpeg truncates where we round.
  const parsed = await applyTransform(noise, await parseLut(readFileSync(src)));
  expect(maxDifference(parsed.data, await throughFfmpeg(src))).toBeLessThanOrEqual(1);
  const asFile = await applyTransform(noise, { type: 'file', src });
  expect(maxDifference(asFile.data, await throughFfmpeg(src, 'trilinear'))).toBeLessThanOrEqual(1);
});

test("ffmpeg gives a transform's pixels from the HaldCLUT that we write, within the error that we report", async () => {
  const { bytes, error } = await bakeHaldClut(look);
  writeFileSync(at('baked.png'), bytes);
  expect(await readImage(bytes)).toMatchObject({ width: 512, height: 512, channels: 3 });
  expect(error.max).toBeLessThan(0.1 / 255);
  const exact = await applyTransform(noise, look);
  expect(maxDifference(await throughFfmpeg(at('baked.png')), exact.data)).toBeLessThanOrEqual(65535 * error.max + 2);
});

test('a HaldCLUT is written with no colour tags, and clipping shows in its error', async () => {
  const { bytes } = await bakeHaldClut({ type: 'colorSpace', src: 'sRGB', dst: 'Display P3' }, { size: 4 });
  expect(Buffer.from(bytes).toString('latin1')).not.toMatch(/iCCP|cICP|cHRM/);
  expect((await bakeHaldClut({ type: 'cdl', slope: 2 }, { size: 4 })).error.max).toBeCloseTo(1, 2);
  await expect(bakeHaldClut(look, { size: 33 })).rejects.toEqual(failure('ERR_INVALID_VALUE', 'square'));
  await expect(exportTransform(look, 'png')).rejects.toEqual(failure('ERR_UNSUPPORTED_FORMAT', 'bakeHaldClut'));
});

test('its values are data, whatever its format, profile, alpha or channels', async () => {
  const picture = identity(2, (x, y) => [x % 4, (2 * y + (x >> 2)) % 4, y >> 1]);
  const tagged = await encodeImage({ ...picture, icc: readFileSync(fixture('io', 'p3.icc')) }, 'png');
  const withAlpha = await readImage(await encodeImage(picture, 'png'), { channels: 4 });
  for (const bytes of [tagged, await encodeImage(withAlpha, 'tiff')])
    expect(await colorThrough(await parseLut(bytes), [0.9, 0.2, 0.4])).toEqual(near([0.9, 0.2, 0.4], 4));
  const reds = { ...picture, channels: 1 as const, data: picture.data.filter((_, i) => i % 3 === 0) };
  expect(await colorThrough(await parseLut(await encodeImage(reds, 'png')), [0.9, 0.2, 0.4])).toEqual(
    near([0.9, 0.9, 0.9], 4),
  );
});

test('level 12 is resampled, with a warning', async () => {
  const swapped = identity(12, (x, y) => [Math.floor(y / 12), x % 144, (12 * y + Math.floor(x / 144)) % 144]);
  await writeImage(at('large.tif'), swapped, { compression: 'none' });
  const onWarning = jest.fn();
  expect(await colorThrough({ type: 'file', src: at('large.tif') }, [0.9, 0.2, 1], { onWarning })).toEqual(
    near([1, 0.9, 0.2], 4),
  );
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining('144 nodes a side were resampled to 129')]]);
});

test('a photograph, a damaged picture and a lookup of tiles are refused', async () => {
  await expect(colorThrough({ type: 'file', src: fixture('images', 'coffee.png') }, [0, 0, 0])).rejects.toEqual(
    failure('ERR_LUT_PARSE', 'a HaldCLUT is square'),
  );
  const tiles = await encodeImage(
    identity(4, (x, y) => [x % 16, y % 16, 4 * (y >> 4) + (x >> 4)]),
    'png',
  );
  await expect(parseLut(tiles)).rejects.toEqual(failure('ERR_LUT_PARSE', 'tile'));
  await expect(parseLut(tiles.subarray(0, 100))).rejects.toEqual(failure('ERR_IMAGE_DECODE', 'LUT.png'));
});

test('bake and grade write one, and grade applies it', async () => {
  const [cdl, photo] = [fixture('editorial', 'cut.edl'), fixture('images', 'coffee.png')];
  for (const args of [
    ['bake', '--cdl', cdl, '-o', 'bake.png'],
    ['grade', photo, '--cdl', cdl, '-o', 'exact.png', '--export', 'export.png'],
    ['grade', photo, '--lut', 'export.png', '-o', 'again.png'],
  ])
    expect(await tristim(args, { cwd: folder })).toMatchObject({ status: 0 });
  const [baked, exported, exact, again] = await Promise.all(
    ['bake', 'export', 'exact', 'again'].map((name) => readImage(at(`${name}.png`))),
  );
  expect(maxDifference(baked.data, exported.data)).toBe(0);
  // The table clips where the correction leaves 0 to 1, which bends the cells around there.
  expect(maxDifference(again.data, exact.data)).toBeLessThanOrEqual(1);
});
