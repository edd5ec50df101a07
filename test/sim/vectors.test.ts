/* eslint-disable @typescript-eslint/no-explicit-any -- the vectors are untyped JSON */
import { join } from 'node:path';

import { type Channels, type Image, linearToSrgb, readImage, srgbToLinear, toGray, unsharpMask } from '../../lib';
import * as sim from '../../lib/sim';
import { fixture, useFolders } from '../support/files';
import { maxDifference } from '../support/images';
import { instructionSets, withSimd } from '../support/runtime';
import { collect, flat, moments, readPly, toLinear, vectors } from './support';

const newFolder = useFolders();
const pathOf = (name: string) => fixture('visionsim', name);
const cases: any[] = vectors.cases.filter(({ source }: any) => source !== 'peer-defect');

function optionsOf({ params = {} }: any): any {
  const camelCase = (key: string) => key.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
  return Object.fromEntries(Object.entries(params).map(([key, value]) => [camelCase(key), value]));
}

const DERIVE: Record<string, (rgb: number[], x: number, y: number) => number[]> = {
  unit: (rgb) => rgb,
  raw: (rgb, x, y) => [rgb[(x % 2) + (y % 2)]],
  depth: ([, g]) => [1 + 9 * g],
  flow: ([r, g, b]) => [16 * (r - g), 16 * (g - b), 16 * (b - r), 16 * (r + g - 1)],
  normal: (rgb) => rgb.map((v) => 2 * v - 1),
  ids: ([r]) => [Math.floor(Math.round(r * 255) / 32)],
  hdr: (rgb) => rgb.map((v) => 1.5 * v),
};

async function imageOf({ image, derive, file, shape, data }: any): Promise<Image> {
  if (file) return readImage(pathOf(file), { alpha: 'keep' });
  if (shape) return { data: Float32Array.from(data), height: shape[0], width: shape[1], channels: shape[2] };
  const source = await readImage(pathOf(vectors.images[image].file), { channels: 3 });
  const [width, height] = [source.width, source.height].map((side) => side - (derive === 'raw' ? side % 2 : 0));
  const channels = DERIVE[derive]([0, 0, 0], 0, 0).length as Channels;
  const values = new Float32Array(width * height * channels);
  for (let i = 0; i < width * height; i++) {
    const [x, y] = [i % width, Math.floor(i / width)];
    const at = (y * source.width + x) * 3;
    const rgb = [source.data[at] / 255, source.data[at + 1] / 255, source.data[at + 2] / 255];
    values.set(DERIVE[derive](rgb, x, y), i * channels);
  }
  return { data: values, width, height, channels };
}

const IMAGE_OPERATIONS: Record<string, (image: Image, options: any) => Promise<Image>> = {
  srgb_to_linear: srgbToLinear,
  linear_to_srgb: linearToSrgb,
  grayscale: toGray,
  unsharp_mask: unsharpMask,
  mosaic: sim.mosaic,
  demosaic: (image, { method }) => sim.demosaic(image, { method: method.toLowerCase() }),
  colorize_depth: sim.colorizeDepth,
  colorize_flow: sim.colorizeFlow,
  colorize_normal: sim.colorizeNormals,
  colorize_segmentation: sim.colorizeSegmentation,
  tonemap: sim.tonemap,
};

async function checkImageCase(vector: any) {
  const { input, expected, tolerance } = vector;
  const image = await imageOf(input);
  for (const simd of instructionSets) {
    const { data, width, height, channels } = await withSimd(simd, () =>
      IMAGE_OPERATIONS[vector.op](image, optionsOf(vector)),
    );
    expect([height, width, channels]).toEqual(expected.shape);
    const points: number[][] = expected.points ?? vectors.images[input.image]?.points;
    const got = expected.data
      ? data
      : points.flatMap(([x, y]) => [...data.slice((y * width + x) * channels, (y * width + x + 1) * channels)]);
    expect(maxDifference(got, expected.data ?? expected.samples.flat())).toBeLessThanOrEqual(tolerance);
    if (!expected.channel_means) continue;
    const means = new Float64Array(channels);
    for (let i = 0; i < data.length; i++) means[i % channels] += data[i] / (width * height);
    expect(maxDifference(means, expected.channel_means)).toBeLessThanOrEqual(tolerance);
  }
}

async function checkRange(kind: 'depth' | 'flow', vector: any) {
  const found: any = await sim.colorizeDataset(pathOf(vector.input.dataset), newFolder(), {
    kind,
    ...optionsOf(vector),
  });
  // Ours are exact, so they agree to the four decimals printed, well inside what the vectors allow.
  for (const [name, value] of Object.entries<number>(vector.expected)) expect(found[name]).toBeCloseTo(value, 4);
}

async function checkPoses(output: string, { expected, tolerance }: any) {
  const poses = (await sim.openDataset(output)).frames.map((frame) => frame.transform_matrix!);
  expect(maxDifference(poses.flat(2), expected.poses.flat(2))).toBeLessThanOrEqual(tolerance);
}

async function cloudOf({ input: { colors, ...geometry }, params }: any) {
  const shapes = Object.fromEntries(Object.entries<string>(geometry).map(([key, name]) => [key, pathOf(name)]));
  return readPly((await sim.toPointCloud(pathOf(colors), join(newFolder(), 'a.ply'), { ...shapes, ...params })).path)
    .rows;
}

const OTHER_OPERATIONS: Record<string, (vector: any) => Promise<void>> = {
  depth_range: (vector) => checkRange('depth', vector),
  flow_range: (vector) => checkRange('flow', vector),
  async read_dataset({ input, expected }) {
    const frames = await collect(await sim.openDataset(pathOf(input.dataset)));
    const { data, width, height, channels } = frames.at(-1)!;
    expect({
      frames: frames.length,
      shape: [height, width, channels],
      sum_per_frame: frames.map((frame) => [...frame.data].reduce((a, b) => a + b)),
      last_frame_row12_channel0: Array.from({ length: width }, (_, x) => data[(12 * width + x) * channels]),
    }).toEqual(expected);
  },
  async pointcloud(vector) {
    const { expected, tolerance } = vector;
    const rows = await cloudOf(vector);
    expect(rows).toHaveLength(expected.count);
    const means = [0, 1, 2].map((axis) => moments(rows.map((row) => row[axis])).mean);
    expect(maxDifference(means, expected.mean_xyz)).toBeLessThanOrEqual(tolerance);
    const picked: number[][] = expected.indices.map((index: number) => rows[index]);
    expect(
      maxDifference(
        picked.flatMap((row) => row.slice(0, 3)),
        expected.xyz.flat(),
      ),
    ).toBeLessThanOrEqual(tolerance);
    expect(picked.map((row) => row.slice(3))).toEqual(expected.rgb);
  },
  async imu(vector) {
    const samples = await sim.emulateImu(vector.input.poses ?? pathOf(vector.input.dataset), optionsOf(vector));
    const rows = samples.flatMap(({ t, acc, gyro, biasAcc, biasGyro }) => [
      t,
      ...acc,
      ...gyro,
      ...biasAcc,
      ...biasGyro,
    ]);
    expect(maxDifference(rows, vector.expected.rows.flat())).toBeLessThanOrEqual(vector.tolerance);
  },
  async interpolate_poses(vector) {
    const { path } = await sim.interpolateDataset(pathOf(vector.input.dataset), newFolder(), {
      factor: vector.params.n,
    });
    await checkPoses(path, vector);
  },
  async rgb_poses(vector) {
    await checkPoses((await sim.emulateRgb(pathOf(vector.input.dataset), newFolder(), optionsOf(vector))).path, vector);
  },
  async events(vector) {
    const { input, expected, tolerance } = vector;
    const [frames, height, width] = input.luma?.shape ?? [];
    const luma = Array.from({ length: frames }, (_, i) => ({
      ...flat(0, width, height),
      data: Uint8Array.from(input.luma.data.slice(i * width * height, (i + 1) * width * height)),
    }));
    const { path } = await sim.emulateEvents(input.luma ? luma : pathOf(input.dataset), newFolder(), optionsOf(vector));
    const events = (await collect(sim.readEvents(path))).flatMap(({ t, x, y, p }) =>
      [...t].map((time, i) => [time, x[i], y[i], p[i]]),
    );
    if (!expected.events) {
      const totals = [1, -1].map((sign) => events.filter((event) => event[3] === sign).length);
      return expect(maxDifference(totals, [expected.on, expected.off])).toBeLessThanOrEqual(tolerance);
    }
    events.sort((a, b) => a[0] - b[0] || a[2] - b[2] || a[1] - b[1]);
    expect(events.map((event) => event.slice(1))).toEqual(expected.events.map((event: number[]) => event.slice(1)));
    const times = (list: number[][]) => list.map(([time]) => time);
    expect(maxDifference(times(events), times(expected.events))).toBeLessThanOrEqual(tolerance.t_us);
  },
};

test.each(cases)('$id matches its expected values', (vector) =>
  vector.op in IMAGE_OPERATIONS ? checkImageCase(vector) : OTHER_OPERATIONS[vector.op](vector),
);

const IDENTITY = [0, 1, 2, 3].map((y) => [0, 1, 2, 3].map((x) => Number(x === y)));

const MEASURES: Record<string, (vector: any) => Promise<ArrayLike<number>>> = {
  spad: async (vector) => (await collect(sim.emulateSpad([flat(vector.input.flat_srgb8)], optionsOf(vector))))[0].data,
  async rgb(vector) {
    const frames = Array(vector.params.chunk_size).fill(flat(vector.input.flat_srgb8));
    const isCode = vector.measure.startsWith('ADC');
    const [{ data }] = await collect(
      sim.emulateRgb(frames, { ...optionsOf(vector), depth: isCode ? 'float32' : 'uint8' }),
    );
    // We round to 8 bits where the vector truncates, and it says to allow half a code for that.
    return Float64Array.from(data, (v) =>
      isCode ? Math.round(toLinear(v) * (2 ** vector.params.adc_bitdepth - 1)) : v - 0.5,
    );
  },
  async imu(vector) {
    const samples = await sim.emulateImu(Array(vector.input.identity_poses).fill(IDENTITY), optionsOf(vector));
    const isAcc = vector.id.endsWith('acc_z');
    const bias = (i: number) => (isAcc ? samples[i].biasAcc[2] : samples[i].biasGyro[0]);
    return samples
      .slice(0, -1)
      .map(({ acc, gyro }, i) =>
        vector.id.includes('walk') ? bias(i + 1) - bias(i) : (isAcc ? acc[2] : gyro[0]) - (bias(i) + bias(i + 1)) / 2,
      );
  },
  async events(vector) {
    const { size, frames, flat_luma, flat_luma_per_frame = Array(frames).fill(flat_luma) } = vector.input;
    const counts = new Float64Array(size[0] * size[1]);
    let on = 0;
    for await (const { x, y, p } of sim.emulateEvents(
      flat_luma_per_frame.map((luma: number) => flat(luma, ...size)),
      optionsOf(vector),
    )) {
      x.forEach((column, i) => counts[y[i] * size[0] + column]++);
      on += p.filter((sign) => sign === 1).length;
    }
    const total = counts.reduce((a, b) => a + b);
    if (vector.measure.includes('all ON')) expect(on).toBe(total);
    else expect(Math.abs(on - total / 2)).toBeLessThan(5 * Math.sqrt(total / 4));
    return counts;
  },
  pointcloud: async (vector) => [(await cloudOf(vector)).length],
};

test.each<any>(vectors.statistical)('$id has its expected mean and variance', async (vector) => {
  const values = await MEASURES[vector.op](vector);
  expect(values).toHaveLength(vector.n);
  for (const [name, expected] of Object.entries<number>(vector.expected))
    expect(Math.abs(moments(values)[name as 'mean'] - expected)).toBeLessThanOrEqual(vector.tolerance[name]);
});
