import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { encodeVideo, type Image, readFrames, readImage, writeImage } from '../../lib';
import {
  emulateEvents,
  emulateImu,
  emulateRgb,
  emulateSpad,
  openDataset,
  readEvents,
  type RgbOptions,
} from '../../lib/sim';
import { useFolders } from '../support/files';
import { makeImage, maxDifference, noiseImage } from '../support/images';
import { failure } from '../support/runtime';
import {
  collect,
  copyOfSample,
  flat,
  flatLight,
  moments,
  parseFile,
  python,
  sampleSet,
  snapshot,
  testWithNumpy,
  toLinear,
} from './support';

const newFolder = useFolders();
const sample = sampleSet('frames_json');

describe('emulateSpad', () => {
  test('writes metadata like the sample of the format, and files that hold the streamed frames', async () => {
    const { path } = await emulateSpad(sample, newFolder(), { maxSize: 4 });
    expect(parseFile(path, 'transforms.json')).toEqual(parseFile(sampleSet('spad_1bit'), 'transforms.json'));
    expect(await collect(await openDataset(path))).toEqual(await collect(emulateSpad(sample)));
  });

  testWithNumpy()('NumPy loads each type, and unpacks the same bits with the spare ones 0', async () => {
    const folder = newFolder();
    const frames = [noiseImage(523, 3, 4, 'uint8'), noiseImage(523, 3, 4, 'uint8', 2)];
    const depths = [1, 8, 9, 17, 33];
    const expected = [];
    for (const bitdepth of depths) {
      await emulateSpad(frames, join(folder, String(bitdepth)), { bitdepth });
      expected.push((await collect(emulateSpad(frames, { bitdepth }))).flatMap(({ data }) => [...data]));
    }
    const code = `arrays = [np.load(f'{bits}/0000.npy') for bits in ${JSON.stringify(depths)}]
bits = np.unpackbits(arrays[0], axis=2)
values = [a.astype('f4').ravel().tolist() for a in [bits[:, :, :523], *arrays[1:]]]
print(json.dumps([[f'{a.dtype} {a.shape}' for a in arrays], int(bits[:, :, 523:].sum()), values]))`;
    const types = ['uint8 (2, 3, 66, 3)', ...[8, 16, 32, 64].map((bits) => `uint${bits} (2, 3, 523, 3)`)];
    expect(JSON.parse(python(code, folder))).toEqual([types, 0, expected]);
  });

  test('8-bit, 16-bit and EXR files of one light give one rate, and encoding overrides the guess', async () => {
    const rate = async (input: string | Image[], encoding?: 'linear') =>
      moments((await collect(emulateSpad(input, { bitplanes: 1000, encoding })))[0].data).mean / 1000;
    const files = {
      'a.png': flat(51, 64, 64),
      'b.png': makeImage(64, 64, 1, 'uint16', () => 0.2),
      'c.exr': flatLight(toLinear(0.2), 64, 64),
    };
    for (const [name, image] of Object.entries(files)) {
      const folder = newFolder();
      await writeImage(join(folder, name), image);
      expect(await rate(folder)).toBeCloseTo(1 - Math.exp(-toLinear(0.2)), 3);
    }
    expect(await rate([flat(51)], 'linear')).toBeCloseTo(1 - Math.exp(-0.2), 3);
  });

  test('forceGray senses luminance, and the metadata says one channel', async () => {
    const green = makeImage(256, 256, 3, 'float32', (_x, _y, c) => Number(c === 1));
    const [{ data }] = await collect(emulateSpad([green], { forceGray: true, bitplanes: 1000 }));
    expect(moments(data).mean / 1000).toBeCloseTo(1 - Math.exp(-0.7152), 3);
    expect(parseFile((await emulateSpad(sample, newFolder(), { forceGray: true })).path, 'transforms.json').c).toBe(1);
  });
});

describe('emulateRgb', () => {
  /** So much light that the noise is under 1e-4. */
  const clean = { fluxGain: 2 ** 32, isoGain: 2 ** -16, adcBitdepth: 16, readoutStd: 0, depth: 'float32' } as const;
  const lightOf = async (input: Iterable<Image>, options: RgbOptions) =>
    (await collect(emulateRgb(input, { ...clean, ...options }))).map(({ data }) => [...data].map(toLinear));

  test('averages the frames for which the shutter is open, from a list or from a stream that reuses its memory', async () => {
    const levels = Array.from({ length: 13 }, (_, i) => (i + 1) / 20);
    function* stream() {
      const image = flatLight(0, 1, 1);
      for (const level of levels) yield { ...image, data: image.data.fill(level) };
    }
    // Frames 1 to 4 of the first eight, and 9 to 11 of the last five, at half the exposure.
    for (const input of [levels.map((level) => flatLight(level, 1, 1)), stream()])
      expect(
        maxDifference((await lightOf(input, { chunkSize: 8, shutterFrac: 0.5 })).flat(), [2.5 / 40, 10 / 40]),
      ).toBeLessThan(1e-4);
  });

  test.each(['rggb', 'gbrg'] as const)(
    'a flat colour survives a %s filter, a blur and sharpening',
    async (cfaPattern) => {
      const color = [0.7, 0.3, 0.05];
      const image = makeImage(9, 6, 3, 'float32', (_x, _y, c) => color[c]);
      const [light] = await lightOf([image], { mosaic: true, cfaPattern, denoiseSigma: 1, sharpenWeight: 0.5 });
      expect(maxDifference(light, image.data)).toBeLessThan(2e-4);
    },
  );

  test('denoising is a Gaussian of that sigma, and sharpening overshoots', async () => {
    const spot = makeImage(21, 1, 1, 'float32', (x) => (x === 10 ? 0.5 : 0));
    const peak = 1 / Math.sqrt(2 * Math.PI);
    expect((await lightOf([spot], { denoiseSigma: 2 }))[0][10]).toBeCloseTo((0.5 * peak) / 2, 3);
    expect((await lightOf([spot], { sharpenWeight: 1 }))[0][10]).toBeCloseTo(0.5 + 0.5 * (1 - peak), 3);
  });

  test('a long folder, read into recycled memory, gives what its images give', async () => {
    const folder = newFolder();
    const images = Array.from({ length: 40 }, (_, i) => noiseImage(9, 7, 3, i % 7 === 0 ? 'uint16' : 'uint8', i));
    for (const [index, image] of images.entries()) await writeImage(join(folder, `${index}.png`), image);
    const options = { chunkSize: 17, shutterFrac: 0.8 };
    expect(await collect(emulateRgb(folder, options))).toEqual(await collect(emulateRgb(images.values(), options)));
  });

  test('writes numbered PNGs at the lower true rate', async () => {
    const dataset = await openDataset((await emulateRgb(sample, newFolder(), { chunkSize: 5 })).path);
    expect([dataset.frameRate, ...dataset.frames.map((frame) => frame.file_path)]).toEqual([
      5,
      '0000/000.png',
      '0000/001.png',
    ]);
    expect(dataset.frames[1].transform_matrix).toEqual((await openDataset(sample)).frames[5].transform_matrix);
    expect(await collect(dataset)).toEqual(await collect(emulateRgb(sample, { chunkSize: 5 })));
  });
});

describe('emulateEvents', () => {
  const ideal = { sigmaThres: 0, cutoffHz: 0, leakRateHz: 0, shotNoiseRateHz: 0 };

  test('writes its parameters, and draws ON blue and OFF red on white', async () => {
    const frames = [
      [100, 100, 100],
      [100, 100, 100],
      [130, 70, 100],
    ].map((row) => ({ ...flat(0, 3, 1), data: Uint8Array.from(row) }));
    const written = await emulateEvents(frames, newFolder(), { ...ideal, fps: 29.97, seed: 3 });
    expect(written).toMatchObject({ frames: 3, events: 2 });
    expect(readFileSync(join(written.path, 'events.txt'), 'utf8').split('\n').sort()).toEqual([
      '',
      '66733 0 0 1',
      '66733 1 0 -1',
    ]);
    expect(parseFile(written.path, 'params.json')).toEqual({
      width: 3,
      height: 1,
      pos_thres: 0.2,
      neg_thres: 0.2,
      sigma_thres: 0,
      cutoff_hz: 0,
      leak_rate_hz: 0,
      shot_noise_rate_hz: 0,
      seed: 3,
      fps: 29.97,
    });
    expect(readdirSync(join(written.path, 'frames'))).toEqual(['event_000002.png']);
    expect([...(await readImage(join(written.path, 'frames', 'event_000002.png'))).data]).toEqual([
      0, 0, 255, 255, 0, 0, 255, 255, 255,
    ]);
  });

  test('keeps microseconds after a long time', async () => {
    const [, { t }] = await collect(
      emulateEvents(
        [100, 100, 190].map((luma) => flat(luma, 1, 1)),
        { ...ideal, fps: 0.001 },
      ),
    );
    expect([...t]).toEqual([1_333_333_333, 1_666_666_666, 2_000_000_000]);
  });

  test('every pixel of a large frame fires once at each time, in random order', async () => {
    const [{ t, x, y }] = await collect(
      emulateEvents([flat(100, 700, 60), flat(160, 700, 60)], { ...ideal, fps: 1000 }),
    );
    const pixels = Array.from(x, (column, i) => y[i] * 700 + column);
    expect([t.length, t[0], t[41_999], t[42_000], t.at(-1)]).toEqual([84_000, 500, 500, 1000, 1000]);
    for (const slot of [pixels.slice(0, 42_000), pixels.slice(42_000)]) {
      expect(slot.toSorted((a, b) => a - b).every((pixel, i) => pixel === i)).toBe(true);
      // Rises in a random permutation of n have mean n/2 and variance n/12.
      expect(Math.abs(slot.filter((pixel, i) => pixel > slot[i - 1]).length - 21_000)).toBeLessThan(
        5 * Math.sqrt(3500),
      );
    }
  });

  test('needs a frame rate, and refuses an avalanche of events', async () => {
    await expect(collect(emulateEvents([flat(1)]))).rejects.toEqual(failure('ERR_INVALID_VALUE', 'fps'));
    await expect(collect(emulateEvents([flat(1), flat(1)], { fps: 1, leakRateHz: 1e9 }))).rejects.toEqual(
      failure('ERR_LIMIT'),
    );
  });

  test('readEvents takes commas and Windows text, and names a bad line', async () => {
    const path = join(newFolder(), 'events.txt');
    for (const encoding of ['utf8', 'utf16le'] as const) {
      writeFileSync(path, `\ufeff${'5,1,2,-1\r\n'.repeat(9000)}\r\n7 3 4 1`, encoding);
      const events = (await collect(readEvents(path))).flatMap(({ t, x, y, p }) =>
        [...t].map((time, i) => [time, x[i], y[i], p[i]].join()),
      );
      expect([events.length, ...new Set(events)]).toEqual([9001, '5,1,2,-1', '7,3,4,1']);
    }
    writeFileSync(path, '1 2 3 1\n2 3 4\n');
    await expect(collect(readEvents(path))).rejects.toEqual(failure('ERR_FILE_PARSE', 'events.txt:2'));
  });
});

describe('emulateImu', () => {
  test('writes the samples as CSV', async () => {
    const path = join(newFolder(), 'imu.csv');
    const { t, acc, gyro, biasAcc, biasGyro } = (await emulateImu(sample, path))[5];
    const lines = readFileSync(path, 'utf8').trim().split('\n');
    expect(lines[0]).toBe('t,acc_x,acc_y,acc_z,gyro_x,gyro_y,gyro_z,bias_ax,bias_ay,bias_az,bias_gx,bias_gy,bias_gz');
    expect(lines[6].split(',').map(Number)).toEqual([t, ...acc, ...gyro, ...biasAcc, ...biasGyro]);
  });

  test("follows SciPy's splines through turns of a radian and more", async () => {
    const { poses, rows } = parseFile(sampleSet('..'), 'scipy-spline.json');
    const samples = await emulateImu(poses, {
      dt: 0.5,
      gravity: [0, 0, 0],
      stdAcc: 0,
      stdGyro: 0,
      stdBiasAcc: 0,
      stdBiasGyro: 0,
    });
    // SciPy stops iterating at a relative change of 1e-9, or after ten rounds.
    expect(
      maxDifference(
        samples.flatMap(({ acc, gyro }) => [...acc, ...gyro]),
        rows.flat(),
      ),
    ).toBeLessThan(1e-6);
  });

  test('says what is wrong with too few poses, or none', async () => {
    const poses = (await openDataset(sample)).frames.map((frame) => frame.transform_matrix!);
    await expect(emulateImu(poses.slice(0, 3))).rejects.toEqual(failure('ERR_DATASET', '4 poses or more'));
    await expect(emulateImu(sampleSet('frames/0000'))).rejects.toEqual(failure('ERR_DATASET', 'has no poses'));
  });
});

test('each emulator takes a video, and events take its rate', async () => {
  const video = join(newFolder(), 'clip.mp4');
  await encodeVideo(
    [60, 60, 200, 200].map((luma) => flat(luma, 32, 16, 3)),
    video,
    { fps: 50 },
  );
  expect(await emulateSpad(video, newFolder())).toMatchObject({ frames: 4 });
  const pictures = await collect(emulateRgb(video, { chunkSize: 2, readoutStd: 0 }));
  expect(
    maxDifference(
      pictures.map(({ data }) => moments(data).mean),
      [60, 200],
    ),
  ).toBeLessThan(2);
  const { path } = await emulateEvents(video, newFolder());
  expect(parseFile(path, 'params.json').fps).toBe(50);
});

test('a long run writes the pictures and events that it would yield, though it reuses their memory', async () => {
  const frames = Array.from({ length: 20 }, (_, i) => flat(12 * i, 24, 8, 3));
  const rgb = await emulateRgb(frames, newFolder(), { chunkSize: 1 });
  expect(await collect(await openDataset(rgb.path))).toEqual(await collect(emulateRgb(frames, { chunkSize: 1 })));

  const { path } = await emulateEvents(frames, newFolder(), { fps: 30 });
  const yielded = (await collect(emulateEvents(frames, { fps: 30 }))).filter(({ t }) => t.length > 0);
  const lines = yielded.flatMap(({ t, x, y, p }) => Array.from(t, (time, i) => `${time} ${x[i]} ${y[i]} ${p[i]}\n`));
  expect(readFileSync(join(path, 'events.txt'), 'utf8')).toBe(lines.join(''));
  const drawn = (await collect(await openDataset(join(path, 'frames')))).map(
    ({ data }) => data.filter((green, i) => i % 3 === 1 && green === 0).length,
  );
  expect(drawn).toEqual(yielded.map(({ x, y }) => new Set(Array.from(x, (column, i) => `${column} ${y[i]}`)).size));
});

test('a half-open shutter passes over the same frames of a video as of a list', async () => {
  const video = join(newFolder(), 'clip.mp4');
  await encodeVideo(
    Array.from({ length: 11 }, (_, i) => flat(20 * i, 32, 16, 3)),
    video,
  );
  const options = { chunkSize: 8, shutterFrac: 0.5 };
  const frames = await collect(readFrames(video));
  expect(await collect(emulateRgb(video, options))).toEqual(await collect(emulateRgb(frames, options)));
});

describe.each([
  ['emulateSpad', emulateSpad],
  ['emulateRgb', emulateRgb],
  ['emulateEvents', emulateEvents],
] as [string, typeof emulateSpad][])('%s into a folder', (_name, emulate) => {
  test.each(['out.mp4', 'events.txt', '0000.npy'])('does not make a folder named %s', async (name) => {
    await expect(emulate(sample, join(newFolder(), name))).rejects.toEqual(failure('ERR_INVALID_VALUE', 'a folder'));
  });

  test('refuses its own earlier output, and with force replaces only that', async () => {
    const output = newFolder();
    writeFileSync(join(output, 'notes.txt'), 'mine');
    await emulate(sample, output);
    const before = snapshot(output);
    await expect(emulate(sample, output, { seed: 1 })).rejects.toEqual(failure('ERR_FILE_EXISTS'));
    expect(snapshot(output)).toEqual(before);
    await emulate(sample, output, { seed: 1, force: true });
    expect(snapshot(output)).not.toEqual(before);
    expect(snapshot(output)['notes.txt']).toBe(before['notes.txt']);
  });

  test('names a damaged or misfitting frame, and leaves an earlier output as it was', async () => {
    const [input, output] = [copyOfSample('frames_json', newFolder()), newFolder()];
    await emulate(input, output);
    const before = snapshot(output);
    await writeImage(join(input, '0000', '005.png'), flat(0, 8, 8, 3), { force: true });
    await expect(emulate(input, output, { force: true, seed: 1 })).rejects.toEqual(
      failure('ERR_IMAGE_SIZE', '005.png'),
    );
    writeFileSync(join(input, '0000', '004.png'), '');
    await expect(emulate(input, output, { force: true, seed: 1 })).rejects.toEqual(
      failure('ERR_IMAGE_DECODE', '004.png'),
    );
    expect(snapshot(output)).toEqual(before);
  });

  test("refuses a misspelt option and the input's folder, and an abort leaves nothing", async () => {
    const input = copyOfSample('frames_json', newFolder());
    const output = join(input, '..', 'out');
    await expect(emulate(input, output, { sede: 1 } as never)).rejects.toEqual(failure('ERR_UNKNOWN_NAME', '"seed"'));
    await expect(emulate(input, input, { force: true })).rejects.toEqual(failure('ERR_FILE_EXISTS'));
    const controller = new AbortController();
    await expect(
      emulate(input, output, { signal: controller.signal, onProgress: () => controller.abort() }),
    ).rejects.toEqual(failure('ABORT_ERR'));
    expect(existsSync(output)).toBe(false);
  });
});
