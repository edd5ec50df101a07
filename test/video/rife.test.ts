import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { root, useFolders } from '../support/files';
import { maxDifference, noiseImage } from '../support/images';
import { channels, HALF, model, node } from './onnx';

const folder = useFolders()();
const [a, b] = [1, 2].map((seed) => noiseImage(37, 21, 4, 'float32', seed));
const mixed = (t: number) => Array.from(a.data, (value, i) => value * (1 - t) + b.data[i] * t);
const MIX = [
  node('Sub', ['img1', 'img0'], 'change'),
  node('Mul', ['change', 'timestep'], 'part'),
  node('Add', ['img0', 'part'], 'output'),
];
const UNSTACK = [channels(0, 3, 'img0'), channels(3, 6, 'img1'), channels(6, 7, 'timestep')];
const stacked = (count: number) => ({ x: [1, count, 'h', 'w'] });
const MODELS = {
  separate: model({ timestep: [1], img1: [1, 3, 'h', 'w'], img0: [1, 3, 'h', 'w'] }, MIX),
  plane: model({ img0: [1, 3, 'h', 'w'], img1: [1, 3, 'h', 'w'], timestep: [1, 1, 'h', 'w'] }, MIX),
  fixedPlane: model({ img0: [1, 3, 32, 64], img1: [1, 3, 32, 64], timestep: [1, 1, 32, 64] }, MIX),
  seven: model(stacked(7), [...UNSTACK, ...MIX]),
  half: model(stacked(7), [...UNSTACK, ...MIX], HALF),
  scale: model(stacked(8), [channels(5, 8, 'output')]),
  grid: model(stacked(11), [channels(7, 10, 'output')]),
  midpoint: model(stacked(6), [channels(3, 6, 'output')]),
  unknown: model(stacked(5), [channels(0, 3, 'output')]),
  broken: Buffer.from('not a model'),
};

// ONNX Runtime refuses typed arrays from Jest's realm, so the built package runs in a process of its own.
const SCRIPT = `
  const { interpolateFrames } = require('./dist');
  const { frames, jobs } = JSON.parse(require('fs').readFileSync(0, 'utf8'));
  const [a, b] = frames.map((data) => ({ data: Float32Array.from(data), width: 37, height: 21, channels: 4 }));
  (async () => {
    const results = {};
    for (const [name, options] of jobs)
      results[name] = await interpolateFrames(a, b, options).then(({ data }) => [...data], ({ code, message }) => code + ' ' + message);
    console.log(JSON.stringify(results));
  })();`;

// Where `npm run setup -- --with integration` puts it.
const NODE_PATH = join(root, 'node_modules', '.optional', 'node_modules');

(existsSync(join(NODE_PATH, 'onnxruntime-node')) ? describe : describe.skip)('with onnxruntime-node', () => {
  let results: Record<string, number[]>;
  beforeAll(() => {
    const jobs = Object.entries(MODELS).map(([name, bytes]) => {
      writeFileSync(join(folder, name), bytes);
      return [name, { method: 'rife', model: join(folder, name), t: 0.25 }];
    });
    jobs.push(['at the midpoint', { method: 'rife', model: join(folder, 'midpoint'), t: 0.5 }]);
    const input = JSON.stringify({ frames: [a, b].map(({ data }) => [...data]), jobs });
    results = JSON.parse(
      execFileSync(process.execPath, ['-e', SCRIPT], {
        cwd: root,
        input,
        env: { ...process.env, NODE_PATH },
      }).toString(),
    );
  });

  test('a graph that mixes its inputs gives the mix, from separate or stacked frames, in either precision', () => {
    expect(maxDifference(results.separate, mixed(0.25))).toBeLessThan(1e-6);
    expect(maxDifference(results.seven, mixed(0.25))).toBeLessThan(1e-6);
    expect(maxDifference(results.half, mixed(0.25))).toBeLessThan(2e-3);
  });

  test('the time is a plane where the model gives it a height and a width', () => {
    expect(maxDifference(results.plane, mixed(0.25))).toBeLessThan(1e-6);
    expect(maxDifference(results.fixedPlane, mixed(0.25))).toBeLessThan(1e-6);
  });

  test('the scale plane is 1, and the grid spans the padded size', () => {
    const pixel = 4 * (20 * 37 + 36);
    expect(results.scale.slice(pixel, pixel + 3)).toEqual([b.data[pixel + 2], 0.25, 1]);
    expect(maxDifference(results.grid.slice(pixel, pixel + 3), [72 / 127 - 1, 40 / 127 - 1, 2 / 127])).toBeLessThan(
      1e-6,
    );
  });

  test('a model without a time draws only the midpoint', () => {
    expect(results['at the midpoint'].slice(0, 3)).toEqual([...b.data.subarray(0, 3)]);
    expect(results.midpoint).toMatch(/^ERR_MODEL .*t must be 0.5/);
  });

  test('another kind of model, or no model, is refused by name', () => {
    expect(results.unknown).toMatch(/^ERR_MODEL .*x float32\[1,5,h,w\]/);
    expect(results.broken).toMatch(/^ERR_MODEL .*broken: not a model/);
  });
});
