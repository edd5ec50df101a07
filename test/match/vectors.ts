import { readFileSync } from 'node:fs';

import { type Channels, type Image, readImage } from '../../lib';
import { depthOf, WHITE } from '../../lib/core/image';
import { fixture } from '../support/files';
import { makeImage } from '../support/images';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each function has its own arguments and result
type Json = any;

export interface Case {
  id: string;
  fn: string;
  args: Json;
  expected: Json;
  tolerance: { rule: string; abs?: number; rel?: number; meanAbs?: number; p95Abs?: number; statsAbs?: number };
}

const cases: Case[] = JSON.parse(readFileSync(fixture('match', 'vectors.json'), 'utf8')).cases;

export function casesOf(...names: string[]) {
  return cases.filter(({ fn }) => names.includes(fn));
}

const photos = new Map<string, Promise<Image>>();

/** Shared between tests, so not to be changed. */
export function photo(file: string) {
  if (!photos.has(file)) photos.set(file, readImage(fixture('images', file)));
  return photos.get(file)!;
}

export async function imageOf(given: Json): Promise<Image> {
  if (given.data) return { ...given, data: Uint8Array.from(given.data) };
  const whole = await photo(given.file);
  const [left, top, width, height] = given.crop ?? [0, 0, whole.width, whole.height];
  const pick = given.pick ?? [0, 1, 2];
  const at = (x: number, y: number, c: number) => whole.data[((top + y) * whole.width + left + x) * 3 + pick[c]] / 255;
  return makeImage(width, height, pick.length as Channels, 'uint8', at);
}

export function rectOf([x, y, width, height]: number[]) {
  return { x, y, width, height };
}

export function expectClose(actual: ArrayLike<number>, expected: number[], { abs = 0, rel = 0 }: Case['tolerance']) {
  expect(actual.length).toBe(expected.length);
  const misses = expected
    .map((wanted, i) => ({ i, wanted, got: actual[i] }))
    .filter(({ wanted, got }) => !(Math.abs(got - wanted) <= abs + rel * Math.abs(wanted)));
  expect(misses.slice(0, 5)).toEqual([]);
}

/** Compares an image with a vector's samples, mean and deviation, on the 0 to 255 scale. */
export function expectImage(image: Image, expected: Json, tolerance: Case['tolerance']) {
  const { width, height, channels, data } = image;
  expect([width, height, channels]).toEqual([expected.width, expected.height, expected.channels]);
  const scale = 255 / WHITE[depthOf(image)];
  const sums = new Float64Array(2 * channels);
  for (let i = 0; i < data.length; i++) {
    sums[i % channels] += data[i] * scale;
    sums[channels + (i % channels)] += (data[i] * scale) ** 2;
  }
  const mean = Array.from(sums.subarray(0, channels), (sum) => sum / (width * height));
  const std = mean.map((m, c) => Math.sqrt(Math.max(0, sums[channels + c] / (width * height) - m * m)));
  if (tolerance.rule !== 'exact') {
    const limit = tolerance.rule === 'spread' ? { rule: 'abs', abs: tolerance.statsAbs } : tolerance;
    expectClose([...mean, ...std], [...expected.mean, ...expected.std], limit);
  }

  const wanted: number[] = expected.samples.flatMap((sample: number[]) => sample.slice(2));
  const got: number[] = expected.samples.flatMap(([x, y]: number[]) =>
    mean.map((_, c) => data[(y * width + x) * channels + c] * scale),
  );
  if (tolerance.rule !== 'spread') return expectClose(got, wanted, tolerance);
  const errors = got.map((value, i) => Math.abs(value - wanted[i])).sort((a, b) => a - b);
  expect(errors.reduce((a, b) => a + b) / errors.length).toBeLessThanOrEqual(tolerance.meanAbs!);
  expect(errors[Math.ceil(0.95 * errors.length) - 1]).toBeLessThanOrEqual(tolerance.p95Abs!);
}
