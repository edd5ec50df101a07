import { existsSync } from 'node:fs';
import { join } from 'node:path';

import { findShots, gradeFiles, type Image, meanColor, readImage, writeImage } from '../../lib';
import { fixture, sample, useFolders } from '../support/files';
import { makeImage, maxDifference } from '../support/images';
import { failure } from '../support/runtime';
import { allFrames, firstFrame, grade, losslessClip } from './clips';

const folder = useFolders()();
const at = (name: string) => join(folder, name);
const shots = fixture('video', 'shots.mp4');
const reference = at('reference.png');
const MEGAMIND = '/usr/share/doc/opencv-doc/examples/data/Megamind.avi';
let photographs: Image[];

beforeAll(async () => {
  await writeImage(reference, await firstFrame(fixture('video', 'sdr.mp4')));
  photographs = await Promise.all(['coffee.png', 'chelsea.png'].map((name) => readImage(sample(name))));
});

/** A pan across a photograph. `light` takes a level from 0 to 1 and the frame's number. */
function pan(which: number, length: number, light: (level: number, frame: number) => number = (level) => level) {
  const { data, width, channels } = photographs[which];
  return Array.from({ length }, (_, i) =>
    makeImage(64, 36, 3, 'uint8', (x, y, c) =>
      Math.min(1, light(data[((40 + 4 * y) * width + 4 * x + 2 * i) * channels + c] / 255, i)),
    ),
  );
}
const flat = (level: number, length: number) => Array<Image>(length).fill(makeImage(64, 36, 3, 'uint8', () => level));
const flashAt = (first: number, length: number) => (level: number, i: number) =>
  i >= first && i < first + length ? 2 * level + 0.2 : level;
const startsOf = async (frames: Image[]) =>
  (await findShots(losslessClip(at('clip.mkv'), frames, 25))).map(({ start }) => start);

test('shots that differ only in colour are found', async () => {
  expect(await findShots(shots)).toEqual([0, 10, 20].map((start) => ({ start, end: start + 10 })));
});

test.each<[string, () => Image[], number[]]>([
  ['a pan', () => pan(0, 30), [0]],
  ['one frame', () => pan(0, 1), [0]],
  ['flat frames alone', () => [...flat(0, 10), ...flat(1, 10)], [0]],
  ['a cut and a cut back', () => [...pan(0, 12), ...pan(1, 12), ...pan(0, 12)], [0, 12, 24]],
  ['a flash of one frame', () => pan(0, 30, flashAt(15, 1)), [0]],
  ['a flash of four frames', () => pan(0, 30, flashAt(12, 4)), [0]],
  ['a flash at each end', () => pan(0, 30, (level, i) => (i % 29 === 0 ? 2 * level : level)), [0]],
  ['a flash just before a cut', () => [...pan(0, 15, flashAt(14, 1)), ...pan(1, 15)], [0, 15]],
  ['white and black frames', () => pan(0, 40, (level, i) => (i === 8 ? 1 : level * Number(i < 20 || i > 29))), [0]],
  ['a fade in and a quick fade out', () => pan(0, 40, (level, i) => level * Math.min(1, i / 12, (39 - i) / 5)), [0]],
  ['a dip to black', () => pan(0, 40, (level, i) => level * Math.min(1, Math.abs(i - 20) / 8)), [0]],
  [
    'a fade through black to another picture',
    () => [
      ...pan(0, 20, (level, i) => level * Math.min(1, (19 - i) / 6)),
      ...flat(0, 4),
      ...pan(1, 20, (level, i) => level * Math.min(1, (i + 1) / 6)),
    ],
    [0, 24],
  ],
])('%s', async (_name, frames, starts) => {
  expect(await startsOf(frames())).toEqual(starts);
});

(existsSync(MEGAMIND) ? test : test.skip)("the cuts of OpenCV's sample film are found", async () => {
  expect((await findShots(MEGAMIND)).map(({ start }) => start)).toEqual([0, 98, 154, 200]);
});

test('each shot gets its own match, which changes exactly at the cut', async () => {
  expect(await grade(shots, at('each.mp4'), { match: reference, perShot: true })).toEqual([]);
  const wanted = await meanColor(await readImage(reference));
  const frames = await allFrames(at('each.mp4'));
  expect(frames).toHaveLength(30);
  for (const frame of frames) expect(maxDifference(await meanColor(frame), wanted)).toBeLessThan(4);
});

test('flashes, fades and flat frames do not spoil the fit', async () => {
  const still = pan(0, 1)[0];
  const lit = (gain: number) =>
    makeImage(64, 36, 3, 'uint8', (x, y, c) => Math.min(1, (gain * still.data[3 * (64 * y + x) + c]) / 255));
  const gains = [0, 0, 0, 0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 1, 1, 1, 1, 2, 2, 1, 1, 1, 1, 1];
  const graded = async (frames: Image[]) => {
    await grade(losslessClip(at('lit.mkv'), frames, 25), at('lit.mp4'), { match: reference, perShot: true });
    return (await allFrames(at('lit.mp4'))).at(-1)!.data;
  };
  expect(await graded(gains.map(lit))).toEqual(await graded(gains.filter((gain) => gain === 1).map(lit)));
});

test('one match over clearly different shots says so, and over a fade does not', async () => {
  expect(await grade(shots, at('all.mp4'), { match: reference })).toEqual([expect.stringContaining('--per-shot')]);
  const fade = losslessClip(
    at('fade.mkv'),
    pan(0, 30, (level, i) => level * Math.min(1, i / 12)),
    25,
  );
  expect(await grade(fade, at('all.mp4'), { match: reference })).toEqual([]);
});

test('perShot needs a match, and has no one grade to export', async () => {
  await expect(gradeFiles(shots, { perShot: true, output: at('no.mp4') })).rejects.toEqual(
    failure('ERR_INVALID_VALUE', '--match'),
  );
  await expect(gradeFiles(shots, { perShot: true, match: reference, export: at('no.cube') })).rejects.toEqual(
    failure('ERR_INVALID_VALUE', '--export'),
  );
});
