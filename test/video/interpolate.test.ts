import { join } from 'node:path';

import { convertImage, type Image, interpolateFrames, interpolateVideo, readImage } from '../../lib';
import { sample, useFolders } from '../support/files';
import { makeImage, maxDifference } from '../support/images';
import { failure, instructionSets, withSimd } from '../support/runtime';
import { allFrames, ffprobe, generate, LOSSLESS, losslessClip } from './clips';

const folder = useFolders()();
let cat: Image;
let coffee: Image;
beforeAll(
  async () => ([cat, coffee] = await Promise.all([readImage(sample('chelsea.png')), readImage(sample('coffee.png'))])),
);

/** What a camera sees after panning over a photograph. */
function view({ data, width, channels }: Image, pan: number) {
  return makeImage(
    160,
    120,
    3,
    'uint8',
    (x, y, c) => data[((80 + y + pan / 2) * width + 120 + x + pan) * channels + c] / 255,
  );
}

function psnr(a: Image, b: Image) {
  return (
    10 *
    Math.log10(
      (255 ** 2 * a.data.length) / Array.from(a.data).reduce((sum, value, i) => sum + (value - b.data[i]) ** 2, 0),
    )
  );
}

test.each(instructionSets)('on %s a pan is rebuilt at any time, far better than by blending', (simd) =>
  withSimd(simd, async () => {
    const [a, b] = [view(cat, 0), view(cat, 8)];
    for (const t of [0.25, 0.5]) {
      const blend = { ...a, data: a.data.map((value, i) => value * (1 - t) + b.data[i] * t) };
      const truth = view(cat, 8 * t);
      expect(psnr(await interpolateFrames(a, b, { t }), truth)).toBeGreaterThan(psnr(blend, truth) + 12);
    }
  }),
);

test('either frame can be the output, and their depths may differ', async () => {
  const expected = await interpolateFrames(view(cat, 0), view(cat, 8));
  const b = view(cat, 8);
  await interpolateFrames(view(cat, 0), b, { out: b });
  expect(maxDifference(b.data, expected.data)).toBe(0);
  const mixed = await interpolateFrames(view(cat, 0), await convertImage(view(cat, 8), { depth: 'float32' }));
  expect(maxDifference(mixed.data, expected.data)).toBeLessThanOrEqual(1);
});

test('across a cut the nearer frame is repeated, but a fade is blended', async () => {
  const [a, b] = [view(cat, 0), view(coffee, 0)];
  expect(maxDifference((await interpolateFrames(a, b, { t: 0.4 })).data, a.data)).toBe(0);
  expect(maxDifference((await interpolateFrames(a, b)).data, b.data)).toBe(0);
  expect(maxDifference((await interpolateFrames(a, b, { detectCuts: false })).data, b.data)).toBeGreaterThan(50);
  const dimmed = (gain: number) => ({ ...a, data: a.data.map((value) => Math.round(value * gain)) });
  expect(psnr(await interpolateFrames(a, dimmed(0.9)), dimmed(0.95))).toBeGreaterThan(40);
});

test('a video becomes factor·(N − 1) + 1 frames at the same rate, with its own frames among them', async () => {
  const input = losslessClip(
    join(folder, 'pan.mkv'),
    [0, 8, 16].map((pan) => view(cat, pan)),
  );
  const output = join(folder, 'slow.mkv');
  expect((await interpolateVideo(input, output, { factor: 4, codec: 'ffv1' })).frames).toBe(9);
  const frames = await allFrames(output);
  expect(frames.map(({ time }) => time)).toEqual([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]);
  for (const frame of frames) expect(psnr(frame, view(cat, 2 * frame.index))).toBeGreaterThan(32);
  await expect(interpolateVideo(input, output, { factor: 3 })).rejects.toEqual(
    failure('ERR_OUT_OF_RANGE', 'power of two'),
  );
});

test('keepSpeed raises the rate and keeps the sound', async () => {
  const input = generate(
    join(folder, 'talk.mp4'),
    'testsrc=64x64:10:d=0.5',
    '-f',
    'lavfi',
    '-i',
    'sine=d=0.5',
    ...LOSSLESS,
  );
  await interpolateVideo(input, join(folder, 'smooth.mp4'), { keepSpeed: true });
  expect(ffprobe(join(folder, 'smooth.mp4'), 'stream').streams).toMatchObject([
    { avg_frame_rate: '20/1', nb_frames: '9' },
    { codec_name: 'aac' },
  ]);
});
