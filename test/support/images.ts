import type { Channels, Depth, Image } from '../../lib';
import { createImage, WHITE } from '../../lib/core/image';

/** A seeded generator of numbers from 0 up to 1: a Weyl sequence through MurmurHash3's finaliser. */
export function seededRandom(seed: number) {
  let state = seed >>> 0;
  return () => {
    state = (state + 0x9e3779b9) >>> 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** `sample` gives values with white at 1. */
export function makeImage(
  width: number,
  height: number,
  channels: Channels,
  depth: Depth,
  sample: (x: number, y: number, channel: number) => number,
): Image {
  const image = createImage({ width, height, channels, depth });
  let i = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      for (let channel = 0; channel < channels; channel++) {
        const value = sample(x, y, channel);
        image.data[i++] = depth === 'float32' ? value : Math.round(Math.min(1, Math.max(0, value)) * WHITE[depth]);
      }
    }
  }
  return image;
}

/** Noise, with alpha never 0. */
export function noiseImage(width: number, height: number, channels: Channels, depth: Depth, seed = 1): Image {
  const random = seededRandom(seed);
  const alpha = channels % 2 === 0 ? channels - 1 : -1;
  return makeImage(width, height, channels, depth, (_x, _y, channel) =>
    channel === alpha ? 0.1 + 0.9 * random() : random(),
  );
}

/** One row of float pixels. */
export function rowOf(pixels: number[][]): Image {
  return {
    data: Float32Array.from(pixels.flat()),
    width: pixels.length,
    height: 1,
    channels: pixels[0].length as Channels,
  };
}

/** NaN if only one side of a pair is, so that no `toBeLessThan` passes. */
function largest(actual: ArrayLike<number>, expected: ArrayLike<number>, scale: (expected: number) => number) {
  if (actual.length !== expected.length) throw new Error(`lengths differ: ${actual.length} and ${expected.length}`);
  let most = 0;
  for (let i = 0; i < actual.length; i++) {
    const same = actual[i] === expected[i] || (Number.isNaN(actual[i]) && Number.isNaN(expected[i]));
    if (!same) most = Math.max(most, Math.abs(actual[i] - expected[i]) / scale(expected[i]));
  }
  return most;
}

export function maxDifference(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  return largest(actual, expected, () => 1);
}

/** Absolute up to 1 and relative above, as OpenColorIO's tests measure. */
export function maxScaledDifference(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  return largest(actual, expected, (value) => Math.max(1, Math.abs(value)));
}
