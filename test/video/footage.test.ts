// Files as cameras, phones and broadcasts leave them.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { combineVideos, createBarcode, meanColor, probeVideo, transformVideo, writeImage } from '../../lib';
import { checkEncoding } from '../../lib/video/codecs';
import { regradeFrames } from '../../lib/video/regrade';
import { openSource } from '../../lib/video/source';
import { planStream } from '../../lib/video/stream-plan';
import { tagsOf } from '../../lib/video/tags';
import { fixture, root, useFolders } from '../support/files';
import { makeImage, maxDifference } from '../support/images';
import {
  allFrames,
  ffmpeg,
  ffprobe,
  firstFrame,
  frameTimes,
  generate,
  grade,
  LOSSLESS,
  pixelAt,
  videoOf,
} from './clips';

const folder = useFolders()();
const at = (name: string) => join(folder, name);
const clip = (name: string) => fixture('video', name);
const exact = { crf: 0, preset: 'ultrafast' } as const;
const cdl = { type: 'cdl', slope: 0.8 } as const;
const PICTURE = 'testsrc2=s=64x48:r=25:d=0.2';
const raw = (path: string, ...decoder: string[]) =>
  ffmpeg([...decoder, '-i', path, '-frames:v', '1', '-f', 'rawvideo', '-']);
const meanError = (a: ArrayLike<number>, b: ArrayLike<number>) =>
  Array.from(a).reduce((sum, value, i) => sum + Math.abs(value - b[i]), 0) / a.length;

test('super-whites and sub-blacks reach the grade', async () => {
  const luma = Array.from(raw(clip('super.mp4')).subarray(0, 256));
  expect([luma[0], luma[255]]).toEqual([0, 255]);
  await grade(clip('super.mp4'), at('super.mp4'), { cdl });
  expect([235, 255].map((x) => raw(at('super.mp4'))[x])).toEqual([191, 207]);
  await transformVideo(clip('super.mp4'), at('lifted.mp4'), { ...cdl, offset: 0.1 }, exact);
  const lifted = luma.map((code) => 16 + 0.8 * (code - 16) + 21.9);
  expect(maxDifference(raw(at('lifted.mp4')).subarray(0, 256), lifted)).toBeLessThan(0.51);
});

describe('metadata', () => {
  const tagsIn = (path: string) => ffprobe(path, 'format_tags').format.tags;

  test.each(['mp4', 'mov', 'mkv'])(
    "a phone's make and date are kept in %s, and its place only when asked",
    async (extension) => {
      const output = at(`phone.${extension}`);
      const text = () => JSON.stringify(tagsIn(output)).toLowerCase();
      expect(await grade(clip('phone.mov'), output, { to: 'Rec.709' })).toEqual([
        expect.stringContaining('--keep-metadata'),
      ]);
      expect(text()).toContain('"com.apple.quicktime.make":"apple"');
      expect(text()).toContain('"com.apple.quicktime.creationdate":"2020-01-01t12:00:00+0000"');
      expect(readFileSync(output, 'latin1')).not.toContain('+000.0000');
      expect(await grade(clip('phone.mov'), output, { to: 'Rec.709', keepMetadata: true })).toEqual([]);
      expect(text()).toContain('"com.apple.quicktime.location.iso6709":"+00.0000+000.0000+000.000/"');
    },
  );

  test("an Android clip's place goes, and its date and title stay", async () => {
    const tags = { location: '+48.8577+002.2950/', creation_time: '2021-02-03T04:05:06.000000Z', title: 'Été = a:b' };
    const input = generate(
      at('android.mp4'),
      PICTURE,
      ...Object.entries(tags).flatMap((tag) => ['-metadata', tag.join('=')]),
    );
    await grade(input, at('android-graded.mp4'), { cdl });
    expect(tagsIn(at('android-graded.mp4'))).toMatchObject({ creation_time: tags.creation_time, title: tags.title });
    expect(JSON.stringify(tagsIn(at('android-graded.mp4')))).not.toContain('location');
    await grade(input, at('android-graded.mp4'), { cdl, keepMetadata: true });
    expect(tagsIn(at('android-graded.mp4')).location).toMatch(/^\+48\.857\d\+002\.29/);
  });

  test.each(['mov', 'mp4', 'mkv'])(
    "the reel, the timecode and the tracks' languages are kept in %s",
    async (extension) => {
      const marks = [
        '-timecode',
        '01:02:03:04',
        '-metadata:s:v',
        'reel_name=A001 é:1',
        '-metadata:s:v',
        'language=fra',
      ];
      const input = generate(
        at('reel.mov'),
        PICTURE,
        '-f',
        'lavfi',
        '-i',
        'sine=d=0.2',
        ...marks,
        '-metadata:s:a',
        'language=ita',
      );
      expect(await grade(input, at(`reel-graded.${extension}`), { cdl })).toEqual([]);
      const report = ffprobe(at(`reel-graded.${extension}`), 'stream_tags:format_tags');
      expect(report.streams.slice(0, 2)).toMatchObject([{ tags: { language: 'fra' } }, { tags: { language: 'ita' } }]);
      expect(JSON.stringify(report)).toMatch(/"reel_name":"A001 é:1"/i);
      expect(JSON.stringify(report)).toMatch(/"timecode":"01:02:03:04"/i);
    },
  );

  test('a timecode is kept at a very low rate', async () => {
    const input = generate(at('lapse.mov'), 'testsrc2=s=64x48:r=2:d=2', '-timecode', '01:02:03:01');
    await grade(input, at('lapse-graded.mov'), { cdl });
    expect(videoOf(at('lapse-graded.mov')).tags.timecode).toMatch(/^01:02:03:0?1$/);
  });

  test('cover art is kept in MP4, and elsewhere its loss is a warning', async () => {
    await writeImage(
      at('cover.png'),
      makeImage(8, 8, 3, 'uint8', (x) => x / 8),
    );
    const cover = [
      '-i',
      at('cover.png'),
      '-map',
      '0',
      '-map',
      '1',
      '-c:v:1',
      'copy',
      '-disposition:v:1',
      'attached_pic',
    ];
    const input = generate(at('covered.mp4'), PICTURE, ...cover);
    expect(await grade(input, at('covered-graded.mp4'), { cdl })).toEqual([]);
    expect(readFileSync(at('covered-graded.mp4')).includes(readFileSync(at('cover.png')))).toBe(true);
    expect((await probeVideo(at('covered-graded.mp4'))).frames).toBe(5);
    expect(await grade(input, at('covered.mkv'), { cdl })).toEqual([expect.stringContaining('cover art')]);
  });

  test('a sound track that ffmpeg cannot decode is left out with a warning', async () => {
    expect(await grade(clip('apac.mov'), at('apac.mp4'), { cdl })).toEqual([
      expect.stringContaining('audio track 2 is left out'),
    ]);
    expect(ffprobe(at('apac.mp4'), 'stream=codec_name').streams).toEqual([
      { codec_name: 'h264' },
      { codec_name: 'aac' },
    ]);
  });
});

describe('alpha', () => {
  const RAMP = Array.from({ length: 33 }, (_, x) => 7 * x);
  const withRamp = (format: string) =>
    `color=s=34x18:d=0.08,format=rgba,crop=33:17,geq=r=128:g=128:b=128:a=7*X,format=${format}`;
  const alphaOf = (path: string) => {
    const decoder = path.endsWith('.webm') ? ['-c:v', 'libvpx-vp9'] : [];
    return ffmpeg([
      ...decoder,
      '-i',
      path,
      '-frames:v',
      '1',
      '-vf',
      'alphaextract',
      '-pix_fmt',
      'gray',
      '-f',
      'rawvideo',
      '-',
    ]);
  };

  test.each([
    ['a.webm', 'libvpx-vp9'],
    ['a.mov', 'prores_ks'],
    ['a.mkv', 'ffv1'],
  ] as const)('is kept in %s', async (name, codec) => {
    const input = generate(at('ramp.webm'), withRamp('yuva420p'), '-lossless', '1');
    expect(await grade(input, at(name), { cdl, codec })).toEqual([]);
    const alpha = alphaOf(at(name));
    expect(meanError(alpha.subarray(0, 33), RAMP)).toBeLessThan(0.6);
    expect(maxDifference(pixelAt(await firstFrame(at(name), { depth: 'uint8' }), 1, 1), [102, 102, 102])).toBeLessThan(
      2,
    );
  });

  test.each(['rgba', 'ya8', 'rgba64be'])('of %s frames of an odd size is kept', async (format) => {
    const input = generate(at(`${format}.mov`), withRamp(format), '-c:v', 'png');
    await grade(input, at(`${format}.mkv`), { cdl, codec: 'ffv1' });
    expect(maxDifference(alphaOf(at(`${format}.mkv`)).subarray(-33), RAMP)).toBeLessThanOrEqual(1);
    expect(
      maxDifference(pixelAt(await firstFrame(at(`${format}.mkv`), { depth: 'uint8' }), 1, 1), [102, 102, 102]),
    ).toBeLessThan(2);
  });

  test('of WebM is noticed, and is lost with a warning where the codec cannot hold it', async () => {
    await grade(clip('alpha.webm'), at('a.webm'), { cdl });
    expect(JSON.stringify(videoOf(at('a.webm')).tags)).toMatch(/"alpha_mode":"1"/i);
    expect(await grade(clip('alpha.webm'), at('a.mp4'), { cdl })).toEqual([
      expect.stringContaining('alpha channel is not kept'),
    ]);
  });
});

test.each([
  ['yuv422p', 64, '8-bit 4:2:2 H.264'],
  ['yuv420p10le', 64, '10-bit 4:2:0 H.264'],
  ['yuv444p', 33, '8-bit 4:4:4 H.264'],
])('%s gives a rare profile with a warning, or the ordinary one when asked', async (format, width, profile) => {
  const input = generate(at(`${format}.mkv`), `testsrc=${width}x48:25:d=0.08`, '-pix_fmt', format, '-c:v', 'ffv1');
  expect(await grade(input, at('rare.mp4'), { cdl })).toEqual([expect.stringMatching(`${profile}.*--compatible`)]);
  expect(await grade(input, at('ordinary.mp4'), { cdl, compatible: true, preset: 'medium' })).toEqual([]);
  expect(videoOf(at('ordinary.mp4'))).toMatchObject({
    profile: 'High',
    pix_fmt: 'yuv420p',
    width: width + (width % 2),
  });
});

describe('reading', () => {
  test('a recording that was cut between keyframes is read from the first one', async () => {
    const onWarning = jest.fn();
    const frames = await allFrames(clip('cut265.m2ts'), { onWarning });
    const { packets } = ffprobe(clip('cut265.m2ts'), 'packet=flags');
    const count = packets.length - packets.findIndex(({ flags }: { flags: string }) => flags.includes('K'));
    expect([frames.length, (await probeVideo(clip('cut265.m2ts'))).frames]).toEqual([count, count]);
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('starts between keyframes')]]);
    // A decoder makes up missing references from grey.
    const [red, green] = pixelAt(frames[0], 8, 170);
    expect(red - green).toBeGreaterThan(200);
    await grade(clip('cut265.m2ts'), at('cut.mp4'), { cdl });
    await combineVideos([[clip('cut265.m2ts')]], at('cut-combined.mp4'), { ...exact, onWarning });
    expect([frameTimes(at('cut.mp4')).length, frameTimes(at('cut-combined.mp4')).length]).toEqual([count, count]);
  });

  test('a change of size is a warning', async () => {
    expect(await grade(clip('resize.m2ts'), at('resized.mp4'), { cdl })).toEqual([
      expect.stringContaining('changes size to 180×320'),
    ]);
    const onWarning = jest.fn();
    await combineVideos([[clip('resize.m2ts')]], at('resized-combined.mp4'), { ...exact, onWarning });
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('changes size to 180×320')]]);
  });

  test('a clean aperture is cropped where ffmpeg reports it, and never stretched', async () => {
    const frame = await firstFrame(clip('clap.mov'), { depth: 'uint8' });
    const whole = await firstFrame(clip('sdr.mp4'));
    const isReported = JSON.stringify(ffprobe(clip('clap.mov'), 'stream_side_data')).includes('crop_top');
    const top = isReported ? 20 : 0;
    expect([frame.width, frame.height]).toEqual([320, 180 - 2 * top]);
    expect(meanError(frame.data, whole.data.subarray(top * 320 * 3))).toBeLessThan(6);
  });

  test.each(['reserved.mp4', 'prores-untagged.mov', 'logtag.mp4'])(
    '%s, whose tags ffmpeg cannot use, is read, graded and combined',
    async (name) => {
      const frame = await firstFrame(clip(name), { depth: 'uint8' });
      expect(maxDifference(await meanColor(frame), [149, 122, 113])).toBeLessThan(8);
      await grade(clip(name), at('odd.mp4'), { cdl });
      await combineVideos([[clip(name)]], at('odd-combined.mp4'), { ...exact, force: true });
      expect(
        maxDifference(await meanColor(await firstFrame(at('odd-combined.mp4'))), await meanColor(frame)),
      ).toBeLessThan(2);
    },
  );

  test('Dolby Vision with no ordinary picture beneath it is a warning', async () => {
    // The configuration box of profile 5 takes the place of a box that nothing needs.
    const bytes = readFileSync(clip('pq.mp4'));
    const start = bytes.indexOf('pasp', bytes.indexOf('hvcC'));
    bytes.fill(0, start, start + 12).write('dvcC\x01\x00\x0a\x0d', start, 'latin1');
    writeFileSync(at('dolby.mp4'), bytes);
    const onWarning = jest.fn();
    await firstFrame(at('dolby.mp4'), { toneMap: true, onWarning });
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('is Dolby Vision')]]);
  });

  test('grey bars are found with a higher threshold', async () => {
    expect((await createBarcode(clip('greybars.mp4'))).letterbox.height).toBe(180);
    const { letterbox } = await createBarcode(clip('greybars.mp4'), { letterboxThreshold: 16 });
    expect(letterbox.height).toBeLessThan(150);
    expect(Math.abs(2 * letterbox.y + letterbox.height - 180)).toBeLessThanOrEqual(2);
  });

  test('a tiny clip is read in silence', () => {
    const input = generate(at('tiny.mp4'), 'testsrc=16x16:25:d=4', ...LOSSLESS);
    const script = `(async () => {
      for await (const frame of require('./dist').readFrames(process.argv[1])) await new Promise((done) => setTimeout(done, 5));
    })()`;
    expect(spawnSync(process.execPath, ['-e', script, input], { cwd: root, encoding: 'utf8' })).toMatchObject({
      status: 0,
      stderr: '',
    });
  });
});

describe('combining', () => {
  test('keeps every frame of a variable rate', async () => {
    await combineVideos([[clip('vfr.mp4'), clip('vfr.mp4')]], at('vfr.mp4'), exact);
    const hashes = ffmpeg(['-i', at('vfr.mp4'), '-f', 'framemd5', '-'])
      .toString()
      .match(/[0-9a-f]{32}/g);
    expect(new Set(hashes).size).toBe(20);
  });

  test('turns a rotated clip once', async () => {
    await combineVideos([[clip('rot90.mp4')]], at('rot90.mp4'), exact);
    expect(await probeVideo(at('rot90.mp4'))).toMatchObject({ width: 180, height: 320, rotation: 0 });
    expect(
      meanError((await firstFrame(at('rot90.mp4'))).data, (await firstFrame(clip('rot90.mp4'))).data),
    ).toBeLessThan(3);
  });
});

test('ranges that meet at keyframes hold every frame once, at its own time', async () => {
  const input = generate(
    at('film.mp4'),
    'testsrc2=64x48:25:d=1.2',
    '-g',
    '10',
    '-bf',
    '2',
    '-x264-params',
    'open-gop=1:scenecut=0',
  );
  await transformVideo(input, at('whole.mp4'), cdl, exact);
  const source = await openSource(input, {});
  const bounds = [undefined, 0.4, 0.8, undefined];
  const pieces = [0, 1, 2].map((i) => at(`piece${i}.mkv`));
  for (const [i, output] of pieces.entries()) {
    const stream = planStream(
      source,
      { output, encoding: checkEncoding(output, exact), tags: tagsOf(source.info) },
      {},
    );
    const range = { start: bounds[i], end: bounds[i + 1] };
    const plan = { ...stream, output, temporary: output };
    expect((await regradeFrames(source, [{ transform: cdl }], plan, {}, range)).frames).toBe(10);
  }
  const pixels = async (path: string) => (await allFrames(path)).map(({ data }) => data);
  expect(pieces.flatMap(frameTimes)).toEqual(frameTimes(at('whole.mp4')));
  expect((await Promise.all(pieces.map(pixels))).flat()).toEqual(await pixels(at('whole.mp4')));
});
