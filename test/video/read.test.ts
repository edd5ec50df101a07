import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import { probeVideo, readFrames } from '../../lib';
import { root, sample, useFolders } from '../support/files';
import { makeImage, maxDifference, noiseImage } from '../support/images';
import { failure } from '../support/runtime';
import {
  allFrames,
  ffmpeg,
  generate,
  LOSSLESS,
  losslessClip,
  pixelAt,
  runningChildren,
  shownByFfmpeg,
  turnedCopy,
  y4m,
} from './clips';

const folder = useFolders()();
const at = (name: string) => join(folder, name);
const noise = Array.from({ length: 12 }, (_, i) => noiseImage(33, 17, 3, 'uint8', i));
const clip = losslessClip(at('noise.mov'), noise);

describe('colour', () => {
  const ORANGE = [200, 90, 40];
  const WEIGHTS = { bt601: [0.299, 0.114], bt709: [0.2126, 0.0722], bt2020: [0.2627, 0.0593] };

  function orangeClip(name: string, size: [number, number], [kr, kb]: number[], full: boolean, ...tags: string[]) {
    const [r, g, b] = ORANGE.map((code) => code / 255);
    const luma = kr * r + (1 - kr - kb) * g + kb * b;
    const chroma = (value: number, weight: number) =>
      Math.round(128 + ((full ? 255 : 224) * (value - luma)) / (2 - 2 * weight));
    const area = size[0] * size[1];
    const frame = Buffer.concat([
      Buffer.alloc(area, Math.round(full ? 255 * luma : 16 + 219 * luma)),
      Buffer.alloc(area / 4, chroma(b, kb)),
      Buffer.alloc(area / 4, chroma(r, kr)),
    ]);
    ffmpeg(['-f', 'rawvideo', '-s', size.join('x'), '-i', '-', ...LOSSLESS, ...tags, at(name)], frame);
    return at(name);
  }

  test.each([
    ['bt601', 'smpte170m', 'tv'],
    ['bt601', 'bt470bg', 'pc'],
    ['bt709', 'bt709', 'tv'],
    ['bt709', 'bt709', 'pc'],
    ['bt2020', 'bt2020nc', 'tv'],
    ['bt2020', 'bt2020nc', 'pc'],
  ] as const)('%s tagged %s in %s range is right to within its own rounding', async (matrix, tag, range) => {
    const path = orangeClip(
      'tagged.mp4',
      [16, 16],
      WEIGHTS[matrix],
      range === 'pc',
      '-vf',
      `setparams=colorspace=${tag}:range=${range}`,
    );
    const [[bytes], [floats]] = await Promise.all([allFrames(path), allFrames(path, { depth: 'float32' })]);
    const exact = pixelAt(floats, 8, 8).map((value) => 255 * value);
    // Rounding this colour to Y′CbCr codes has moved it by up to 1.48.
    expect(maxDifference(exact, ORANGE)).toBeLessThan(1.5);
    expect(maxDifference(pixelAt(bytes, 8, 8), exact)).toBeLessThan(0.6);
  });

  test('untagged video is BT.601 when small and BT.709 from 1280 wide', async () => {
    for (const path of [
      orangeClip('sd.mp4', [720, 16], WEIGHTS.bt601, false),
      orangeClip('hd.mp4', [1280, 16], WEIGHTS.bt709, false),
    ])
      expect(maxDifference(pixelAt((await allFrames(path))[0], 8, 8), ORANGE)).toBeLessThanOrEqual(1);
  });

  test.each([
    ['yuvj422p', 'mjpeg'],
    ['yuv411p', 'rawvideo'],
    ['uyvy422', 'rawvideo'],
    ['gray', 'ffv1'],
    ['yuva444p10le', 'ffv1'],
    ['rgb48be', 'png'],
  ])('%s looks as ffmpeg shows it', async (format, codec) => {
    const path = generate(at(`${format}.nut`), 'color=0xc85a28:32x16:d=0.04', '-pix_fmt', format, '-c:v', codec);
    expect(maxDifference((await allFrames(path, { depth: 'uint8' }))[0].data, shownByFfmpeg(path))).toBeLessThanOrEqual(
      2,
    );
  });

  test('10-bit video keeps every level, and PQ is flagged', async () => {
    const codes = new Uint16Array(877 * 3).fill(512).map((code, i) => (i < 877 ? 64 + i : code));
    ffmpeg([
      '-i',
      y4m(at('ramp.y4m'), 'W877 H1 C444p10', [new Uint8Array(codes.buffer)]),
      '-c:v',
      'ffv1',
      '-vf',
      'setparams=color_trc=smpte2084',
      at('ramp.mkv'),
    ]);
    const onWarning = jest.fn();
    const [{ data }] = await allFrames(at('ramp.mkv'), { onWarning });
    expect(
      maxDifference(
        data,
        Array.from(data, (_, i) => (Math.floor(i / 3) / 876) * 65535),
      ),
    ).toBeLessThan(0.51);
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('PQ')]]);
    expect(await probeVideo(at('ramp.mkv'))).toMatchObject({ bits: 10, hdr: 'pq', transfer: 'smpte2084' });
  });
});

describe('geometry and time', () => {
  test('RGB frames of an odd size come back exactly, chosen by skip, every and limit', async () => {
    const frames = await allFrames(clip, { skip: 2, every: 3, limit: 2 });
    expect(frames.map(({ index, time }) => [index, time])).toEqual([
      [3, 0.3],
      [6, 0.6],
    ]);
    for (const { data, index } of frames) expect(maxDifference(data, noise[index].data)).toBe(0);
    expect(await allFrames(clip, { skip: 12 })).toEqual([]);
  });

  test.each(['yuv420p', 'yuv420p10le'])('%s of an odd size stays in step from frame to frame', async (format) => {
    const grays = [0, 1, 2].map((i) => makeImage(33, 17, 3, 'uint8', (x, y) => (x + 3 * y + 50 * i) / 255));
    ffmpeg(['-i', losslessClip(at('gray.mov'), grays), '-pix_fmt', format, '-c:v', 'ffv1', at('odd.mkv')]);
    const frames = await allFrames(at('odd.mkv'), { depth: 'uint8' });
    expect(frames.map(({ data }, i) => maxDifference(data, grays[i].data) <= 2)).toEqual([true, true, true]);
  });

  test.each([
    [90, 270],
    [-90, 90],
    [180, 180],
  ])('a clip tagged with a turn of %d is upright', async (tag, rotation) => {
    const path = turnedCopy(clip, tag, at('turned.mov'));
    const size = tag === 180 ? { width: 33, height: 17 } : { width: 17, height: 33 };
    expect(await probeVideo(path)).toMatchObject({ ...size, rotation });
    const [frame] = await allFrames(path, { limit: 1 });
    expect(frame).toMatchObject(size);
    expect(maxDifference(frame.data, shownByFfmpeg(path))).toBe(0);
  });

  test('a variable rate in Matroska gives each stored frame once, at its own time', async () => {
    const path = generate(
      at('varying.mkv'),
      "testsrc=32x32:10:d=2,select='lt(n,3)+eq(n,9)+eq(n,19)'",
      '-fps_mode',
      'passthrough',
      ...LOSSLESS,
    );
    expect((await allFrames(path)).map(({ time }) => time)).toEqual([0, 0.1, 0.2, 0.9, 1.9]);
    expect(await probeVideo(path)).toMatchObject({ frames: 5, duration: 2, fps: 2.5, hasAudio: false });
  });

  test('frames that an edit list hides are neither counted nor read', async () => {
    const whole = generate(at('whole.mp4'), 'testsrc=32x32:10:d=2', ...LOSSLESS);
    ffmpeg(['-ss', '0.5', '-i', whole, '-c', 'copy', at('trimmed.mp4')]);
    expect((await probeVideo(at('trimmed.mp4'))).frames).toBe(15);
    expect(await allFrames(at('trimmed.mp4'))).toHaveLength(15);
  });

  test('a stream that changes size keeps one size and one count', async () => {
    const parts = ['32x32', '64x48'].map((size) =>
      readFileSync(generate(at('part.h264'), `testsrc=${size}:10:d=0.5`, ...LOSSLESS)),
    );
    writeFileSync(at('joined.h264'), Buffer.concat(parts));
    const frames = await allFrames(at('joined.h264'), { every: 3 });
    expect(frames.map(({ index }) => index)).toEqual([0, 3, 6, 9]);
    expect(new Set(frames.map(({ data }) => data.length)).size).toBe(1);
  });
});

describe('the child process', () => {
  const long = generate(at('long.mkv'), 'color=red:320x240:25:d=8', ...LOSSLESS);

  test('waits for a slow reader, and ends when the loop is left', async () => {
    await sleep(0);
    const before = runningChildren();
    for await (const frame of readFrames(long)) {
      await sleep(400);
      expect([frame.index, runningChildren()]).toEqual([0, before + 1]);
      break;
    }
    await sleep(10);
    expect(runningChildren()).toBe(before);
  });

  test('ends on an abort, even while nobody is reading', async () => {
    const before = runningChildren();
    const controller = new AbortController();
    const frames = readFrames(long, { signal: controller.signal });
    await frames.next();
    controller.abort();
    while (runningChildren() > before) await sleep(10);
    await expect(frames.next()).rejects.toEqual(failure('ABORT_ERR'));
  });

  test('loses nothing when it ends long before the reader', async () => {
    let count = 0;
    for await (const { index, time } of readFrames(clip)) {
      if (count++ === 0) await sleep(200);
      expect(time).toBeCloseTo(index / 10);
    }
    expect(count).toBe(12);
  });
});

test('frames also arrive through an ordinary pipe, where there is no place for a socket', () => {
  const script = `(async () => {
    for await (const { data } of require('./dist').readFrames(process.argv[1])) process.stdout.write(data);
  })()`;
  const pixels = execFileSync(process.execPath, ['-e', script, clip], {
    cwd: root,
    env: { ...process.env, TMPDIR: at('absent') },
  });
  expect(
    maxDifference(
      pixels,
      noise.flatMap(({ data }) => [...data]),
    ),
  ).toBe(0);
});

describe('bad input', () => {
  test('a name is only ever a file', async () => {
    const start = process.cwd();
    process.chdir(folder);
    try {
      for (const name of [`-i "a" 'b' %03d;[c].mov`, 'concat:noise.mov|noise.mov']) {
        await expect(probeVideo(name)).rejects.toEqual(failure('ERR_FILE_NOT_FOUND'));
        copyFileSync(clip, at(name));
        expect(await allFrames(name)).toHaveLength(12);
      }
    } finally {
      process.chdir(start);
    }
  });

  test('neither a URL nor a playlist reaches a server', async () => {
    let requests = 0;
    const server = createServer((_, response) => response.end(String(++requests)));
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    try {
      const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/a.ts`;
      writeFileSync(at('list.m3u8'), `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n${url}\n#EXT-X-ENDLIST\n`);
      await expect(probeVideo(url)).rejects.toEqual(failure('ERR_FILE_NOT_FOUND'));
      await expect(probeVideo(at('list.m3u8'))).rejects.toEqual(failure('ERR_VIDEO_DECODE'));
      expect(requests).toBe(0);
    } finally {
      server.close();
    }
  });

  test('a still, or sound alone, is no video', async () => {
    await expect(probeVideo(sample('rocket.jpg'))).rejects.toEqual(failure('ERR_UNSUPPORTED_FORMAT', 'not a video'));
    await expect(probeVideo(generate(at('tone.wav'), 'sine=d=0.1'))).rejects.toEqual(
      failure('ERR_UNSUPPORTED_FORMAT', 'no video'),
    );
  });

  test("a file cut short gives ffmpeg's reason, or with ignoreErrors what is left of it", async () => {
    writeFileSync(at('cut.mov'), readFileSync(clip).subarray(0, 9000));
    await expect(probeVideo(at('cut.mov'))).rejects.toEqual(failure('ERR_VIDEO_DECODE', 'moov atom not found'));
    writeFileSync(at('cut.mkv'), readFileSync(losslessClip(at('noise.mkv'), noise)).subarray(0, 9000));
    await expect(allFrames(at('cut.mkv'))).rejects.toEqual(failure('ERR_VIDEO_DECODE', 'ended prematurely'));
    const onWarning = jest.fn();
    expect((await allFrames(at('cut.mkv'), { ignoreErrors: true, onWarning })).length).toBeGreaterThan(2);
    expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('damaged'));
  });

  test('without ffmpeg the error says how to get it', async () => {
    process.env.FFMPEG_PATH = at('absent');
    try {
      await expect(allFrames(clip)).rejects.toEqual(failure('ERR_FFMPEG_MISSING', 'apt install ffmpeg'));
    } finally {
      delete process.env.FFMPEG_PATH;
    }
  });
});
