import { checkImage, depthOf, type Image, type ImageInput } from '../core/image';
import { runJob } from '../core/job';
import { checkMask, type Mask, noPixels } from '../core/mask';
import { beginTask, type TaskOptions } from '../core/task';
import type { Cdl } from '../transform/cdl';
import { applyTransform } from '../transform/processor';
import type { TransformOptions } from '../transform/resolve';
import type { TransformInput } from '../transform/types';

export interface FitCdlOptions extends TransformOptions {
  /** The part of the image to take colours from. The default is the whole image. */
  mask?: Mask;
}

export interface CdlFit {
  /** The fitted CDL. It has the default style, which does not clamp. */
  cdl: Cdl;
  /**
   * The largest and the mean absolute difference from the transform, on the image's colours. 1/255 is one 8-bit code
   * value.
   */
  error: { max: number; mean: number };
}

/** A copy of some of an image's colours. */
export interface ColorSample {
  colors: Image;
  /** True if they came from an integer image, whose results would be clipped to 0–1. */
  clips: boolean;
}

const MEASURED_COLORS = 32768;

export async function sampleForCdl(
  image: Image,
  mask: Mask | undefined,
  { signal }: TaskOptions,
): Promise<ColorSample> {
  const data = await runJob('drawColors', { image, mask, count: MEASURED_COLORS, seed: 0 }, { signal });
  if (data.length === 0) throw noPixels('image');
  return { colors: { data, width: data.length / 3, height: 1, channels: 3 }, clips: depthOf(image) !== 'float32' };
}

export async function fitCdlToSample(
  sample: ColorSample,
  transform: TransformInput,
  options: TransformOptions,
): Promise<CdlFit> {
  const { config, context, allowFiles, signal, onWarning } = options;
  const { data } = await applyTransform(sample.colors, transform, { config, context, allowFiles, signal, onWarning });
  const args = { colors: sample.colors.data as Float32Array, wanted: data as Float32Array, clips: sample.clips };
  const { error, ...numbers } = await runJob('findNearestCdl', args, options);
  return { cdl: { type: 'cdl', ...numbers }, error };
}

/**
 * Fits the ASC CDL that best approximates a transform on an image's colours, by least squares. A CDL cannot represent
 * every transform, so check `error`, which is measured on 32,768 pixels. For an integer image, both results are clipped
 * before they are compared.
 *
 * @example
 * const { cdl, error } = await fitCdl(shot, await fitMatch(shot, reference));
 * await writeFile('look.cc', formatCdl(cdl));
 */
export async function fitCdl(
  image: ImageInput,
  transform: TransformInput,
  options: FitCdlOptions = {},
): Promise<CdlFit> {
  beginTask(options);
  const source = checkImage('image', image);
  return fitCdlToSample(
    await sampleForCdl(source, checkMask('mask', options.mask, source), options),
    transform,
    options,
  );
}
