import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  createBarcode,
  findFiles,
  gradeFiles,
  type GradeFilesOptions,
  planGrade,
  probeVideo,
  readImage,
  writeImage,
} from '../../lib';
import { queueStatus, startWorker } from '../../lib/queue';
import { describeWithRedis, useProcesses } from '../queue/support';
import { tristim } from '../support/cli';
import { fixture, useFolders } from '../support/files';
import { makeImage, maxDifference } from '../support/images';
import { testWithFfmpeg } from '../support/systems';
import { allFrames, ffprobe } from '../video/clips';
import { pixelAt, still } from './support';

const newFolder = useFolders();
const { startRedis } = useProcesses(newFolder);
const shot = still('seq/sh010.####.exr');

async function grade(input: string | string[], options: GradeFilesOptions) {
  const warnings: string[] = [];
  return {
    ...(await gradeFiles(input, {
      ...options,
      onWarning: (message) => warnings.push(message),
      onFile: () => undefined,
    })),
    warnings,
  };
}

/** Writes flat grey frames of these linear levels, by their numbers. */
async function flatFrames(levels: Record<number, number>) {
  const folder = newFolder();
  for (const [number, level] of Object.entries(levels))
    await writeImage(
      join(folder, `a.${number.padStart(4, '0')}.exr`),
      makeImage(16, 16, 3, 'float32', () => level),
    );
  return { folder, pattern: join(folder, 'a.####.exr') };
}

test.each(['sh010.####.exr', 'sh010.%04d.exr'])('%s gives four frames, and 1004 is reported missing', async (name) => {
  const cwd = newFolder();
  const { status, stderr } = await tristim(['grade', still(`seq/${name}`), '-o', 'out.####.jpg'], { cwd });
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning: .*frame 1004 is missing\n$/)]);
  expect(readdirSync(cwd)).toEqual([1001, 1002, 1003, 1005].map((number) => `out.${number}.jpg`));
});

test('frames chooses by number, and one that is asked for and not there is a failure', async () => {
  const folder = newFolder();
  expect((await grade(shot, { frames: '1001-1005x2', output: join(folder, '%06d.png') })).warnings).toEqual([]);
  expect(readdirSync(folder)).toEqual(['001001.png', '001003.png', '001005.png']);
  const { files } = await grade(shot, { frames: '999-1001, 1004', output: newFolder() });
  expect(files.map(({ status, error }) => error?.message ?? status)).toEqual([
    'done',
    `${shot}: frames 999-1000, 1004 are missing`,
  ]);
});

test('padding is a least width, other names are left out, and a file that has the very name is just a file', async () => {
  const folder = newFolder();
  for (const name of ['a9.png', 'a09.png', 'a009.png', 'a100.png', 'a10b.png', 'take #1.png'])
    copyFileSync(still('plain.png'), join(folder, name));
  const found = async (name: string) =>
    (await findFiles(join(folder, name))).map((path) => path.slice(folder.length + 1));
  expect([await found('a##.png'), await found('a%d.png'), await found('take #1.png')]).toEqual([
    ['a09.png', 'a100.png'],
    ['a9.png', 'a100.png'],
    ['take #1.png'],
  ]);
});

test.each([
  [shot, { frames: '9-1' }, 'frames must be'],
  [still('plain.png'), { frames: '1-2' }, '--frames is for a sequence'],
  [shot, { fps: 24 }, '--fps is for a video'],
  [still('seq/none.####.exr'), {}, 'no frame such as'],
  [shot, { resize: '1920' }, 'resize must be'],
])('%s with %j is refused', async (input, options, message) => {
  await expect(grade(input, { ...options, output: newFolder() })).rejects.toThrow(message);
});

test('a match is fitted once, on every frame, so what is still stays still', async () => {
  const folder = newFolder();
  for (let number = 1; number <= 4; number++)
    await writeImage(
      join(folder, `${number}.png`),
      makeImage(32, 32, 3, 'uint8', (x, y, c) => (y < 8 ? 0.4 : (number * (x + 3 * c + y)) / 300)),
    );
  const options = { match: fixture('images', 'rocket.png') };
  const corner = async (name: string) => pixelAt(await readImage(join(folder, name))).join();
  const distinct = async (output: string) =>
    new Set(await Promise.all([1, 2, 3, 4].map((number) => corner(`${output}/${number}.png`)))).size;
  await grade(join(folder, '#.png'), { ...options, output: join(folder, 'once'), export: join(folder, 'look.json') });
  await grade(folder, { ...options, output: join(folder, 'each') });
  expect([await distinct('once'), await distinct('each')]).toEqual([1, 4]);
  await grade(join(folder, '#.png'), { ...options, frames: '4', output: join(folder, 'part/') });
  await grade(join(folder, '2.png'), { transform: join(folder, 'look.json'), output: join(folder, 'saved.png') });
  expect([await corner('part/4.png'), await corner('saved.png')]).toEqual(Array(2).fill(await corner('once/1.png')));
});

test('a sequence goes through a view to a film, where a missing frame shows the one before it', async () => {
  const { folder, pattern } = await flatFrames({ 1: 0.18, 2: 1, 4: 0.02 });
  const options = { view: 'ACES 1.0 SDR', display: 'Rec.1886' };
  const output = join(folder, 'review.mp4');
  const { files, warnings } = await grade(pattern, { ...options, fps: 24, output });
  expect([files, warnings]).toEqual([
    [{ input: pattern, output, status: 'done' }],
    [expect.stringContaining('frame 3 is missing'), expect.stringContaining('the one before it')],
  ]);
  expect(await probeVideo(output)).toMatchObject({ frames: 4, fps: 24, colorSpace: 'Rec.709', pixelFormat: 'yuv420p' });
  await grade(pattern, { ...options, depth: 8, output: join(folder, '#.png') });
  const stills = await Promise.all(
    [1, 2, 2, 4].map(async (number) => (await readImage(join(folder, `${number}.png`), { icc: 'keep' })).data[0]),
  );
  expect(
    maxDifference(
      (await allFrames(output)).map(({ data }) => data[0]),
      stills,
    ),
  ).toBeLessThanOrEqual(1);
  expect(
    (await planGrade(pattern, { ...options, output, force: true, onWarning: () => undefined })).files[0].tags,
  ).toEqual({ video: { primaries: 'bt709', transfer: 'bt709' } });
});

testWithFfmpeg("a film is unsqueezed, has its plates' rate and timecode, and is deep enough for HDR", async () => {
  const folder = newFolder();
  for (const number of [1, 2]) copyFileSync(still('plate.exr'), join(folder, `plate.${number}.exr`));
  await grade(join(folder, 'plate.#.exr'), { display: 'PQ', format: 'mov', output: join(folder, 'films') });
  const film = join(folder, 'films', 'plate.mov');
  expect(await probeVideo(film)).toMatchObject({
    width: 64,
    height: 16,
    bits: 10,
    hdr: 'pq',
    fps: expect.closeTo(23.976, 2),
  });
  expect(ffprobe(film, 'stream_tags=timecode', '-select_streams', 'v').streams[0].tags.timecode).toBe('01:02:03:04');
});

test('a damaged frame fails its film, and no film is left', async () => {
  const { folder, pattern } = await flatFrames({ 1: 0.1, 2: 0.2, 3: 0.3 });
  writeFileSync(join(folder, 'a.0002.exr'), readFileSync(join(folder, 'a.0002.exr')).subarray(0, 350));
  const { files } = await grade(pattern, { output: join(folder, 'out', 'a.mp4') });
  expect(files[0].error).toEqual({ code: 'ERR_IMAGE_DECODE', message: expect.stringContaining('a.0002.exr') });
  expect(readdirSync(join(folder, 'out'))).toEqual([]);
});

test('a barcode measures a sequence as it looks', async () => {
  const { pattern } = await flatFrames({ 1: 0.18, 2: 1, 4: 0.5 });
  const onWarning = jest.fn();
  expect([...(await createBarcode(pattern, { onWarning })).samples.data]).toEqual(
    [118, 255, 188].flatMap((code) => [code, code, code]),
  );
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining('frame 3 is missing')]]);
  expect([
    ...(await createBarcode(pattern, { every: 2, metric: 'median', type: 'brightness', onWarning })).samples.data,
  ]).toEqual([118, 188]);
});

describeWithRedis('with a Redis server', () => {
  test('frames go in chunks, and a damaged one fails alone', async () => {
    const { folder, pattern } = await flatFrames(
      Object.fromEntries(Array.from({ length: 16 }, (_, i) => [i + 1, i / 16])),
    );
    writeFileSync(join(folder, 'a.0006.exr'), readFileSync(join(folder, 'a.0006.exr')).subarray(0, -20));
    const options = {
      view: 'ACES 1.0 SDR',
      resize: '8x',
      dither: true,
      depth: 8,
      format: 'png',
      effort: 'small',
    } as const;
    const { url: redis } = await startRedis();
    const worker = await startWorker({ redis });
    const { files } = await grade(pattern, { ...options, queue: redis, output: join(folder, 'farm') }).finally(() =>
      worker.close(),
    );
    expect(files.map(({ status }) => status)).toEqual(
      Array.from({ length: 16 }, (_, i) => (i === 5 ? 'failed' : 'done')),
    );
    expect(await queueStatus({ redis })).toMatchObject({ completed: 3, failed: 1 });
    await grade(pattern, { ...options, output: join(folder, 'local') });
    const bytesIn = (name: string) =>
      readdirSync(join(folder, name)).map((file) => readFileSync(join(folder, name, file), 'base64'));
    expect(bytesIn('farm')).toEqual(bytesIn('local'));
  });
});
