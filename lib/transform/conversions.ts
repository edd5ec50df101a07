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
   * Which ends of 0–1 floats are held to. Decoding defaults to `'black'`, which keeps highlights above white, and
   * encoding to `'both'`. Past an open end the toe or the power carries on.
   */
  clamp?: 'none' | 'black' | 'both';
}

export interface GrayOptions extends OutputOptions {
  /** `'bt709'` (default) is 0.2126, 0.7152 and 0.0722; `'bt601'` is 0.299, 0.587 and 0.114. */
  weights?: 'bt709' | 'bt601';
}

export const LUMA_WEIGHTS = { bt709: [0.2126, 0.7152, 0.0722], bt601: [0.299, 0.587, 0.114] } as const;

const SRGB_TO_XYZ = rgbToXyz(REC709);
/** From linear sRGB to XYZ divided by that of D65, so that greys have no a* or b*. */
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
 * Decodes sRGB to linear light. Alpha is copied. Eight bits are too few for linear shadows, so ask for more.
 *
 * @see IEC 61966-2-1.
 * @example
 * const linear = await srgbToLinear(photo, { depth: 'float32' });
 */
export function srgbToLinear(image: ImageInput, options: SrgbOptions = {}): Promise<Image> {
  return applyCurve('srgbToLinear', image, options);
}

/**
 * Encodes linear light as sRGB. Alpha is copied.
 *
 * @example
 * const preview = await linearToSrgb(linear, { depth: 'uint8' });
 * await writeImage('result.png', await linearToSrgb(linear, { depth: 'uint16' }));
 */
export function linearToSrgb(image: ImageInput, options: SrgbOptions = {}): Promise<Image> {
  return applyCurve('linearToSrgb', image, options);
}

/**
 * From encoded sRGB to CIELAB under D65. Grey becomes three channels, and alpha is copied.
 *
 * Floats hold L* (0 to 100), a* and b* themselves. Bytes hold 2.55 L*, a* + 128 and b* + 128, and 16 bits hold 257 times
 * that. A round trip through bytes loses colours, so ask for `depth: 'float32'` to work in Lab.
 */
export async function toLab(image: ImageInput, options: OutputOptions = {}): Promise<Image> {
  beginTask(options);
  const source = checkImage('image', image);
  const out = prepareOutput(source, options, { channels: hasAlpha(source) ? 4 : 3 });
  await runJob('toLab', { image: source, out, matrix: SRGB_TO_RELATIVE_XYZ }, options);
  return out;
}

/** The inverse of {@link toLab}. In floats, colours outside sRGB are not clipped. */
export async function fromLab(image: ImageInput, options: OutputOptions = {}): Promise<Image> {
  beginTask(options);
  const source = checkImage('image', image);
  if (isGray(source))
    throw createError('ERR_IMAGE_CHANNELS', `a Lab image has 3 channels, or 4 with alpha, got ${source.channels}`);
  const out = prepareOutput(source, options);
  await runJob('fromLab', { image: source, out, matrix: inverse(SRGB_TO_RELATIVE_XYZ) }, options);
  return out;
}

/** A weighted sum of R, G and B as they are encoded: one channel, or two with alpha. */
export async function toGray(image: ImageInput, options: GrayOptions = {}): Promise<Image> {
  beginTask(options);
  const source = checkImage('image', image);
  const [red, , blue] = LUMA_WEIGHTS[checkChoice('weights', options.weights ?? 'bt709', ['bt709', 'bt601'])];
  const out = prepareOutput(source, options, { channels: hasAlpha(source) ? 2 : 1 });
  await runJob('toGray', { image: source, out, red, blue }, options);
  return out;
}

/** The sRGB curve as a transform. Forward decodes. */
export function srgbCurve(direction: 'forward' | 'inverse'): Transform {
  return { type: 'exponentWithLinear', gamma: 2.4, offset: 0.055, direction };
}
