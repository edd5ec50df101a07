import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { applyTransform, gradeImage, readImage, writeImage } from '../../lib';
import { useFolders } from '../support/files';
import { makeImage } from '../support/images';
import { near } from '../transform/support';
import { codes, graded, interopIdOf, pixelAt, still } from './support';

const folder = useFolders()();
const sizeOf = ({ width, height }: { width: number; height: number }) => [width, height];

test.each(['sRGB', 'Display P3', 'ACEScct', 'ACEScg'])('a checkerboard in %s becomes half the light', async (dst) => {
  const board = makeImage(32, 32, 3, 'float32', (x, y) => (x + y) % 2);
  const stored = await applyTransform(board, { type: 'colorSpace', src: 'sRGB', dst });
  const input = join(folder, `board ${dst}.${dst.startsWith('ACES') ? 'exr' : 'png'}`);
  await writeImage(input, stored);
  const { image } = await graded(folder, input, 'a.png', { resize: 'x8', depth: 8 });
  expect([sizeOf(image), pixelAt(image, 36)]).toEqual([[8, 8], codes(188, 188, 188)]);
  expect((await gradeImage(input, { resize: '8x100', depth: 8, onWarning: () => undefined })).image.data).toEqual(
    image.data,
  );
});

test('an anamorphic plate is unsqueezed when it is resized for a JPEG, and otherwise there is a warning', async () => {
  expect(sizeOf((await graded(folder, still('plate.exr'), 'a.jpg', { resize: '32x32' })).image)).toEqual([32, 8]);
  const { image, warnings } = await graded(folder, still('plate.exr'), 'a.jpg');
  expect([sizeOf(image), warnings]).toEqual([[32, 16], [expect.stringContaining('--resize 64x')]]);
});

test('a proxy EXR keeps its pixel aspect, its compression and its attributes, and says what it leaves', async () => {
  const { image, output, warnings } = await graded(folder, still('plate.exr'), 'a.exr', {
    resize: '16x',
    to: 'ACEScg',
  });
  expect([sizeOf(image), interopIdOf(output), warnings]).toEqual([
    [16, 8],
    'lin_ap1_scene',
    [expect.stringContaining('overscan')],
  ]);
  const bytes = readFileSync(output, 'latin1');
  // These are 2.0 as a float, PIZ, and 01:02:03:04.
  for (const attribute of [
    'pixelAspectRatio\0float\0\x04\0\0\0\0\0\0\x40',
    'compression\0compression\0\x01\0\0\0\x04',
    'timecode\0\x08\0\0\0\x04\x03\x02\x01',
    'A001C003',
  ])
    expect(bytes).toContain(attribute);
  expect(bytes).not.toContain('chromaticities');
  expect((await graded(folder, still('aov.exr'), 'a.exr', { resize: '4x' })).warnings).toEqual([
    expect.stringContaining('only the main picture'),
  ]);
});

test("an EXR's glow, which has no alpha, survives resizing", async () => {
  const input = join(folder, 'glow.exr');
  await writeImage(
    input,
    makeImage(8, 8, 4, 'float32', (_x, _y, c) => (c < 3 ? 0.5 : 0)),
    { alpha: 'keep' },
  );
  expect((await graded(folder, input, 'a.exr', { resize: '4x' })).first).toEqual(near([0.5, 0.5, 0.5, 0]));
});

test('a dithered sky follows its gradient, where a rounded one has bands', async () => {
  const exact = (await graded(folder, still('sky.exr'), 'a.tif')).image;
  const { width, height, channels } = exact;
  /** The largest error, in codes, of the mean of any block of 8×8. */
  const worstBlock = async (dither: boolean) => {
    const { data } = await readImage((await graded(folder, still('sky.exr'), 'a.png', { depth: 8, dither })).output);
    const sums = new Float64Array(Math.ceil(width / 8) * Math.ceil(height / 8));
    for (let i = 0; i < width * height; i++)
      sums[(Math.floor(i / width) >> 3) * Math.ceil(width / 8) + ((i % width) >> 3)] +=
        data[i * channels] - 255 * exact.data[i * channels];
    return Math.max(...sums.map(Math.abs)) / 64;
  };
  expect(await worstBlock(false)).toBeGreaterThan(0.3);
  expect(await worstBlock(true)).toBeLessThan(0.08);
});
