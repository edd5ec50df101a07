import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  combineVideos,
  encodeVideo,
  extractFrames,
  fitVideoMatch,
  gridVideos,
  type Image,
  readImage,
  type Transform,
  transformVideo,
  writeImage,
} from '../../lib';
import { tagsAfter } from '../../lib/video/tags';
import { useFolders } from '../support/files';
import { makeImage, maxDifference, noiseImage } from '../support/images';
import { failure } from '../support/runtime';
import {
  allFrames,
  ffprobe,
  frameTimes,
  generate,
  LOSSLESS,
  losslessClip,
  pixelAt,
  shownByFfmpeg,
  videoOf,
} from './clips';

const newFolder = useFolders();
const folder = newFolder();
const at = (name: string) => join(folder, name);
const flat = (color: number[], width = 32, height = 16) =>
  makeImage(width, height, color.length as 3, 'uint8', (_x, _y, c) => color[c] / 255);
const HALF: Transform = { type: 'cdl', slope: 0.5 };
const exact = { crf: 0, preset: 'ultrafast' } as const;
const noise = Array.from({ length: 12 }, (_, i) => noiseImage(33, 17, 3, 'uint8', i));
const clip = losslessClip(at('noise.mkv'), noise);
const damaged = at('damaged.mkv');
writeFileSync(damaged, readFileSync(clip).subarray(0, 12000));

function expectColor(actual: ArrayLike<number>, expected: number[]) {
  // One trip through 8-bit Y′CbCr can move a channel by two codes.
  expect([actual, maxDifference(actual, expected) <= 2]).toEqual([actual, true]);
}

describe('encodeVideo', () => {
  test('takes files and images, evens the size, and writes tags by which ffmpeg gets the colours back', async () => {
    await writeImage(at('first.png'), flat([200, 90, 40], 33, 17));
    const frames = [
      at('first.png'),
      at('never read.png'),
      flat([128], 33, 17),
      at('never read.png'),
      flat([0, 0, 255, 128], 33, 17),
    ];
    const output = at("-it's 100%: a.mp4");
    const options = { ...exact, fps: 30000 / 1001, every: 2, background: 'Red' };
    expect(await encodeVideo(frames, output, options)).toEqual({ width: 34, height: 18, frames: 3 });
    expect(videoOf(output)).toMatchObject({
      pix_fmt: 'yuv420p',
      color_space: 'bt709',
      color_range: 'tv',
      avg_frame_rate: '30000/1001',
      nb_frames: '3',
    });
    expectColor(shownByFfmpeg(output).subarray(-3), [200, 90, 40]);
    const [, gray, mixed] = await allFrames(output);
    expectColor(pixelAt(gray, 0, 0), [128, 128, 128]);
    expectColor(pixelAt(mixed, 0, 0), [127, 0, 128]);
  });

  test.each([
    ['libx265', 'a.mp4', 'yuv420p10le'],
    ['libvpx-vp9', 'a.webm', 'yuv420p10le'],
    ['prores_ks', 'a.mov', 'yuv422p10le'],
    ['ffv1', 'a.mkv', 'yuv420p10le'],
  ] as const)('%s stores 10 bits', async (codec, name, format) => {
    await encodeVideo([flat([200, 90, 40], 60, 50)], at(name), { ...exact, codec, bits: 10, multiple: 16 });
    expect(videoOf(at(name))).toMatchObject({ width: 64, height: 64, pix_fmt: format, color_space: 'bt709' });
    expectColor(shownByFfmpeg(at(name)).subarray(0, 3), [200, 90, 40]);
  });

  test('a failure leaves no file, and closes the source of frames', async () => {
    const empty = newFolder();
    let closed = false;
    async function* frames(): AsyncGenerator<Image> {
      try {
        yield* [flat([1, 2, 3]), flat([1, 2, 3], 8, 8), flat([1, 2, 3])];
      } finally {
        closed = true;
      }
    }
    await expect(encodeVideo(frames(), join(empty, 'a.mp4'))).rejects.toEqual(failure('ERR_IMAGE_SIZE', 'frames[1]'));
    await expect(encodeVideo([], join(empty, 'a.mp4'))).rejects.toEqual(failure('ERR_INVALID_VALUE'));
    await expect(encodeVideo(noise, join(empty, 'a.gif'))).rejects.toEqual(failure('ERR_UNSUPPORTED_FORMAT'));
    await expect(encodeVideo(noise, join(empty, 'a.mp4'), { background: 'red,drawtext' })).rejects.toEqual(
      failure('ERR_UNKNOWN_NAME'),
    );
    const tooWide = Array<Image>(40).fill(flat([9], 20000, 2));
    await expect(encodeVideo(tooWide, join(empty, 'a.mp4'))).rejects.toEqual(failure('ERR_VIDEO_ENCODE', 'libx264'));
    expect([closed, readdirSync(empty)]).toEqual([true, []]);
  });
});

describe('transformVideo', () => {
  test('grades each frame, and keeps its time, the audio and the tags', async () => {
    const [input, output] = [at('talk.mp4'), at('talk-graded.mp4')];
    const pictures = "color=0xc85a28:32x32:10:d=2,select='lt(n,3)+eq(n,9)+eq(n,19)',setsar=4/3";
    const tags = 'setparams=colorspace=bt470bg:color_primaries=bt470bg:color_trc=bt470bg';
    generate(input, pictures, '-f', 'lavfi', '-i', 'sine=d=2', '-fps_mode', 'passthrough', ...LOSSLESS, '-vf', tags);
    const fractions: number[] = [];
    await transformVideo(input, output, HALF, { ...exact, onProgress: (fraction) => fractions.push(fraction) });
    expect(frameTimes(output)).toEqual([0, 0.1, 0.2, 0.9, 1.9]);
    expectColor(shownByFfmpeg(output).subarray(0, 3), [100, 45, 20]);
    expect(videoOf(output)).toMatchObject({
      color_space: 'smpte170m',
      color_primaries: 'bt470bg',
      color_transfer: 'bt470bg',
      sample_aspect_ratio: '4:3',
    });
    const sound = (path: string) =>
      ffprobe(path, 'packet=pts,data_hash', '-select_streams', 'a', '-show_data_hash', 'crc32').packets;
    expect(sound(output)).toEqual(sound(input));
    expect(fractions).toEqual([...new Set(fractions)].sort());
    expect(fractions.at(-1)).toBe(1);
  });

  test('keeps picture and sound together when the clock starts late, and converts audio that does not fit', async () => {
    const input = generate(
      at('broadcast.ts'),
      'testsrc=32x32:25:d=0.4,setpts=PTS+10',
      '-f',
      'lavfi',
      '-i',
      'sine=d=1',
      '-fps_mode',
      'passthrough',
      '-c:a',
      'mp2',
      ...LOSSLESS,
    );
    const onWarning = jest.fn();
    await transformVideo(input, at('broadcast.mkv'), HALF, exact);
    const lead = (path: string) =>
      ffprobe(path, 'stream=start_time').streams.reduce(
        (video: { start_time: number }, audio: { start_time: number }) => video.start_time - audio.start_time,
      );
    expect(lead(at('broadcast.mkv'))).toBeCloseTo(lead(input), 2);
    expect(frameTimes(at('broadcast.mkv'))[0]).toBeCloseTo(lead(input), 2);
    await transformVideo(input, at('broadcast.mp4'), HALF, { ...exact, onWarning });
    expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('mp2'));
    expect(ffprobe(at('broadcast.mp4'), 'stream=codec_name').streams).toEqual([
      { codec_name: 'h264' },
      { codec_name: 'aac' },
    ]);
  });

  test('keeps an odd size, and tags the space that the transform ends in', async () => {
    await transformVideo(clip, at('wide.mp4'), { type: 'colorSpace', src: 'Rec.709', dst: 'Rec.2020' }, exact);
    expect(videoOf(at('wide.mp4'))).toMatchObject({
      width: 33,
      height: 17,
      color_space: 'bt2020nc',
      color_primaries: 'bt2020',
      nb_frames: '12',
    });
    const tags = async (dst: string) =>
      Object.values((await tagsAfter({ type: 'colorSpace', src: 'sRGB', dst }))!).join(' ');
    expect(
      await Promise.all(['sRGB', 'PQ - Display', 'Display P3', 'Linear Rec.709', 'S-Log3 S-Gamut3'].map(tags)),
    ).toEqual(['bt709 iec61966-2-1', 'bt2020 smpte2084', 'smpte432 iec61966-2-1', 'bt709 linear', 'unknown unknown']);
  });

  test.each([
    [{ type: 'display', src: 'Rec.709', display: 'PQ' }, 'bt2020', 'smpte2084', 'bt2020nc'],
    [{ type: 'display', src: 'Rec.709' }, 'bt709', 'iec61966-2-1', 'bt709'],
    [{ type: 'colorSpace', src: 'Rec.709', dst: 'color_picking' }, 'bt709', 'iec61966-2-1', 'bt709'],
    [{ type: 'colorSpace', src: 'Rec.709', dst: 'linear' }, 'bt709', 'linear', 'bt709'],
  ] as const)('tags the result of %j', async (transform, primaries, transfer, matrix) => {
    await transformVideo(clip, at('tagged.mp4'), transform, { ...exact, force: true });
    expect(videoOf(at('tagged.mp4'))).toMatchObject({
      color_primaries: primaries,
      color_transfer: transfer,
      color_space: matrix,
    });
  });

  test('one match serves the whole video, so a patch that is still stays still', async () => {
    const shots = [0.2, 0.4, 0.6, 0.8].map((level) => makeImage(32, 16, 3, 'uint8', (x) => (x < 16 ? 0.5 : level)));
    const input = losslessClip(at('shots.mkv'), shots);
    // Half of the contrast about a lower mean: v becomes v / 2 + 0.1.
    const reference = makeImage(32, 64, 3, 'float32', (x, y) => shots[y >> 4].data[3 * x] / 510 + 0.1);
    await writeImage(at('reference.exr'), reference);
    expect(await fitVideoMatch(input, at('reference.exr'))).toEqual(
      await fitVideoMatch(input, await readImage(at('reference.exr'))),
    );
    await transformVideo(input, at('matched.mp4'), await fitVideoMatch(input, reference), exact);
    for (const [i, frame] of (await allFrames(at('matched.mp4'))).entries()) {
      expectColor(pixelAt(frame, 4, 4), [89, 89, 89]);
      expectColor(pixelAt(frame, 28, 4), Array(3).fill(51 + 25.5 * i));
    }
  });

  test('damage or an abort leaves what was there, and the input is never replaced', async () => {
    const place = newFolder();
    const output = join(place, 'out.mp4');
    writeFileSync(output, 'earlier');
    await expect(transformVideo(clip, output, HALF)).rejects.toEqual(failure('ERR_FILE_EXISTS'));
    await expect(transformVideo(clip, clip, HALF, { force: true })).rejects.toEqual(
      failure('ERR_FILE_EXISTS', 'input'),
    );
    await expect(transformVideo(damaged, output, HALF, { force: true })).rejects.toEqual(
      failure('ERR_VIDEO_DECODE', 'prematurely'),
    );
    const controller = new AbortController();
    const stopping = { force: true, signal: controller.signal, onProgress: () => controller.abort() };
    await expect(transformVideo(clip, output, HALF, stopping)).rejects.toEqual(failure('ABORT_ERR'));
    expect([readdirSync(place), readFileSync(output, 'utf8')]).toEqual([['out.mp4'], 'earlier']);
  });
});

describe('extractFrames', () => {
  test('numbers exact frames from 1, and with force replaces only its own files', async () => {
    const place = join(newFolder(), '50%d');
    const options = { every: 5, pattern: '100%% %02d.png' };
    const paths = await extractFrames(clip, place, options);
    expect(paths).toEqual(['100% 01.png', '100% 02.png', '100% 03.png'].map((name) => join(place, name)));
    expect(maxDifference((await readImage(paths[2])).data, noise[10].data)).toBe(0);
    writeFileSync(join(place, 'notes.txt'), '');
    await expect(extractFrames(clip, place, options)).rejects.toEqual(failure('ERR_FILE_EXISTS'));
    await extractFrames(clip, place, { ...options, force: true });
    const onWarning = jest.fn();
    await extractFrames(clip, place, { ...options, force: true, limit: 2, onWarning });
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('100% 03.png and any frames after it')]]);
    expect(readdirSync(place)).toHaveLength(4);
    await expect(extractFrames(clip, paths[0], { force: true })).rejects.toEqual(
      failure('ERR_FILE_EXISTS', 'not a folder'),
    );
  });

  test('writes nothing from a damaged video, or outside its folder', async () => {
    await expect(extractFrames(damaged, at('none'))).rejects.toEqual(failure('ERR_VIDEO_DECODE'));
    await expect(extractFrames(clip, at('none'), { pattern: '../%d.png' })).rejects.toEqual(
      failure('ERR_INVALID_VALUE'),
    );
    expect(existsSync(at('none'))).toBe(false);
  });
});

describe('combineVideos', () => {
  const orange = generate(at('orange one.mp4'), 'color=0xc85a28:64x32:10:d=0.3', ...LOSSLESS);
  const blue = losslessClip(at('blue.mkv'), Array(6).fill(flat([20, 60, 220], 16, 16)));

  test.each([
    ['shortest', 3, [200, 90, 40]],
    ['static', 6, [200, 90, 40]],
    ['pad', 6, [0, 128, 0]],
  ] as const)('%s gives %d frames, with each shape and colour kept', async (mode, count, ending) => {
    const output = at(`${mode}.mp4`);
    const written = await combineVideos([[orange, blue], [blue]], output, { ...exact, mode, color: '#008000' });
    expect(written).toEqual({ width: 96, height: 128, frames: count });
    const frames = await allFrames(output);
    expect(frames).toHaveLength(count);
    expectColor(pixelAt(frames[2], 56, 16), [200, 90, 40]);
    expectColor(pixelAt(frames[count - 1], 56, 16), [...ending]);
    expectColor(pixelAt(frames[count - 1], 72, 16), [20, 60, 220]);
    expectColor(pixelAt(frames[0], 8, 40), [20, 60, 220]);
  });

  test('videos that share their tags keep them, and HDR its 10 bits', async () => {
    const tags = { primaries: 'bt2020', transfer: 'arib-std-b67' };
    await transformVideo(blue, at('hlg.mp4'), { type: 'matrix' }, { ...exact, tags });
    const onWarning = jest.fn();
    await combineVideos([[at('hlg.mp4'), at('hlg.mp4')]], at('both.mp4'), { ...exact, mode: 'pad', onWarning });
    expect(videoOf(at('both.mp4'))).toMatchObject({
      pix_fmt: 'yuv420p10le',
      color_space: 'bt2020nc',
      color_transfer: tags.transfer,
    });
    expectColor(shownByFfmpeg(at('both.mp4')).subarray(0, 3), [20, 60, 220]);
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('10-bit 4:2:0 H.264')]]);
    onWarning.mockClear();
    await combineVideos([[at('hlg.mp4'), blue]], at('mixed.mp4'), { ...exact, onWarning });
    expect(videoOf(at('mixed.mp4'))).toMatchObject({ pix_fmt: 'yuv420p', color_transfer: 'bt709' });
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('is HDR')]]);
  });

  test('a grid takes its missing side from the count, which must fit', async () => {
    await gridVideos([blue, blue, blue], at('grid.mp4'), { ...exact, rows: 3 });
    expect(videoOf(at('grid.mp4'))).toMatchObject({ width: 16, height: 48 });
    await expect(gridVideos([blue, blue, blue], at('no.mp4'), { columns: 2 })).rejects.toEqual(
      failure('ERR_INVALID_VALUE', '1×3, 3×1'),
    );
    await expect(gridVideos([clip, damaged], at('no.mp4'))).rejects.toEqual(failure('ERR_VIDEO_DECODE', 'damaged.mkv'));
    expect(existsSync(at('no.mp4'))).toBe(false);
  });
});

describe('footage from cameras and broadcasts', () => {
  const PICTURE = 'testsrc2=s=64x48:r=25:d=0.2';

  test.each([
    [
      '5.1 AC-3',
      ['-af', 'aformat=channel_layouts=5.1(side)', '-c:a', 'ac3'],
      'webm',
      { codec_name: 'opus', channels: 6 },
    ],
    ['8 kHz MP3', ['-ar', '8000', '-c:a', 'mp3'], 'mp4', { codec_name: 'aac', channels: 1 }],
  ])('keeps %s sound that the new container cannot hold', async (name, audio, extension, wanted) => {
    const input = generate(at(`${name}.mkv`), PICTURE, '-f', 'lavfi', '-i', 'sine=d=0.2', ...audio);
    const onWarning = jest.fn();
    await transformVideo(input, at(`${name}.${extension}`), HALF, { onWarning });
    expect(ffprobe(at(`${name}.${extension}`), 'stream', '-select_streams', 'a').streams).toMatchObject([wanted]);
    expect(onWarning).toHaveBeenCalledTimes(1);
  });

  test.each([
    ['tff', 'libx264', 1],
    ['bff', 'libx264', 0],
    ['bff', 'prores_ks', 0],
  ] as const)('keeps %s interlacing and the timecode in %s', async (field, codec, topFirst) => {
    const marks = ['-vf', `setfield=${field}`, '-flags', '+ildct', '-timecode', '01:02:03:04'];
    const input = generate(at(`${field}-${codec}.mp4`), PICTURE, ...marks);
    const output = at(`${field}-${codec}.mov`);
    await transformVideo(input, output, HALF, { codec });
    expect(ffprobe(output, 'frame', '-select_streams', 'v').frames).toMatchObject(
      Array(5).fill({ interlaced_frame: 1, top_field_first: topFirst }),
    );
    expect(videoOf(output).tags.timecode).toBe('01:02:03:04');
  });

  test("DV's 4:1:1 becomes 4:2:0, and subtitles are not lost in silence", async () => {
    writeFileSync(at('words.srt'), '1\n00:00:00,000 --> 00:00:00,100\nHello\n');
    const input = generate(at('tape.mkv'), PICTURE, '-i', at('words.srt'), '-pix_fmt', 'yuv411p', '-c:v', 'ffv1');
    const onWarning = jest.fn();
    await transformVideo(input, at('tape.mp4'), HALF, { onWarning });
    expect(videoOf(at('tape.mp4')).pix_fmt).toBe('yuv420p');
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('subtitles are not kept')]]);
  });

  test('warns when the codec cannot mark interlacing', async () => {
    const input = generate(at('fields.mp4'), PICTURE, '-vf', 'setfield=tff', '-flags', '+ildct');
    const onWarning = jest.fn();
    await transformVideo(input, at('fields.webm'), HALF, { onWarning });
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('is interlaced')]]);
  });
});

test('extracting from past the end is an error, and leaves no folder', async () => {
  await expect(extractFrames(clip, at('past'), { skip: 12 })).rejects.toMatchObject({ code: 'ERR_OUT_OF_RANGE' });
  expect(existsSync(at('past'))).toBe(false);
});
