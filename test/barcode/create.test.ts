import { join } from 'node:path';

import { createBarcode, type CreateBarcodeOptions, findVideoLetterbox, meanColor, type Rect } from '../../lib';
import { sampleFrames } from '../../lib/video/sample';
import { openSource } from '../../lib/video/source';
import { pixelsOf } from '../analysis/support';
import { vectorsOf } from '../compare/vectors';
import { fixture, useFolders } from '../support/files';
import { makeImage, maxDifference } from '../support/images';
import { failure, withThreads } from '../support/runtime';
import { generate, LOSSLESS, losslessClip } from '../video/clips';

const folder = useFolders()();
const clip = fixture('kalmus', 'clip.mp4');
const rectOf = ([top, bottom, left, right]: number[]): Rect => ({
  x: left,
  y: top,
  width: right - left,
  height: bottom - top,
});
const ourWord = (word?: string) =>
  word?.toLowerCase().replace('_region', '').replace('_', '-').replace('average', 'mean');

test.each(vectorsOf('find_letter_box_from_videos'))('$id', async ({ args, expect: wanted }) => {
  expect(await findVideoLetterbox(clip, { samples: args.num_sample })).toEqual(rectOf(wanted.result.value));
});

test.concurrent.each(vectorsOf('generate_barcode'))('$id', async ({ args, expect: wanted }) => {
  const isAboutMethod = (args.color_metric ?? args.frame_type) !== undefined;
  const letterbox = args.letterbox ?? (isAboutMethod ? wanted.letterbox?.value : undefined);
  const creating = createBarcode(clip, {
    type: ourWord(args.barcode_type),
    region: ourWord(args.frame_type),
    metric: ourWord(args.color_metric),
    skip: args.skip_over,
    every: args.sampled_frame_rate,
    limit: args.total_frames ?? 10,
    // The other cases have searched this clip already.
    letterbox: letterbox && rectOf(letterbox),
    scale: args.rescale_frames_factor,
    thumbnails: args.save_frames && args.save_frames_rate,
    adaptive: args.adaptive,
  } as CreateBarcodeOptions);
  if (wanted.error) return expect(creating).rejects.toEqual(failure('ERR_INVALID_VALUE'));

  const { samples, thumbnails, ...barcode } = await creating;
  expect([barcode.letterbox, samples.width]).toEqual([rectOf(wanted.letterbox.value), wanted.total_frames.value]);
  const { value, abs = 0, lo, hi, misses } = wanted.samples;
  if (value) expect(maxDifference(samples.data, value.flat())).toBeLessThanOrEqual(abs);
  else
    expect(
      pixelsOf(samples).filter((color, i) => color.some((code, c) => code < lo[i][c] || code > hi[i][c])).length,
    ).toBeLessThanOrEqual(misses);
  if (!args.save_frames) return;
  const { every, images } = thumbnails!;
  expect([every, images.length, images[0].height, images[0].width, 3]).toEqual([
    wanted.saved_frames_sampled_rate.value,
    ...wanted.saved_frames_shape.value,
  ]);
  const means = await Promise.all(images.map((image) => meanColor(image)));
  expect(maxDifference(means.flat(), wanted.saved_frames_means.value.flat())).toBeLessThanOrEqual(
    wanted.saved_frames_means.abs,
  );
});

test('a black and white checkerboard is 188 in linear light, and 127 otherwise', async () => {
  const path = losslessClip(join(folder, 'checks.mkv'), [makeImage(16, 16, 3, 'uint8', (x, y) => (x + y) % 2)]);
  expect(pixelsOf((await createBarcode(path, { linear: true })).samples)).toEqual([[188, 188, 188]]);
  expect(pixelsOf((await createBarcode(path, { linear: true, type: 'brightness', letterbox: false })).samples)).toEqual(
    [[188]],
  );
  expect(pixelsOf((await createBarcode(path)).samples)).toEqual([[127, 127, 127]]);
});

test('a film that opens without its bars is still measured inside them from the first frame', async () => {
  const frames = Array.from({ length: 90 }, (_, i) =>
    makeImage(16, 16, 3, 'uint8', (_x, y) => (y >= 4 && y < 12 ? (100 + i) / 255 : Number(i < 25))),
  );
  const path = losslessClip(join(folder, 'titles.mkv'), frames);
  const { samples, letterbox } = await createBarcode(path, { type: 'brightness' });
  expect([...samples.data]).toEqual(frames.map((_, i) => 100 + i));
  expect([letterbox, await findVideoLetterbox(path)]).toEqual(Array(2).fill({ x: 0, y: 4, width: 16, height: 8 }));
});

test('widely spaced samples come from the keyframes before them', async () => {
  const source = await openSource(
    generate(join(folder, 'keys.mp4'), 'testsrc=32x32:10:d=6', ...LOSSLESS, '-g', '10'),
    {},
  );
  // A size at which seeking pays.
  const large = { ...source, info: { ...source.info, width: 4000, height: 4000 } };
  const times = [];
  for await (const { timestamp } of sampleFrames(large, { first: 13, every: 20, limit: 3 }, {})) times.push(timestamp);
  expect(times).toEqual([1, 3, 5]);
});

test('thumbnails stop at 900', async () => {
  const path = generate(join(folder, 'long.mkv'), 'color=gray:50x2:1:d=1300', ...LOSSLESS);
  const { thumbnails } = await createBarcode(path, { thumbnails: 1, letterbox: false });
  expect([thumbnails?.every, thumbnails?.images.length]).toEqual([2, 650]);
});

test('the thread count changes nothing, and progress rises to 1', async () => {
  const fractions: number[] = [];
  const options = { metric: 'top-dominant', every: 5 } as const;
  const alone = await withThreads(1, () => createBarcode(clip, options));
  expect(
    await withThreads(4, () => createBarcode(clip, { ...options, onProgress: (fraction) => fractions.push(fraction) })),
  ).toEqual(alone);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBe(1);
});

test('choices that cannot work are refused by name', async () => {
  await expect(createBarcode(clip, { skip: 48 })).rejects.toEqual(failure('ERR_OUT_OF_RANGE', '48 frames'));
  await expect(createBarcode(clip, { linear: true, metric: 'mode' })).rejects.toEqual(
    failure('ERR_INVALID_VALUE', 'linear'),
  );
  await expect(createBarcode(clip, { letterbox: { x: 9, y: 0, width: 176, height: 9 } })).rejects.toEqual(
    failure('ERR_OUT_OF_RANGE', 'letterbox.width'),
  );
});
