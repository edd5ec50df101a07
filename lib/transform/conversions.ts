import { checkChoice } from '../core/check';
import { createError } from '../core/errors';
import { checkImage, hasAlpha, type Image, type ImageInput, isGray, withColorOf } from '../core/image';
import { runJob } from '../core/job';
import { type OutputOptions, prepareOutput } from '../core/output';
import { beginTask } from '../core/task';
import { describeColorimetry, describeName } from '../space/catalog';
import { nameOf } from '../space/description';
import { applyMatrix, diagonal, inverse, type Matrix3, multiply, REC709, rgbToXyz } from '../space/primaries';
import type { Transform } from './types';

export interface SrgbOptions extends OutputOptions {
  /**
   * How float values are clamped: not at all, at 0 (`'black'`), or to 0–1 (`'both'`). Where they are not clamped, the
   * curve is extended. The default is `'black'` for decoding, which keeps highlights above white, and `'both'` for
   * encoding.
   */
  clamp?: 'none' | 'black' | 'both';
}

export interface GrayOptions extends OutputOptions {
  /**
   * The luma weights for R, G and B. `'bt709'` (the default) is 0.2126, 0.7152 and 0.0722. `'bt601'` is 0.299, 0.587
   * and 0.114.
   */
  weights?: 'bt709' | 'bt601';
}

export const LUMA_WEIGHTS = { bt709: [0.2126, 0.7152, 0.0722], bt601: [0.299, 0.587, 0.114] } as const;

const SRGB_TO_XYZ = rgbToXyz(REC709);
/** Converts linear sRGB to XYZ relative to the D65 white, so that greys have no a* or b*. */
export const SRGB_TO_RELATIVE_XYZ: Matrix3 = multiply(
  inverse(diagonal(applyMatrix(SRGB_TO_XYZ, [1, 1, 1]))),
  SRGB_TO_XYZ,
);

async function applyCurve(
  job: 'srgbToLinear' | 'linearToSrgb',
  input: ImageInput,
  options: SrgbOptions,
): Promise<Image> {
  beginTask(options);
  const image = checkImage('image', input);
  const clamp = checkChoice('clamp', options.clamp ?? (job === 'srgbToLinear' ? 'black' : 'both'), [
    'none',
    'black',
    'both',
  ]);
  const out = prepareOutput(image, options);
  await runJob(job, { image, out, clamp }, options);
  const { primaries, transfer } = describeName(image.colorSpace)?.colorimetry ?? {};
  const [before, after] = job === 'srgbToLinear' ? (['srgb', 'linear'] as const) : (['linear', 'srgb'] as const);
  const space = primaries && transfer === before ? describeColorimetry({ primaries, transfer: after }) : undefined;
  return withColorOf({ channels: out.channels, colorSpace: nameOf(space) }, out);
}

/**
 * Decodes an sRGB image to linear light. Alpha is copied. Eight bits are too few for linear shadows, so set `depth`.
 *
 * @see IEC 61966-2-1.
 * @example
 * const linear = await srgbToLinear(photo, { depth: 'float32' });
 */
export function srgbToLinear(image: ImageInput, options: SrgbOptions = {}): Promise<Image> {
  return applyCurve('srgbToLinear', image, options);
}

/**
 * Encodes a linear image with the sRGB curve. Alpha is copied.
 *
 * @example
 * const preview = await linearToSrgb(linear, { depth: 'uint8' });
 * await writeImage('result.png', await linearToSrgb(linear, { depth: 'uint16' }));
 */
export function linearToSrgb(image: ImageInput, options: SrgbOptions = {}): Promise<Image> {
  return applyCurve('linearToSrgb', image, options);
}

/**
 * Converts an sRGB image to CIELAB with a D65 white point. A grey image becomes three channels, and alpha is copied.
 *
 * A float result holds L* (0 to 100), a* and b* directly. An 8-bit result holds 2.55 × L*, a* + 128 and b* + 128, and a
 * 16-bit result holds 257 times those. A round trip through 8 bits loses colours, so set `depth: 'float32'` to work in
 * Lab.
 */
export async function toLab(image: ImageInput, options: OutputOptions = {}): Promise<Image> {
  beginTask(options);
  const source = checkImage('image', image);
  const out = prepareOutput(source, options, { channels: hasAlpha(source) ? 4 : 3 });
  await runJob('toLab', { image: source, out, matrix: SRGB_TO_RELATIVE_XYZ }, options);
  return out;
}

/**
 * Converts a CIELAB image, stored as by {@link toLab}, to sRGB. In a float result, colours outside sRGB are not
 * clipped.
 */
export async function fromLab(image: ImageInput, options: OutputOptions = {}): Promise<Image> {
  beginTask(options);
  const source = checkImage('image', image);
  if (isGray(source))
    throw createError('ERR_IMAGE_CHANNELS', `a Lab image has 3 channels, or 4 with alpha, got ${source.channels}`);
  const out = prepareOutput(source, options);
  await runJob('fromLab', { image: source, out, matrix: inverse(SRGB_TO_RELATIVE_XYZ) }, options);
  return out;
}

/**
 * Converts an image to greyscale, as a weighted sum of its encoded R, G and B. The result has one channel, or two with
 * alpha.
 */
export async function toGray(image: ImageInput, options: GrayOptions = {}): Promise<Image> {
  beginTask(options);
  const source = checkImage('image', image);
  const [red, , blue] = LUMA_WEIGHTS[checkChoice('weights', options.weights ?? 'bt709', ['bt709', 'bt601'])];
  const out = prepareOutput(source, options, { channels: hasAlpha(source) ? 2 : 1 });
  await runJob('toGray', { image: source, out, red, blue }, options);
  return out;
}

/** Returns the sRGB curve as a transform. The forward direction decodes. */
export function srgbCurve(direction: 'forward' | 'inverse'): Transform {
  return { type: 'exponentWithLinear', gamma: 2.4, offset: 0.055, direction };
}
