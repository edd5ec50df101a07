import { checkNumber } from '../core/check';
import { checkImage, type Image, type ImageInput, withColorOf } from '../core/image';
import { runJob } from '../core/job';
import { type OutputOptions, prepareOutput } from '../core/output';
import { beginTask } from '../core/task';

export interface UnsharpOptions extends OutputOptions {
  /**
   * The Gaussian blur's standard deviation, from 0 to 100 pixels. The default is 1. The blur reaches 4σ, and reflects
   * at the edges.
   */
  sigma?: number;
  /** The strength of the sharpening. The default is 1. With −1 the result is the blurred image. */
  amount?: number;
}

/**
 * Sharpens an image with an unsharp mask. Each colour channel becomes `v + amount · (v − blur(v))`, clamped between
 * black and white. Alpha is copied.
 */
export async function unsharpMask(image: ImageInput, options: UnsharpOptions = {}): Promise<Image> {
  beginTask(options);
  const source = checkImage('image', image);
  const sigma = checkNumber('sigma', options.sigma ?? 1, { min: 0, max: 100 });
  const amount = checkNumber('amount', options.amount ?? 1);
  const out = prepareOutput(source, options);
  await runJob('unsharpMask', { image: source, out, sigma, amount }, options);
  return withColorOf(source, out);
}
