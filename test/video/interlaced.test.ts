import { join } from 'node:path';

import { combineVideos, interpolateVideo, probeVideo, type Transform, transformVideo } from '../../lib';
import { fixture, useFolders } from '../support/files';
import { maxDifference } from '../support/images';
import { allFrames, ffmpeg, ffprobe, generate, pixelAt, turnedCopy, y4m } from './clips';

const folder = useFolders()();
const at = (name: string) => join(folder, name);
const NOTHING: Transform = { type: 'matrix' };
const exact = { crf: 1, preset: 'ultrafast' } as const;

// BT.601's codes for 75% red and blue.
const [RED, BLUE] = [
  { codes: [65, 100, 212], color: [191, 0, 0] },
  { codes: [35, 212, 114], color: [0, 0, 191] },
];

/** The top field is red and the bottom one blue, as when a cut falls between them. */
function twoFields(name: string, height: number) {
  const plane = (c: number, width: number, rows: number) =>
    Array.from({ length: width * rows }, (_, i) => (Math.floor(i / width) % 2 ? BLUE : RED).codes[c]);
  const frame = Uint8Array.from([...plane(0, 32, height), ...plane(1, 16, height / 2), ...plane(2, 16, height / 2)]);
  return y4m(at(name), `W32 H${height} It C420mpeg2`, [frame, frame, frame]);
}

async function expectLines(path: string, even: typeof RED, odd: typeof RED, across = false) {
  const frame = (await allFrames(path))[1];
  for (let i = 0; i < (across ? frame.width : frame.height); i++) {
    const pixel = across ? pixelAt(frame, i, 9) : pixelAt(frame, 9, i);
    // Two trips through 8-bit Y′CbCr.
    expect([i, pixel, maxDifference(pixel, (i % 2 ? odd : even).color) <= 4]).toEqual([i, pixel, true]);
  }
}

test.each([
  [32, 'yuv420p'],
  [30, 'yuv422p'],
])('%i rows keep the colour of each field, when read and when graded into %s', async (height, pixelFormat) => {
  const input = twoFields(`${height}.y4m`, height);
  await expectLines(input, RED, BLUE);
  await transformVideo(input, at(`${height}.mp4`), NOTHING, exact);
  expect(await probeVideo(at(`${height}.mp4`))).toMatchObject({ fieldOrder: 'tff', pixelFormat });
  await expectLines(at(`${height}.mp4`), RED, BLUE);
});

test("ffmpeg finds each graded field's own chroma", async () => {
  await transformVideo(twoFields('a.y4m', 32), at('a.mkv'), NOTHING, { codec: 'ffv1' });
  const bottom = ffmpeg(['-i', at('a.mkv'), '-vf', 'field=bottom', '-frames:v', '1', '-f', 'rawvideo', '-']);
  expect(maxDifference([bottom[0], bottom[32 * 16], bottom.at(-1)!], BLUE.codes)).toBeLessThanOrEqual(1);
});

test.each([
  [32, 180, 'bff'],

  [32, 90, undefined],
])('%i rows turned by %i° keep the colour of each field', async (height, angle, fieldOrder) => {
  const [plain, turned] = [at(`${height}-${angle}.mov`), at(`${height}-${angle}-turned.mov`)];
  ffmpeg(['-i', twoFields('b.y4m', height), '-c:v', 'mpeg2video', '-q:v', '1', '-flags', '+ildct', '-r', '25', plain]);
  turnedCopy(plain, angle, turned);
  const { rotation, ...info } = await probeVideo(turned);
  expect(info.fieldOrder).toBe(fieldOrder);
  if (rotation === 270) await expectLines(turned, RED, BLUE, true);
  else await expectLines(turned, BLUE, RED, rotation === 90);
});

test('DV, whose header says nothing, stays interlaced', async () => {
  const tape = generate(at('tape.dv'), 'color=red:720x576:25:d=0.08', '-vf', 'setfield=bff');
  await transformVideo(tape, at('tape.mp4'), NOTHING, exact);
  expect((await probeVideo(tape)).fps).toBe(25);
  expect(ffprobe(at('tape.mp4'), 'frame').frames[0]).toMatchObject({ interlaced_frame: 1, top_field_first: 0 });
});

test('frames that are progressive in an interlaced container are taken as progressive', async () => {
  // Newer versions of ffmpeg will not write such a file.
  const film = fixture('video', 'progressive-marked-interlaced.mkv');
  expect(ffprobe(film, 'stream=field_order').streams[0].field_order).toMatch(/^t/);
  expect((await probeVideo(film)).fieldOrder).toBeUndefined();
});

test('combining and interpolating show one field at a time, with no combing', async () => {
  // A bar that moves with each field.
  const moving = "color=black:64x32:50:d=0.24,geq=lum='if(between(X-4*N,8,23),235,16)':cb=128:cr=128";
  const marks = ['-vf', 'tinterlace=interleave_top,setfield=tff', '-flags', '+ildct', '-crf', '1'];
  const input = generate(at('moving.mp4'), moving, ...marks);
  const combing = async (path: string, index: number) => {
    const { data } = (await allFrames(path))[index];
    return maxDifference(data.subarray(16 * 192, 17 * 192), data.subarray(17 * 192, 18 * 192));
  };
  await combineVideos([[input]], at('combined.mp4'), exact);
  expect((await interpolateVideo(input, at('slow.mp4'), exact)).frames).toBe(11);
  expect(await combing(input, 2)).toBeGreaterThan(250);
  expect(await combing(at('combined.mp4'), 2)).toBeLessThan(40);
  expect(await combing(at('slow.mp4'), 4)).toBeLessThan(40);
});
