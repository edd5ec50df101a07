import { badArgument, checkBoolean, checkInteger, checkNumber } from '../core/check';
import { checkImage, createImage, type ImageInput } from '../core/image';
import { runJob } from '../core/job';
import { beginTask, type TaskOptions } from '../core/task';
import type { Labels } from './labels';

export const RADIUS_BOUNDS = { min: 0, max: 100 };

/** Options for {@link watershed}. Each radius is a whole number of pixels, from 0 to 100. */
export interface WatershedOptions extends TaskOptions {
  /**
   * The smallest flat patch that starts a region, as a fraction of the image. It must be under 1. The default is
   * 0.0004.
   */
  minSegmentSize?: number;
  /** The quantile of the gradient below which a pixel counts as flat, from 0 to 1. The default is 0.5. */
  baseRatio?: number;
  /** The radius of the median filter that first removes texture. The default is 5. */
  denoiseRadius?: number;
  /** The radius of the gradient whose ridges become the borders. The default is 5. */
  gradientRadius?: number;
  /** The radius within which a patch must be flat to start a region. The default is 15. */
  markerRadius?: number;
  /**
   * Raises `baseRatio` by up to 0.45 for images whose gradients vary little. The default is true. False gives the same
   * regions as KALMUS.
   */
  adaptive?: boolean;
}

/**
 * Segments an image into regions with the watershed algorithm, on its 8-bit luma. Large flat patches start the regions,
 * which grow uphill on the gradient until they meet. Every pixel gets a label, and an image with no flat patch is one
 * region.
 *
 * @see Chen, Faden and Ryan, "KALMUS: tools for color analysis of films", 2021, doi:10.21105/joss.03156.
 */
export async function watershed(image: ImageInput, options: WatershedOptions = {}): Promise<Labels> {
  beginTask(options);
  const source = checkImage('image', image);
  const settings = {
    minSegmentSize: checkNumber('minSegmentSize', options.minSegmentSize ?? 0.0004, { min: 0 }),
    baseRatio: checkNumber('baseRatio', options.baseRatio ?? 0.5, { min: 0, max: 1 }),
    denoiseRadius: checkInteger('denoiseRadius', options.denoiseRadius ?? 5, RADIUS_BOUNDS),
    gradientRadius: checkInteger('gradientRadius', options.gradientRadius ?? 5, RADIUS_BOUNDS),
    markerRadius: checkInteger('markerRadius', options.markerRadius ?? 15, RADIUS_BOUNDS),
    adaptive: checkBoolean('adaptive', options.adaptive ?? true),
  };
  if (settings.minSegmentSize >= 1) {
    throw badArgument(
      'ERR_OUT_OF_RANGE',
      'minSegmentSize',
      'a fraction of the image, under 1',
      settings.minSegmentSize,
    );
  }
  const { width, height } = source;
  // Allocating through createImage gives a coded error if memory runs out.
  const data = new Int32Array(createImage({ width, height, channels: 1, depth: 'float32' }).data.buffer);
  const count = await runJob('watershed', { image: source, labels: data, ...settings }, options);
  return { data, width, height, count };
}
