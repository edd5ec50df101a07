import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

import { probeVideo, readFrames } from '../../lib';
import { createProgram } from '../../lib/cli/program';
import { withProgress } from '../../lib/cli/progress';
import { UsageError } from '../../lib/cli/session';
import { emulateRgb, openDataset } from '../../lib/sim';
import { tristim } from '../support/cli';
import { fixture, root, useFolders } from '../support/files';
import { collect, copyOfSample, editJson, moments, parseFile, sampleSet, snapshot } from './support';

const newFolder = useFolders();
const sample = sampleSet('frames_json');

/** Runs a command in this process, and gives what it printed. */
async function run(...args: string[]) {
  const write = jest.spyOn(process.stdout, 'write').mockImplementation(() => true);
  try {
    const session = { signal: new AbortController().signal, onWarning: () => undefined, failed: false };
    await createProgram(session).parseAsync(args, { from: 'user' });
    return write.mock.calls.map(([text]) => text).join('');
  } finally {
    write.mockRestore();
  }
}

test('neither tristim nor the command loads the simulator, which loads by require and by import', () => {
  const code = `require('tristim'); process.stdout.write = () => true; process.argv = ['', '', '--version']; require('./dist/cli/main'); delete process.stdout.write;
    const early = Object.keys(require.cache).filter((path) => /sqlite/.test(path) || /\\/\\/#region lib.sim.(?!options)/.test(fs.readFileSync(path, 'utf8')));
    import('tristim/sim').then(({ mosaic }) => console.log(JSON.stringify([early, mosaic === require('tristim/sim').mosaic])));`;
  expect(JSON.parse(execFileSync(process.execPath, ['-e', code], { cwd: root, encoding: 'utf8' }))).toEqual([[], true]);
});

test('every flag of emulate rgb reaches the library', async () => {
  const [output, expected] = [newFolder(), newFolder()];
  const flags =
    '--chunk-size 3 --shutter-frac 0.5 --flux-gain 900 --fwc 300 --readout-std 2 --iso-gain 3 --adc-bitdepth 10 --mosaic ' +
    '--cfa-pattern BGGR --demosaic bilinear --denoise-sigma 0.5 --sharpen-weight 1 --depth 16 --seed 5 --encoding linear';
  expect(await run('emulate', 'rgb', sample, '-o', output, ...flags.split(' '))).toBe(`${output}: 2 frames\n`);
  await emulateRgb(sample, expected, {
    ...{
      chunkSize: 3,
      shutterFrac: 0.5,
      fluxGain: 900,
      fwc: 300,
      readoutStd: 2,
      isoGain: 3,
      adcBitdepth: 10,
      mosaic: true,
    },
    ...({ cfaPattern: 'bggr', demosaic: 'bilinear', denoiseSigma: 0.5, sharpenWeight: 1, depth: 'uint16' } as const),
    ...({ seed: 5, encoding: 'linear' } as const),
  });
  expect(snapshot(output)).toEqual(snapshot(expected));
});

test.each([
  [
    'emulate spad frames_json --flux-gain 2 --bitplanes 3 --bitdepth 4 --force-gray --max-size 2 --pattern **/*[12].png',
    { frames: 2 },
  ],
  [
    'emulate events combined.json --key file_path --fps 1000 --pos-thres 0.2 --neg-thres 0.2 --sigma-thres 0 --cutoff-hz 200 --leak-rate-hz 0 --shot-noise-rate-hz 0 --no-preview',
    { events: 178 + 236 },
  ],
  ['dataset interpolate frames_json -n 4 --method dis --no-detect-cuts', { frames: 21 }],
  ['dataset convert frames', { frames: 6 }],
  ['dataset nerfstudio combined.json', { frames: 6 }],
  ['emulate events frames --format v2e --sort-by-path --no-preview', { width: 44, height: 30 }],
  [
    'colorize depth depths --cmap magma --vmin 1 --vmax 20 --quantile 0 --step 2 --ext .jpg',
    { frames: 3, vmin: 1, vmax: 20 },
  ],
  ['colorize depth depths --cmap #000,f80,#fff', { frames: 6 }],
  ['colorize flow flows --direction backward --vmax 2', { vmax: 2 }],
  ['colorize normals normals', { frames: 6 }],
  ['colorize segmentation segmentations --num-objects 9 --no-shuffle --seed 1', { numObjects: 9 }],
  ['colorize tonemap depths --hdr-quantile 0.5', { dynamicRange: { mean: 1, min: 1, max: 1 } }],
])('%s', async (line, expected) => {
  const [group, command, input, ...flags] = line.split(' ');
  expect(JSON.parse(await run(group, command, sampleSet(input), ...flags, '-o', newFolder(), '--json'))).toMatchObject(
    expected,
  );
});

test.each([
  ['emulate rgb frames --adc-bitdepth 30', '--adc-bitdepth must be from 1 to 24, got 30'],
  ['emulate rgb frames --cfa-pattern rgbw', '--cfa-pattern must be one of'],
  ['dataset merge frames --names a', '--output must be a .json file'],
  ['colorize depth depths --cmap spectral', '"Spectral"'],
  ['colorize depth depths --format gif', 'GIF cannot be written'],
  ['dataset pointcloud frames', '--output must be a .ply file'],
  ['dataset interpolate frames --method rife', 'model'],
  ['emulate events frames --pattern **/*.png', '--fps'],
  ['emulate spad combined.json --pattern *.png', '--pattern needs a folder'],
  ['render combined.json --no-include-frames', 'every output'],
  ['render combined.json --autoscale', '--max-job-vram'],
  ['render combined.json --device-type gpu', '--device-type must be one of'],
])('%s is wrong usage', async (line, message) => {
  const args = line.split(' ').map((word) => (/^(frames|depths|combined.json)$/.test(word) ? sampleSet(word) : word));
  const error = await run(...args, '-o', newFolder()).catch((error) => error);
  expect([error instanceof UsageError, error.message]).toEqual([true, expect.stringContaining(message)]);
});

test.each([
  [['emulate', 'imu', sample, '--seed', '1', '-o', ''], '--output must be a path'],
  [['dataset', 'pointcloud', sample], '--depths'],
  [['dataset', 'merge', sample, sample], '--names'],
])('%j exits with 2', async (args, message) => {
  const { status, stderr } = await tristim(args, { cwd: newFolder() });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test('dataset merge and pointcloud write the files named', async () => {
  const [frames, depths, folder] = [sampleSet('frames'), sampleSet('depths'), newFolder()];
  await run('dataset', 'merge', frames, depths, '--names', 'file_path,z_path', '-o', join(folder, 'a.json'));
  expect(parseFile(folder, 'a.json').frames[0].z_path).toMatch(/depths\/0000\/001\.exr$/);
  const ply = join(folder, 'a.ply');
  expect(await run('dataset', 'pointcloud', frames, '--depths', depths, '-p', '1', '--no-binary', '-o', ply)).toBe(
    `${ply}: 3970 points\n`,
  );
});

test('emulate imu prints CSV, and takes vectors with or without brackets', async () => {
  const quiet = ['acc', 'gyro', 'bias-acc', 'bias-gyro'].flatMap((name) => [`--std-${name}`, '0']);
  const vectors = ['--gravity', '(0.0, 0.0, -9.8)', '--init-bias-acc', '-1,2,3', '--init-bias-gyro', '4,5,6'];
  const lines = (await run('emulate', 'imu', sample, '--dt', '0.1', '--no-sort-by-path', ...quiet, ...vectors))
    .trim()
    .split('\n');
  expect(lines).toHaveLength(7);
  expect(lines[4]).toMatch(/^0\.3,.*,-1,2,3,4,5,6$/);
});

test('video animate takes a dataset at its own rate, with bitplanes as white', async () => {
  const input = editJson(copyOfSample('spad_summed', newFolder()), (json) => (json.fps = 12));
  const video = join(input, 'out.mp4');
  await run('video', 'animate', input, '-o', video);
  expect(await probeVideo(video)).toMatchObject({ fps: 12, frames: 2, width: 44 });
  const [[shown], [counts]] = [await collect(readFrames(video)), await collect(await openDataset(input))];
  expect(Math.abs(moments(shown.data).mean - (moments(counts.data).mean * 255) / 300)).toBeLessThan(2);
  await run('video', 'animate', sampleSet('spad_1bit'), '--step', '2', '--force', '-o', video);
  expect(await probeVideo(video)).toMatchObject({ frames: 3, width: 44 });
});

test('video animate takes the flag that its warning of disorder names', async () => {
  const animate = (...flags: string[]) =>
    tristim(['video', 'animate', fixture('sim', 'colmap'), ...flags], { cwd: newFolder() });
  expect((await animate()).stderr).toContain('--sort-by-path');
  expect(await animate('--sort-by-path')).toMatchObject({ status: 0, stderr: '' });
});

test('render passes every flag on, and a missing Blender is a failure that doctor reports too', async () => {
  const env = { BLENDER_PATH: '/no/such/blender' };
  const flags =
    '--frame-start 1 --frame-end 2 --width 8 --height 8 --keyframe-multiplier 2 --unbind-camera --no-use-animations ' +
    '--view-transform scene --addons a,b --autoexec --output-file a.blend --device-type cpu --max-samples 1 --adaptive-threshold 0 ' +
    '--no-use-denoising --no-use-motion-blur --include-all --no-include-diffuse-pass --no-previews --set depths.exr-codec=piz ' +
    '--set specular-pass.bit_depth=16 --set materials.shuffle=false --dry-run -j 2 --autoscale --max-job-vram 2GB --timeout -1 ' +
    '--log-dir logs --no-allow-skips --force';
  const { status, stderr } = await tristim(['render', __filename, '-o', 'out', ...flags.split(' ')], {
    cwd: newFolder(),
    env,
  });
  expect([status, stderr]).toEqual([1, expect.stringContaining('[ERR_BLENDER_MISSING]')]);
  const doctor = await tristim(['doctor', '--json'], { env });
  expect([doctor.status, JSON.parse(doctor.stdout)]).toEqual([
    0,
    expect.arrayContaining([expect.objectContaining({ name: 'blender', status: 'missing' })]),
  ]);
});

test('a terminal shows a bar for each running job under the whole, and at the end the time taken', async () => {
  const { isTTY } = process.stderr;
  const write = jest.spyOn(process.stderr, 'write').mockImplementation(() => true);
  const linesAfter = (ms: number) => {
    write.mockClear();
    jest.advanceTimersByTime(ms);
    const lines = write.mock.calls.map(([text]) => String(text)).filter((text) => text.includes('%'));
    return [...new Map(lines.map((line) => [line.slice(0, 5), line.replace(/ *[█░]+ */, ' ')])).values()];
  };
  jest.useFakeTimers();
  process.stderr.isTTY = true;
  try {
    await withProgress('Whole', async (onProgress, addBar) => {
      const jobs = [addBar('Job 0'), addBar('Job 1')];
      [onProgress, ...jobs].forEach((move, index) => move([0.5, 0.25, 0.75][index]));
      expect(linesAfter(3000)).toEqual(['Whole 50% 0:03 left', 'Job 0 25% 0:09 left', 'Job 1 75% 0:01 left']);
      jobs[1](1);
      onProgress(1);
      expect(linesAfter(1000)).toEqual(['Whole 100% took 0:04', 'Job 0 25% 0:12 left']);
    });
  } finally {
    process.stderr.isTTY = isTTY;
    jest.useRealTimers();
    write.mockRestore();
  }
});
