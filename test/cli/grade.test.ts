import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { applyTransform, formatCdl, probeImage, readImage, srgbToLinear, writeImage } from '../../lib';
import { progressLine } from '../../lib/cli/progress';
import { cliPath, tristim } from '../support/cli';
import { fixture, sample, useFolders } from '../support/files';
import { makeImage, maxDifference, rowOf } from '../support/images';
import { withSlashes } from '../support/systems';
import { configText, gainCube, oracle, spaceText } from '../transform/support';

const newFolder = useFolders();
const [shot, reference] = [fixture('images', 'chelsea.png'), fixture('images', 'rocket.png')];

async function pixelsOf(...path: string[]) {
  return [...(await readImage(join(...path))).data];
}

test("ffmpeg's lut3d reproduces a match from its exported cube, and the saved JSON reproduces it exactly", async () => {
  const cwd = newFolder();
  const run = await tristim(['grade', shot, '--match', reference, '-o', 'graded.png', '--export', 'look.cube'], {
    cwd,
  });
  expect(run).toEqual({ status: 0, stderr: '', stdout: expect.stringMatching(/^graded\.png\nlook\.cube \(error/) });
  const graded = await pixelsOf(cwd, 'graded.png');
  const theirs = execFileSync(
    'ffmpeg',
    ['-v', 'error', '-i', shot, '-vf', 'lut3d=look.cube', '-pix_fmt', 'rgb24', '-f', 'rawvideo', '-'],
    { cwd },
  );
  // ffmpeg truncates where we round.
  expect(maxDifference(graded, theirs)).toBeLessThanOrEqual(1);
  expect(maxDifference(graded, await pixelsOf(shot))).toBeGreaterThan(50);

  await tristim(['grade', shot, '--match', reference, '--export', 'look.json'], { cwd });
  await tristim(['grade', shot, '--transform', 'look.json', '-o', 'again.png'], { cwd });
  expect(maxDifference(await pixelsOf(cwd, 'again.png'), graded)).toBe(0);
});

test('a cube exported from a file with an ICC profile takes its stored values, as ffmpeg gives them', async () => {
  const cwd = newFolder();
  await writeImage(join(cwd, 'adobe.png'), await readImage(sample('rocket.jpg'), { icc: 'keep' }));
  const { stderr } = await tristim(
    ['grade', 'adobe.png', '--match', shot, '-o', 'graded.png', '--export', 'look.cube'],
    { cwd },
  );
  expect(stderr).toContain('includes the ICC profile');
  const theirs = execFileSync(
    'ffmpeg',
    ['-v', 'error', '-i', 'adobe.png', '-vf', 'lut3d=look.cube', '-pix_fmt', 'rgb24', '-f', 'rawvideo', '-'],
    { cwd },
  );
  const graded = await pixelsOf(cwd, 'graded.png');
  // Truncating alone accounts for half a code.
  expect(graded.reduce((sum, value, i) => sum + Math.abs(value - theirs[i]), 0) / graded.length).toBeLessThan(1);
});

test("an EXR's glow, which has no alpha, shows in a JPEG, and half-covered light is halved before the view", async () => {
  const cwd = newFolder();
  for (const alpha of [0, 0.5])
    await writeImage(join(cwd, 'in', `${alpha}.exr`), rowOf([[0.18, 0.18, 0.18, alpha]]), { alpha: 'keep' });
  await tristim(['grade', 'in', '--format', 'jpg', '--quality', '100', '-o', 'out'], { cwd });
  expect([await pixelsOf(cwd, 'out', '0.jpg'), await pixelsOf(cwd, 'out', '0.5.jpg')]).toEqual(
    Array(2).fill([118, 118, 118]),
  );
});

test('an output in a wide gamut carries a profile that brings its colours back, and one in sRGB carries none', async () => {
  const cwd = newFolder();
  const original = await pixelsOf(shot);
  for (const target of [
    ['--to', 'display_p3'],
    ['--to', 'Rec.2020'],
    ['--display', 'P3', '--view', 'Standard'],
  ]) {
    await tristim(['grade', shot, ...target, '--depth', '16', '-o', 'wide.png', '--force'], { cwd });
    const read = async (icc: 'keep' | 'convert') =>
      (await readImage(join(cwd, 'wide.png'), { icc, depth: 'uint8' })).data;
    expect(maxDifference(await read('keep'), original)).toBeGreaterThan(5);
    expect(maxDifference(await read('convert'), original)).toBeLessThanOrEqual(1);
  }
  await tristim(['grade', 'wide.png', '--from', 'Display P3', '--to', 'sRGB', '-o', 'plain.png'], { cwd });
  await tristim(['grade', shot, '--display', 'P3', '--view', 'Raw', '-o', 'raw.png'], { cwd });
  for (const name of ['plain.png', 'raw.png']) expect((await probeImage(join(cwd, name))).hasProfile).toBe(false);
});

test("each EXR of a folder keeps its kind of float and its own pixels, whatever the last one's were", async () => {
  const cwd = newFolder();
  const frames = [0.25, 0.5, 1 / 3, 0.75, 0.125].map((level, i) => ({
    level: Math.fround(level),
    half: i !== 2,
    width: 2 + (i >> 2),
  }));
  for (const [i, { level, half, width }] of frames.entries())
    await writeImage(
      join(cwd, 'in', `${i}.exr`),
      makeImage(width, 1, 3, 'float32', () => level),
      { half },
    );
  writeFileSync(join(cwd, 'double.json'), JSON.stringify({ type: 'cdl', slope: [2, 2, 2], style: 'noClamp' }));
  await tristim(['grade', 'in', '--transform', 'double.json', '-o', 'out'], { cwd, env: { TRISTIM_THREADS: '1' } });
  for (const [i, { level, half, width }] of frames.entries()) {
    expect(await probeImage(join(cwd, 'out', `${i}.exr`))).toMatchObject({ half, width });
    expect(await pixelsOf(cwd, 'out', `${i}.exr`)).toEqual(Array(3 * width).fill(2 * level));
  }
  await tristim(['grade', 'in/0.exr', '--depth', '32', '-o', 'full.exr'], { cwd });
  expect((await probeImage(join(cwd, 'full.exr'))).half).toBe(false);

  const exported = (...flags: string[]) =>
    tristim(['grade', 'in/0.exr', '--transform', 'double.json', '--export', ...flags], { cwd });
  expect((await exported('exact.clf')).stderr).toBe('');
  expect((await exported('baked.clf', '--size', '5')).stderr).toContain('clips it at 1');
});

test('--force replaces neither the config nor a LUT from its search path', async () => {
  const cwd = newFolder();
  mkdirSync(join(cwd, 'luts'));
  writeFileSync(join(cwd, 'luts', 'show.cube'), gainCube([1, 1, 0.5]));
  writeFileSync(join(cwd, 'a.ocio'), configText(''));
  for (const output of ['luts/show.cube', 'a.ocio']) {
    const run = await tristim(
      ['bake', '--config', 'a.ocio', '--lut', 'show.cube', '--lut-format', 'cube', '--force', '-o', output],
      { cwd },
    );
    expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining('also an input') });
  }
});

test("an EXR renders through a view to OpenColorIO's pixels", async () => {
  const cwd = newFolder();
  const render = await applyTransform(
    await readImage(shot),
    [
      { type: 'colorSpace', src: 'sRGB', dst: 'ACEScg' },
      { type: 'cdl', slope: 6 },
    ],
    { depth: 'float32' },
  );
  await writeImage(join(cwd, 'render.exr'), render);
  await tristim(
    ['grade', 'render.exr', '--from', 'ACEScg', '--display', 'sRGB', '--view', 'ACES 1.0 SDR', '-o', 'preview.tif'],
    { cwd },
  );
  const theirs = await oracle(render, { type: 'display', src: 'ACEScg', display: 'sRGB', view: 'ACES 1.0 SDR' });
  expect(maxDifference(await pixelsOf(cwd, 'preview.tif'), theirs.data)).toBeLessThan(1e-4);
});

test('with no flags an EXR is linear, whatever its name, and all else is sRGB', async () => {
  const cwd = newFolder();
  await writeImage(join(cwd, 'misnamed.png'), rowOf([[0.18, 0.5, 4]]), { format: 'exr' });
  await tristim(['grade', 'misnamed.png', '--depth', '8', '-o', 'a.png'], { cwd });
  expect(await pixelsOf(cwd, 'a.png')).toEqual([118, 188, 255]);
  await tristim(['grade', 'a.png', '-o', 'a.exr'], { cwd });
  expect(maxDifference(await pixelsOf(cwd, 'a.exr'), [0.18116, 0.50289, 1])).toBeLessThan(1e-4);
});

test('a match between an EXR and a photograph looks like the match between two photographs', async () => {
  const cwd = newFolder();
  await writeImage(
    join(cwd, 'shot.exr'),
    await applyTransform(
      await readImage(shot),
      { type: 'colorSpace', src: 'sRGB', dst: 'linear' },
      { depth: 'float32' },
    ),
  );
  await tristim(['grade', 'shot.exr', shot, '--match', reference, '--format', 'png', '--depth', '8', '-o', 'out'], {
    cwd,
  });
  expect(
    maxDifference(await pixelsOf(cwd, 'out', 'shot.png'), await pixelsOf(cwd, 'out', 'chelsea.png')),
  ).toBeLessThanOrEqual(1);
});

test('the CDL runs before the LUT, and a tint turns a grey picture to colour', async () => {
  const cwd = newFolder();
  await writeImage(join(cwd, 'gray.png'), rowOf([[0.2]]), { depth: 'uint8' });
  writeFileSync(
    join(cwd, 'shots.ccc'),
    formatCdl([
      { type: 'cdl', id: 'a' },
      { type: 'cdl', id: 'b', offset: 0.2 },
    ]),
  );
  writeFileSync(join(cwd, 'tint.cube'), gainCube([2, 1, 0.5]));
  await tristim(['grade', 'gray.png', '--lut', 'tint.cube', '--cdl', 'shots.ccc', '--cdl-id', 'b', '-o', 'a.png'], {
    cwd,
    env: { OCIO: 'absent.ocio' },
  });
  expect(await pixelsOf(cwd, 'a.png')).toEqual([204, 102, 51]);
});

test("without --from, the file rules of $OCIO name each input's colour space", async () => {
  const cwd = newFolder();
  const rules =
    'file_rules:\n  - !<Rule> {name: a, colorspace: doubled, pattern: "*_x2", extension: png}\n  - !<Rule> {name: Default, colorspace: lin}';
  writeFileSync(
    join(cwd, 'config.ocio'),
    configText(spaceText('doubled', '!<CDLTransform> {slope: [2, 2, 2]}'), rules),
  );
  for (const name of ['a_x2.png', 'b.png']) await writeImage(join(cwd, 'in', name), rowOf([[0.4]]), { depth: 'uint8' });
  await tristim(['grade', 'in', '--view', 'plain', '-o', 'out'], { cwd, env: { OCIO: 'config.ocio' } });
  expect([await pixelsOf(cwd, 'out', 'a_x2.png'), await pixelsOf(cwd, 'out', 'b.png')]).toEqual([[51], [102]]);
});

test('in a folder, a bad file and a clash of names are reported and the rest still run', async () => {
  const cwd = newFolder();
  mkdirSync(join(cwd, 'in'));
  for (const name of ['a.png', 'a.tif', 'z 10.PNG', '._a.png']) copyFileSync(shot, join(cwd, 'in', name));
  writeFileSync(join(cwd, 'in', 'cut.png'), readFileSync(shot).subarray(0, 5000));
  writeFileSync(join(cwd, 'in', 'notes.txt'), '');
  const { status, stdout, stderr } = await tristim(['grade', 'in', '--format', 'jpg', '-o', 'out', '--json'], { cwd });
  expect([status, readdirSync(join(cwd, 'out')).sort()]).toEqual([1, ['a.jpg', 'z 10.jpg']]);
  expect(JSON.parse(stdout).files.map(({ error }) => error?.code)).toEqual([
    undefined,
    'ERR_FILE_EXISTS',
    'ERR_IMAGE_DECODE',
    undefined,
  ]);
  expect(stderr).toContain('cut.png');
});

test('a pattern stands for the pictures that match it, in natural order', async () => {
  const cwd = newFolder();
  mkdirSync(join(cwd, 'in (2) [a]', 'day 2'), { recursive: true });
  for (const name of ['f10.png', 'f9.png', 'day 2/f1.png', 'other.png', 'f.txt'])
    copyFileSync(shot, join(cwd, 'in (2) [a]', name));
  const { stdout } = await tristim(['grade', 'in (2) [a]/**/f*', '-o', 'out', '--json'], { cwd });
  expect(JSON.parse(stdout).files.map(({ output }) => withSlashes(output))).toEqual([
    'out/day 2/f1.png',
    'out/f9.png',
    'out/f10.png',
  ]);
});

test('--format changes the inputs of its own kind', async () => {
  const cwd = newFolder();
  execFileSync('ffmpeg', ['-v', 'error', '-f', 'lavfi', '-i', 'testsrc=size=32x32:duration=0.2', 'clip.mp4'], { cwd });
  await tristim(['grade', 'clip.mp4', shot, '--format', 'mov', '-o', 'out'], { cwd });
  expect(readdirSync(join(cwd, 'out'))).toEqual(['chelsea.png', 'clip.mov']);
});

test('an output is replaced only with --force, and an input never', async () => {
  const cwd = newFolder();
  for (const name of ['a.png', 'b.png']) copyFileSync(shot, join(cwd, name));
  const grade = (...args: string[]) => tristim(['grade', 'a.png', '--match', reference, ...args], { cwd });
  expect(await grade('-o', 'b.png')).toMatchObject({ status: 1, stderr: expect.stringContaining('--force') });
  expect(await grade('-o', '.', '--force')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('also an input'),
  });
  expect((await grade('-o', 'b.png', '--force')).status).toBe(0);
  expect(['a.png', 'b.png'].map((name) => readFileSync(join(cwd, name)).equals(readFileSync(shot)))).toEqual([
    true,
    false,
  ]);
});

test.each([
  [[shot], 2, 'give -o'],
  [[shot, '-o', 'a.png', '--mach', reference], 2, 'Did you mean --match'],
  [[shot, '-o', 'a.png', '--to', 'sRGB', '--view', 'Raw'], 2, 'cannot be used with'],
  [[shot, '-o', 'a.jpg', '--quality', '0'], 2, 'from 1 to 100'],
  [[shot, shot, '-o', 'a.png'], 2, '-o must be a folder'],
  [[shot, '-o', 'a.png', '--export', 'a.png'], 2, 'must differ'],
  [[shot, reference, '-o', 'out', '--view', 'ACES'], 1, /^error: .*no view "ACES".*\n$/],
  [[shot, '-o', 'a.png', '--crf', '20'], 2, '--crf is for videos'],
  [[shot, '-o', 'a.png', '--compatible'], 2, '--compatible is for videos'],
  [[shot, '-o', 'a.png', '--match', reference, '--per-shot'], 2, '--per-shot is for videos'],
  [['clip.mp4', '-o', 'a.mp4', '--quality', '80'], 2, '--quality is for pictures'],
  [['*.exr', '-o', 'out'], 1, 'no image or video matches'],
  [[shot, '-o', 'graded'], 2, 'or a slash'],
  [[shot, sample('rocket.jpg'), '--depth', '16', '-o', 'out'], 2, 'rocket.jpg cannot store 16 bits'],
  [[shot, '-o', 'a.png', '--cdl', 'a.cc', '--cdl', 'b.cc'], 2, 'only once'],
  [[shot, '-o', 'a.png', '--view', 'ACES 1.1 HDR'], 1, 'display "PQ" has'],
  [[shot, '-o', 'out/', '--format', 'mov'], 2, 'no input can become mov'],
  [['absent.png', '-o', 'a.png'], 1, 'absent.png: no such file'],
  [[shot, reference, '-o', 'out', '--from', 'ACESgc'], 1, /^error: there is no colour space "ACESgc".*\n$/],
])('grade %j exits with %i and writes nothing', async (args, status, message) => {
  const cwd = newFolder();
  expect(await tristim(['grade', ...args], { cwd })).toEqual({
    status,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
  expect(readdirSync(cwd)).toEqual([]);
});

test('a progress bar shows the time remaining, then the time taken', () => {
  expect(progressLine('Grading', 0.2, 20)).toBe(`Grading ${'█'.repeat(6)}${'░'.repeat(24)}  20% 1:20 left`);
  expect(progressLine('Grading', 1, 100)).toMatch(/█ 100% took 1:40$/);
});

test.each([
  ['render.exr', 'png', ['--from', 'ACEScg', '--view', 'ACES 1.0 SDR']],
  ['render.exr', 'png', ['--to', 'ACEScct']],
  ['render.exr', 'png', ['--match', reference]],
  [shot, 'exr', []],
])('the JSON exported from %s to %s with %j gives that picture again', async (input, extension, flags) => {
  const cwd = newFolder();
  await writeImage(join(cwd, 'render.exr'), await srgbToLinear(await readImage(shot), { depth: 'float32' }));
  await tristim(['grade', input, ...flags, '-o', `first.${extension}`, '--export', 'grade.json'], { cwd });
  await tristim(['grade', input, '--transform', 'grade.json', '-o', `again.${extension}`], { cwd });
  expect(maxDifference(await pixelsOf(cwd, `again.${extension}`), await pixelsOf(cwd, `first.${extension}`))).toBe(0);
});

test('--to goes on from where a saved transform ends, and cannot follow a view', async () => {
  const cwd = newFolder();
  writeFileSync(join(cwd, 'log.json'), JSON.stringify({ type: 'colorSpace', src: 'sRGB', dst: 'ACEScct' }));
  await tristim(['grade', shot, '--transform', 'log.json', '--to', 'sRGB', '-o', 'back.png'], { cwd });
  expect(maxDifference(await pixelsOf(cwd, 'back.png'), await pixelsOf(shot))).toBeLessThanOrEqual(1);
  writeFileSync(join(cwd, 'view.json'), JSON.stringify({ type: 'display', src: 'sRGB', view: 'ACES 1.0 SDR' }));
  expect(
    await tristim(['grade', shot, '--transform', 'view.json', '--to', 'sRGB', '-o', 'a.png'], { cwd }),
  ).toMatchObject({ status: 2, stderr: expect.stringContaining('already renders') });
});

test('with --match-from, log footage matches a still as its sRGB original does; without it, a warning says what is assumed', async () => {
  const cwd = newFolder();
  await tristim(['grade', shot, '--to', 'ACEScct', '--depth', '16', '-o', 'log.png'], { cwd });
  await tristim(['grade', shot, '--match', reference, '-o', 'wanted.png'], { cwd });
  const match = ['grade', 'log.png', '--from', 'ACEScct', '--match', reference, '--depth', '8'];
  expect((await tristim([...match, '--match-from', 'sRGB', '-o', 'got.png'], { cwd })).stderr).toBe('');
  expect(maxDifference(await pixelsOf(cwd, 'got.png'), await pixelsOf(cwd, 'wanted.png'))).toBeLessThanOrEqual(1);
  expect((await tristim([...match, '-o', 'assumed.png'], { cwd })).stderr).toContain('taken to be ACEScct too');
});

test("--from overrules the reference's profile too, so a picture matched to itself stays as it is", async () => {
  const cwd = newFolder();
  await tristim(['grade', shot, '--to', 'Display P3', '-o', 'p3.png'], { cwd });
  await tristim(
    ['grade', 'p3.png', '--from', 'Display P3', '--match', 'p3.png', '--to', 'Display P3', '-o', 'self.png'],
    { cwd },
  );
  expect(maxDifference(await pixelsOf(cwd, 'self.png'), await pixelsOf(cwd, 'p3.png'))).toBe(0);
});

test('what an output loses is said, and --lossless loses nothing', async () => {
  const cwd = newFolder();
  const chroma = ['grade', fixture('io', 'luminance-chroma.exr'), '--to', 'ACEScg', '-o', 'a.exr'];
  expect((await tristim(chroma, { cwd })).stderr).toContain('written as R, G and B');
  expect((await tristim(['grade', sample('rocket.jpg'), '-o', 'a.png'], { cwd })).stderr).toContain(
    'clips wider colours',
  );
  await tristim(['grade', shot, '--lossless', '-o', 'a.webp'], { cwd });
  expect(await pixelsOf(cwd, 'a.webp')).toEqual(await pixelsOf(shot));
});

test('a batch goes on past a pattern that matches nothing, and when nobody reads its messages', async () => {
  const cwd = newFolder();
  const child = spawn(process.execPath, [cliPath, 'grade', 'none*.png', 'absent.png', shot, reference, '-o', 'out'], {
    cwd,
  });
  for (const stream of [child.stdout, child.stderr]) stream.destroy();
  expect(await once(child, 'exit')).toEqual([1, null]);
  expect(readdirSync(join(cwd, 'out'))).toEqual(['chelsea.png', 'rocket.png']);
});
