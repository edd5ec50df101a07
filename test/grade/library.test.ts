import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  applyTransform,
  bakeFile,
  encodeImage,
  findFiles,
  gradeFiles,
  gradeImage,
  parseLut,
  planGrade,
  probeVideo,
  readCdl,
  readImage,
  writeImage,
} from '../../lib';
import { tristim } from '../support/cli';
import { fixture, sample, useFolders } from '../support/files';
import { noiseImage } from '../support/images';
import { gainCube } from '../transform/support';
import { pixelAt, still } from './support';

const newFolder = useFolders();
const quiet = { onWarning: () => undefined };
const [shot, reference] = [fixture('images', 'chelsea.png'), fixture('images', 'rocket.png')];

test.each([
  [shot, 'png', { match: reference, strength: 0.5 }],
  [sample('rocket.jpg'), 'webp', { lut: still('warm.cube'), lutStrength: 0.6, to: 'input' }],
  [still('ap0.exr'), 'jpg', { view: 'ACES 1.0 SDR' }],
  [still('pq.png'), 'tif', { cdl: still('shots.ccc'), cdlId: 'sh020' }],
  [still('plain.png'), 'exr', {}],
] as const)(
  'the command, gradeFiles and gradeImage give the same bytes for %s as %s',
  async (input, format, options) => {
    const cwd = newFolder();
    const flags = Object.entries(options).flatMap(([name, value]) => [
      `--${name.replace(/[A-Z]/g, (c) => `-${c.toLowerCase()}`)}`,
      String(value),
    ]);
    const { stdout } = await tristim(['grade', input, ...flags, '-o', join(cwd, `a.${format}`), '--json']);
    const byCommand = readFileSync(join(cwd, `a.${format}`));
    expect(await gradeFiles(input, { ...options, ...quiet, output: join(cwd, `a.${format}`), force: true })).toEqual(
      JSON.parse(stdout),
    );
    await writeImage(
      join(cwd, `b.${format}`),
      (await gradeImage(readFileSync(input), { ...options, ...quiet, format })).image,
    );
    for (const name of ['a', 'b']) expect(readFileSync(join(cwd, `${name}.${format}`)).equals(byCommand)).toBe(true);
  },
);

test('a path, bytes and an image give one result, as do the three forms of a LUT, a CDL and a reference', async () => {
  const path = sample('rocket.jpg');
  const [lut, cdl] = [still('warm.cube'), still('shots.ccc')];
  const { image } = await gradeImage(path, { lut, cdl, cdlId: 'sh020', match: shot, ...quiet });
  const fromBytes = await gradeImage(readFileSync(path), {
    lut: readFileSync(lut),
    cdl: readFileSync(cdl),
    cdlId: 'sh020',
    match: readFileSync(shot),
    ...quiet,
  });
  const stored = await readImage(path, { icc: 'keep' });
  const before = stored.data.slice();
  const fromObjects = await gradeImage(stored, {
    lut: await parseLut(readFileSync(lut)),
    cdl: await readCdl(cdl, { id: 'sh020' }),
    match: await readImage(shot),
    ...quiet,
  });
  for (const other of [fromBytes, fromObjects])
    expect(Buffer.compare(other.image.data as Uint8Array, image.data as Uint8Array)).toBe(0);
  expect(Buffer.compare(stored.data as Uint8Array, before as Uint8Array)).toBe(0);
});

test("the transform that is returned takes readImage's values to the result", async () => {
  for (const name of ['p3cicp.png', 'ap0.exr', 'pq.png']) {
    const { image, transform } = await gradeImage(still(name), { lut: still('warm.cube'), ...quiet });
    expect((await applyTransform(await readImage(still(name)), JSON.parse(JSON.stringify(transform)))).data).toEqual(
      image.data,
    );
  }
});

test('lutStrength goes that share of the way', async () => {
  const lut = Buffer.from(gainCube([0.5, 1, 0]));
  expect(pixelAt((await gradeImage(still('plain.png'), { lut, lutStrength: 0.6 })).image)).toEqual([140, 60, 20]);
});

test.each([1, 2, 3, 4] as const)('an image of %i channels keeps its depth and its alpha', async (channels) => {
  for (const depth of ['uint8', 'uint16', 'float32'] as const) {
    const original = noiseImage(5, 3, channels, depth);
    expect((await gradeImage(original, { cdl: { type: 'cdl' } })).image).toEqual(original);
  }
});

test('a float image that says nothing of its space gives a warning before it is shown', async () => {
  const onWarning = jest.fn();
  await gradeImage(await readImage(still('lin709.exr')), { onWarning });
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining('has no colorSpace')]]);
});

test('a file that fails is in the result and gives a warning, and progress still reaches 1', async () => {
  const [onWarning, onProgress] = [jest.fn(), jest.fn()];
  const { files } = await gradeFiles([still('plain.png'), 'absent.png', 'none*.png'], {
    output: newFolder(),
    onWarning,
    onProgress,
  });
  expect(files.map(({ status, error }) => [status, error?.code])).toEqual([
    ['done', undefined],
    ['failed', 'ERR_FILE_NOT_FOUND'],
    ['failed', 'ERR_FILE_NOT_FOUND'],
  ]);
  expect(onWarning).toHaveBeenCalledTimes(2);
  const fractions = onProgress.mock.calls.flat();
  expect([fractions.at(-1), fractions]).toEqual([1, fractions.toSorted((a, b) => a - b)]);
});

test.each([
  [{}, 'ERR_INVALID_VALUE'],
  [{ output: 'a.png', lutStrength: 0.5 }, 'ERR_INVALID_VALUE'],
  [{ output: 'a.png', lut: still('id.cube'), lutStrength: 60 }, 'ERR_OUT_OF_RANGE'],
  [{ output: 'a.png', depth: 12 }, 'ERR_INVALID_VALUE'],
  [{ output: 'a.png', dryRun: true }, 'ERR_INVALID_VALUE'],
  [{ output: 'a.png', to: 'ACESgc' }, 'ERR_UNKNOWN_NAME'],
  [{ output: 'a.png', signal: AbortSignal.abort() }, 'ABORT_ERR'],
  [{ output: 'a.png', transform: { type: 'file', src: still('id.cube') }, allowFiles: false }, 'ERR_FILE_ACCESS'],
])('gradeFiles with %j is refused, and writes nothing', async (options, code) => {
  const folder = newFolder();
  const output = 'output' in options ? join(folder, options.output) : undefined;
  await expect(gradeFiles(still('plain.png'), { ...options, output } as never)).rejects.toMatchObject({ code: code });
  expect(readdirSync(folder)).toEqual([]);
});

test('allowFiles: false still allows the LUT that the call names', async () => {
  expect(pixelAt((await gradeImage(still('plain.png'), { lut: still('id.cube'), allowFiles: false })).image)).toEqual([
    200, 60, 50,
  ]);
});

test('a dry run gives each colour space and why, the steps, and the tags, and writes nothing', async () => {
  const cwd = newFolder();
  const inputs = ['ap0.exr', 'adobe_dcf.jpg', 'plain.png'].map(still);
  const plan = await planGrade(inputs, { lut: still('warm.cube'), to: 'Display P3', format: 'png', output: cwd });
  expect(plan.files.map(({ colorSpace, reason }) => [colorSpace, reason])).toEqual([
    ['ACES2065-1', 'its ACES container flag'],
    ['Adobe RGB', 'its Exif'],
    ['sRGB', expect.stringContaining('untagged')],
  ]);
  expect(plan.files[2]).toMatchObject({
    output: join(cwd, 'plain.png'),
    steps: [{ description: 'apply the LUT warm.cube' }, { transform: { src: 'sRGB', dst: 'Display P3' } }],
    tags: { cicp: [12, 13], icc: 'Display P3' },
  });
  const args = [
    'grade',
    ...inputs,
    '--lut',
    still('warm.cube'),
    '--to',
    'Display P3',
    '--format',
    'png',
    '-o',
    cwd,
    '--dry-run',
  ];
  expect(JSON.parse((await tristim([...args, '--json'])).stdout)).toEqual(plan);
  expect((await tristim(args)).stdout).toContain('colour space: Adobe RGB (its Exif)');
  expect(await tristim(['grade', 'absent.png', '--dry-run'], { cwd })).toMatchObject({ status: 1 });
  expect(readdirSync(cwd)).toEqual([]);
});

test('a video is converted from what its tags say, and tagged with the result', async () => {
  const cwd = newFolder();
  const tags = [
    '-vf',
    'setparams=color_primaries=bt2020:color_trc=smpte2084',
    '-color_primaries',
    'bt2020',
    '-color_trc',
    'smpte2084',
  ];
  execFileSync('ffmpeg', ['-v', 'error', '-f', 'lavfi', '-i', 'testsrc=size=32x32:duration=0.1', ...tags, 'pq.mp4'], {
    cwd,
  });
  const options = { to: 'Rec.709', output: join(cwd, 'sdr.mp4') };
  const [{ colorSpace, steps }] = (await planGrade(join(cwd, 'pq.mp4'), options)).files;
  expect([colorSpace, steps?.[0].description]).toEqual(['Rec.2100 PQ', 'tone-map to sRGB']);
  await gradeFiles(join(cwd, 'pq.mp4'), options);
  expect((await probeVideo(options.output)).colorSpace).toBe('Rec.709');
});

test('bakeFile writes what the command does', async () => {
  const cwd = newFolder();
  await tristim(
    [
      'bake',
      '--from',
      'ACEScct',
      '--to',
      'sRGB',
      '--lut',
      still('warm.cube'),
      '--lut-strength',
      '0.5',
      '--size',
      '5',
      '-o',
      'a.cube',
    ],
    { cwd },
  );
  await bakeFile(join(cwd, 'b.cube'), {
    from: 'ACEScct',
    to: 'sRGB',
    lut: still('warm.cube'),
    lutStrength: 0.5,
    size: 5,
  });
  expect(readFileSync(join(cwd, 'b.cube'), 'utf8')).toBe(readFileSync(join(cwd, 'a.cube'), 'utf8'));
});

test('findFiles expands folders and patterns in natural order, and leaves hidden files out', async () => {
  const folder = newFolder();
  mkdirSync(join(folder, 'day'));
  for (const name of ['f10.png', 'f9.PNG', '._f9.png', 'day/f1.png']) copyFileSync(shot, join(folder, name));
  for (const name of ['notes.txt', 'clip.mov']) writeFileSync(join(folder, name), '');
  const found = async (input: string, options = {}) =>
    (await findFiles(input, options)).map((path) => path.slice(folder.length + 1));
  expect(await found(folder)).toEqual(['clip.mov', 'f9.PNG', 'f10.png']);
  expect(await found(folder, { kinds: ['picture'], pattern: '**/*.png' })).toEqual([
    join('day', 'f1.png'),
    'f9.PNG',
    'f10.png',
  ]);
  expect(await found(join(folder, 'f1*'))).toEqual(['f10.png']);
});

test('a picture past maxPixels is refused', async () => {
  const bytes = await encodeImage(noiseImage(20, 20, 3, 'uint8'), 'png');
  await expect(gradeImage(bytes, { maxPixels: 399 })).rejects.toMatchObject({ code: 'ERR_LIMIT' });
});
