import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  animateDataset,
  emulateEvents,
  emulateImu,
  emulateRgb,
  emulateSpad,
  type EventOptions,
  interpolateDataset,
  openDataset,
  readEvents,
} from '../../lib/sim';
import { fixture, useFolders } from '../support/files';
import { failure } from '../support/runtime';
import { collect, copyOfSample, editJson, eventRows, flat, parseFile, sampleSet } from './support';

const newFolder = useFolders();
const ideal = { sigmaThres: 0, cutoffHz: 0, leakRateHz: 0, shotNoiseRateHz: 0 };

describe('a video whose rate varies', () => {
  // Both clips step from dark to bright at 0.5 s, and end at 0.99 s. One has ten frames a second until 0.4 s.
  const [vfr, cfr] = [fixture('sim', 'vfr.mp4'), fixture('sim', 'cfr.mp4')];
  const timesOf = async (path: string, options: EventOptions) =>
    (await collect(emulateEvents(path, { ...ideal, ...options }))).flatMap(({ t }) => [...t]);

  test('stamps a step at 0.500 s, as the even video does', async () => {
    const times = await timesOf(vfr, {});
    expect(times.at(-1)).toBe(500_000);
    expect(times[0]).toBeGreaterThan(490_000);
    expect(times).toEqual(await timesOf(cfr, {}));
  });

  test('leaks and makes noise by the second, and not by the frame', async () => {
    const early = async (options: EventOptions) =>
      (await timesOf(vfr, options)).filter((t) => t <= 400_000).length / 256;
    // Leakiness is log-normal with a mean of 1.027, and half an event of each pixel is still to come.
    expect(Math.abs((await early({ leakRateHz: 100 })) - (100 * 0.4 * 1.027 - 0.5))).toBeLessThan(2);
    // The luma is 39. The bound is five standard errors of a Poisson count over 256 pixels.
    const noise = 8 * 0.4 * (1 - (0.75 * (39 + 20)) / 275);
    expect(Math.abs((await early({ shotNoiseRateHz: 8 })) - noise)).toBeLessThan(5 * Math.sqrt(noise / 256));
  });

  test('filters by the second too', async () => {
    expect(await timesOf(vfr, { cutoffHz: 10 })).toEqual(await timesOf(cfr, { cutoffHz: 10 }));
  });

  test.each([
    ['a SPAD', (path: string, onWarning: () => void) => collect(emulateSpad(path, { onWarning }))],
    ['a camera', (path: string, onWarning: () => void) => collect(emulateRgb(path, { onWarning }))],
    [
      'events at a given rate',
      (path: string, onWarning: () => void) => collect(emulateEvents(path, { fps: 9, onWarning })),
    ],
  ])('gets a warning from %s', async (_name, emulate) => {
    const onWarning = jest.fn();
    for (const path of [cfr, vfr]) await emulate(path, onWarning);
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('vfr.mp4 has a variable frame rate')]]);
  });

  test("Matroska's rounded timestamps are not taken for one", async () => {
    const path = join(newFolder(), 'even.mkv');
    const source = "color=s=16x16:r=30:d=0.2,geq=lum='16+200*gte(N,2)':cb=128:cr=128";
    execFileSync('ffmpeg', ['-v', 'error', '-f', 'lavfi', '-i', source, '-c:v', 'ffv1', path]);
    expect((await timesOf(path, {})).at(-1)).toBe(66_666);
  });
});

describe('frames that are listed out of order', () => {
  // By the order of its paths, the camera slides 0.1 along x and turns 0.05 about y from frame to frame.
  const colmap = fixture('sim', 'colmap');
  const exact = { dt: 0.1, gravity: [0, 0, 0], stdAcc: 0, stdGyro: 0, stdBiasAcc: 0, stdBiasGyro: 0 };

  test.each<[string, (options: object) => Promise<unknown>]>([
    ['an IMU', (options) => emulateImu(colmap, options)],
    ['events', (options) => collect(emulateEvents(colmap, { fps: 10, ...options }))],
    ['a camera', (options) => collect(emulateRgb(colmap, options))],
    ['a SPAD', (options) => collect(emulateSpad(colmap, options))],
    ['interpolation', (options) => interpolateDataset(colmap, newFolder(), options)],
    ['a video', (options) => animateDataset(colmap, join(newFolder(), 'a.mp4'), options)],
  ])('get a warning from %s, unless the order is chosen', async (_name, work) => {
    const onWarning = jest.fn();
    for (const sortByPath of [undefined, true, false]) await work({ sortByPath, onWarning });
    expect(onWarning.mock.calls).toEqual([[expect.stringMatching(/r_3\.png before images\/r_0\.png.*--sort-by-path/)]]);
  });

  test('give an IMU their steady motion once they are sorted', async () => {
    for (const input of [colmap, await openDataset(colmap)]) {
      for (const { acc, gyro } of await emulateImu(input, { ...exact, sortByPath: true })) {
        expect(Math.hypot(...acc)).toBeCloseTo(0, 6);
        expect(gyro).toEqual([0, 0.5, 0].map((rate) => expect.closeTo(rate, 6)));
      }
    }
  });

  test('sort by number, and then by their place in an array', async () => {
    const numbered = editJson(copyOfSample('frames_json', newFolder()), ({ frames }) =>
      [10, 9, 100, 1, 2, 20].forEach((number, index) => (frames[index].file_path = `r_${number}.png`)),
    );
    const { frames } = await openDataset(numbered, { sortByPath: true });
    expect(frames.map(({ file_path }) => file_path)).toEqual([1, 2, 9, 10, 20, 100].map((number) => `r_${number}.png`));
    const reversed = editJson(copyOfSample('spad_1bit', newFolder()), ({ frames }) => frames.reverse());
    expect((await openDataset(reversed, { sortByPath: true })).frames).toEqual(
      (await openDataset(sampleSet('spad_1bit'))).frames,
    );
  });
});

test('a gap in numbered frames gets a warning, and interpolated names do not', async () => {
  const onWarning = jest.fn();
  const path = copyOfSample('frames_json', newFolder());
  await emulateImu((await interpolateDataset(path, newFolder(), { onWarning })).path, { dt: 1, onWarning });
  await emulateImu(
    editJson(path, ({ frames }) => frames.splice(2, 1)),
    { dt: 1, onWarning },
  );
  rmSync(join(path, '0000', '005.png'));
  await collect(emulateSpad(join(path, '0000'), { onWarning }));
  expect(onWarning.mock.calls).toEqual([
    [expect.stringContaining('no frames between 0000/002.png and 0000/004.png')],
    [expect.stringContaining('no frames between 004.png and 006.png')],
  ]);
});

describe('event files', () => {
  const read = async (text: string, options = {}) => {
    const path = join(newFolder(), 'events.txt');
    writeFileSync(path, text);
    return collect(readEvents(path, options));
  };

  test("v2e's seconds and polarities of 0 and 1 are read", async () => {
    const batches = await collect(readEvents(fixture('sim', 'events-in-seconds.txt')));
    expect(eventRows(batches)).toEqual(['45000 12 7 1', '45000 3 20 -1']);
  });

  test.each([
    ["Python's exponents and single floats", '5e-05 1 2 0\n0.04500000178813934 1 2 1\n', ['50 1 2 -1', '45000 1 2 1']],
    ['a whole second before a fraction', '1 1 2 1\n1.5 1 2 1', ['1000000 1 2 1', '1500000 1 2 1']],
    ["v2e's label of noise", '#!events.txt\n0.5 1 2 1 0\n', ['500000 1 2 1']],
    ['seconds since 1970', '1468939993.067416 1 2 0\n', ['1468939993067416 1 2 -1']],
    ['microseconds with a polarity of 0', '7,1,2,0\n', ['7 1 2 -1']],
  ])('%s', async (_name, text, rows) => {
    expect(eventRows(await read(text))).toEqual(rows);
  });

  test('a unit in doubt gets a warning or an error, which timeUnit settles', async () => {
    const onWarning = jest.fn();
    await read('45000.0 1 2 1\n', { onWarning });
    expect(eventRows(await read('45000.0 1 2 1\n', { onWarning, timeUnit: 'microseconds' }))).toEqual(['45000 1 2 1']);
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('taken as seconds')]]);
    const late = `${'0 1 2 1\n'.repeat(9000)}0.5 1 2 1\n`;
    await expect(read(late)).rejects.toEqual(failure('ERR_FILE_PARSE', /events\.txt:9001.*timeUnit/));
    expect(eventRows(await read(late, { timeUnit: 'seconds' })).at(-1)).toBe('500000 1 2 1');
  });

  test("E2VID's first line gives the size", async () => {
    expect(await read('240 180\n0.5 1 2 1\n')).toMatchObject([{ width: 240, height: 180 }]);
  });

  test("both formats hold the same events, and record the sensor's size", async () => {
    // Luma goes from 100 to 125 and back, which is one threshold each way, at 1/0.95 s and at twice that.
    const frames = [100, 125, 99].map((luma) => flat(luma, 1, 2));
    const [plain, v2e] = [newFolder(), newFolder()];
    const options = { ...ideal, fps: 0.95, preview: false };
    expect(await emulateEvents(frames, plain, options)).toMatchObject({ events: 4, width: 1, height: 2 });
    await emulateEvents(frames, v2e, { ...options, format: 'v2e' });
    expect(parseFile(plain, 'params.json')).toMatchObject({ width: 1, height: 2 });
    const lines = readFileSync(join(v2e, 'events.txt'), 'utf8').split('\n');
    expect(lines.filter((line) => /^[^#]/.test(line)).sort()).toEqual([
      '1.052631 0 0 1',
      '1.052631 0 1 1',
      '2.105263 0 0 0',
      '2.105263 0 1 0',
    ]);
    rmSync(join(v2e, 'params.json'));
    const batches = await collect(readEvents(plain));
    expect(batches).toMatchObject([{ width: 1, height: 2 }]);
    expect(await collect(readEvents(v2e))).toEqual(batches);
  });
});
