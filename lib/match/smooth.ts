import type { Image } from '../core/image';
import { runJob } from '../core/job';
import type { TaskOptions } from '../core/task';
import { diagonal } from '../space/primaries';
import type { Transform } from '../transform/types';
import { type Chain, programOf } from './chain';
import type { MaskedImage } from './fitter';
import { roundedList } from './luts';

const SAMPLES = 32768;

/** Returns the range from 0 to 1, widened to include any values beyond it. */
function rangeOf(values: Float32Array): { low: number; high: number } {
  let [low, high] = [0, 1];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return { low, high };
}

function scaling(gain: number, offset: number): Transform {
  return { type: 'matrix', matrix: diagonal([gain, gain, gain]), offset };
}

/** Fits a small 3D LUT that approximates the chain on the source's colours, and continues gently beyond them. */
export async function smoothChain(
  chain: Chain,
  source: MaskedImage,
  seed: number,
  task: TaskOptions,
): Promise<Transform[]> {
  const { signal } = task;
  const colors = await runJob('drawColors', { ...source, count: SAMPLES, seed }, { signal });
  const wanted = new Float32Array(colors.length);
  const imageOf = (data: Float32Array): Image => ({ data, width: data.length / 3, height: 1, channels: 3 });
  const program = await programOf(chain, task);
  await runJob('applyOnce', { program, image: imageOf(colors), out: imageOf(wanted) }, { signal });

  const { low, high } = rangeOf(colors);
  const span = high - low;
  const normalize = (values: Float32Array): Float32Array => (span === 1 ? values : values.map((v) => (v - low) / span));
  const values = await runJob('fitSmoothLut', { colors: normalize(colors), wanted: normalize(wanted) }, task);
  const lut: Transform = { type: 'lut3d', values: roundedList(values), interpolation: 'tetrahedral' };
  return span === 1 ? [lut] : [scaling(1 / span, (0 - low) / span), lut, scaling(span, low)];
}
