import type { Handle } from '../../typings/core';
import { createImage, depthOf, hasAlpha, type Image, isGray, WHITE } from '../core/image';
import { runJob } from '../core/job';
import { type TaskOptions, warn, type WarningOptions } from '../core/task';

const PAIRS = 2048;
/** Cameras and compression spread noise over neighbouring pixels, so a pair is taken a little apart. */
const PAIR_DISTANCE = 3;
/**
 * Only this fraction of the pairs is used, since those that differ most lie across edges. Pairs within `ALWAYS_FLAT`
 * code values are always used.
 */
const FLAT_SHARE = 0.6;
const ALWAYS_FLAT = 3;
/** A warning needs both limits, since noise under a few code values is hard to see however much it grew. */
const LEAST_GROWTH = 8;
const LEAST_VISIBLE_NOISE = 6;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Samples pairs of nearby pixels from across the image, one pair per row. */
function samplePairs(image: Image): Image {
  const { data, width, height, channels } = image;
  const pairs = createImage({ width: 2, height: PAIRS, channels, depth: depthOf(image) });
  for (let i = 0; i < PAIRS; i++) {
    const x = Math.floor(((i * GOLDEN_RATIO) % 1) * (width - PAIR_DISTANCE));
    const start = (Math.floor((i * height) / PAIRS) * width + x) * channels;
    for (let c = 0; c < channels; c++) {
      pairs.data[2 * i * channels + c] = data[start + c]!;
      pairs.data[(2 * i + 1) * channels + c] = data[start + PAIR_DISTANCE * channels + c]!;
    }
  }
  return pairs;
}

/**
 * Returns each pair's RMS difference over its colour channels, in 8-bit code values. It is NaN if a pixel is
 * transparent.
 */
function differences(pairs: Image, clips: boolean): Float32Array {
  const { data, channels } = pairs;
  const colors = isGray(pairs) ? 1 : 3;
  const scale = 255 / WHITE[depthOf(pairs)];
  const codeAt = (i: number): number => (clips ? Math.min(Math.max(data[i]! * scale, 0), 255) : data[i]! * scale);
  return new Float32Array(PAIRS).map((_zero, i) => {
    const first = 2 * i * channels;
    if (hasAlpha(pairs) && !(data[first + colors]! > 0 && data[first + channels + colors]! > 0)) return NaN;
    let squares = 0;
    for (let c = 0; c < colors; c++) squares += (codeAt(first + c) - codeAt(first + channels + c)) ** 2;
    return Math.sqrt(squares / colors);
  });
}

/**
 * Returns the standard deviation of the noise in the image's flat parts, before and after a program, in 8-bit code
 * values.
 */
async function measureNoise(
  image: Image,
  program: Handle<'program'>,
  { signal }: TaskOptions,
): Promise<{ before: number; after: number }> {
  const pairs = samplePairs(image);
  const out = createImage({ width: 2, height: PAIRS, channels: pairs.channels, depth: 'float32' });
  await runJob('applyOnce', { program, image: pairs, out }, { signal });
  const [before, after] = [differences(pairs, false), differences(out, true)];
  const sorted = before.filter(Number.isFinite).sort();
  const flat = Math.max(sorted[Math.floor(FLAT_SHARE * sorted.length)] ?? 0, ALWAYS_FLAT);
  const deviationOf = (values: Float32Array): number => {
    const kept = values.filter((value, i) => before[i]! <= flat && Number.isFinite(value));
    // The difference of two noisy pixels has twice the variance of one.
    return Math.sqrt(kept.reduce((sum, value) => sum + value * value, 0) / kept.length / 2);
  };
  return { before: deviationOf(before), after: deviationOf(after) };
}

/** Warns if a fit multiplies the image's own noise many times over. */
export async function warnIfNoisy(
  image: Image,
  program: Handle<'program'>,
  advice: string,
  options: TaskOptions & WarningOptions,
): Promise<void> {
  if (image.width <= PAIR_DISTANCE) return;
  const { before, after } = await measureNoise(image, program, options);
  if (!(after >= LEAST_VISIBLE_NOISE && after >= LEAST_GROWTH * before)) return;
  const growth = `${Math.round(after / before)} times, from ${before.toPrecision(2)} to ${Math.round(after)} code values`;
  warn(options, `the fit multiplies the picture's noise ${growth}; ${advice}`);
}
