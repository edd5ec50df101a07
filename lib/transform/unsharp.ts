import { checkNumber } from '../core/check';
import { checkImage, type Image, type ImageInput, withColorOf } from '../core/image';
import { runJob } from '../core/job';
import { type OutputOptions, prepareOutput } from '../core/output';
import { beginTask } from '../core/task';

export interface UnsharpOptions extends OutputOptions {
  /** Of the Gaussian blur, in pixels, from 0 to 100; by default 1. It reaches 4σ, and reflects at the edges. */
  sigma?: number;
  /** How much of the detail to add again; by default 1. At −1 the result is the blur. */
  amount?: number;
}

/** Sharpens each colour channel: `v + amount · (v − blur(v))`, kept between black and white. Alpha is copied. */
export async function unsharpMask(image: ImageInput, options: UnsharpOptions = {}): Promise<Image> {
  beginTask(options);
  const source = checkImage('image', image);
  const sigma = checkNumber('sigma', options.sigma ?? 1, { min: 0, max: 100 });
  const amount = checkNumber('amount', options.amount ?? 1);
  const out = prepareOutput(source, options);
  await runJob('unsharpMask', { image: source, out, sigma, amount }, options);
  return withColorOf(source, out);
}
