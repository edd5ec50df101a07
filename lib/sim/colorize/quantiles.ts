import type { Measure } from '../../../typings/sim';
import type { Image } from '../../core/image';
import { runJob } from '../../core/job';

const HALF_KEYS = 2 ** 16;

/** Returns the same images each time that it is called. */
export type ImageSet = () => Iterable<Image> | AsyncIterable<Image>;

/** Returns the bin that holds a rank, and the rank within that bin. */
function locate(counts: Float64Array, rank: number): { bin: number; within: number } {
  let bin = 0;
  let within = rank;
  while (bin < HALF_KEYS - 1 && within >= counts[bin]!) within -= counts[bin++]!;
  return { bin, within };
}

function valueOfKey(key: number): number {
  return new Float32Array(Uint32Array.of(key >= 2 ** 31 ? key - 2 ** 31 : ~key).buffer)[0]!;
}

/**
 * Returns exact quantiles of any number of images in a few megabytes, interpolated as in NumPy. One pass finds the high
 * 16 bits of each answer, and a second finds the low bits. Values that are not finite are ignored. If no value is left,
 * it returns undefined.
 */
export async function findQuantiles(
  images: ImageSet,
  measure: Measure,
  quantiles: readonly number[],
  signal: AbortSignal | undefined,
): Promise<number[] | undefined> {
  const count = async (prefixes: Uint32Array): Promise<Float64Array> => {
    const counts = new Float64Array(Math.max(prefixes.length, 1) * HALF_KEYS);
    for await (const image of images()) await runJob('countKeys', { image, measure, prefixes, counts }, { signal });
    return counts;
  };
  const coarse = await count(new Uint32Array());
  const total = coarse.reduce((sum, value) => sum + value);
  if (total === 0) return undefined;

  const places = quantiles.map((quantile) => quantile * (total - 1));
  const neighbors = places
    .flatMap((place) => [Math.floor(place), Math.ceil(place)])
    .map((rank) => locate(coarse, rank));
  const prefixes = Uint32Array.from(new Set(neighbors.map(({ bin }) => bin)));
  const fine = await count(prefixes);
  const values = neighbors.map(({ bin, within }) => {
    const low = locate(fine.subarray(prefixes.indexOf(bin) * HALF_KEYS), within).bin;
    return valueOfKey(bin * HALF_KEYS + low);
  });
  return places.map((place, i) => values[2 * i]! + (values[2 * i + 1]! - values[2 * i]!) * (place % 1));
}
