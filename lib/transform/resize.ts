import { checkBoolean, checkChoice, checkInteger } from '../core/check';
import { convertImage } from '../core/convert';
import { createError, usageError } from '../core/errors';
import { checkImage, checkPixelLimit, depthOf, type Image, type ImageInput, withColorOf } from '../core/image';
import { runJob } from '../core/job';
import { type OutputOptions, prepareOutput } from '../core/output';
import { beginTask, type TaskOptions } from '../core/task';
import { SRGB } from '../space/catalog';
import { isHdr } from '../space/description';
import { describeImage } from '../space/images';
import { type Program, programFor } from './programs';
import { createRequest, type TransformOptions } from './resolve';
import { hasFormula, invertSteps, toOwnLight } from './spaces/formulas';
import type { Transform } from './types';

export interface ResizeOptions extends OutputOptions {
  /** The result's width in pixels. If you give only `width` or only `height`, the aspect ratio sets the other. */
  width?: number;
  /** The result's height in pixels. */
  height?: number;
  /**
   * `'inside'` (the default) keeps the aspect ratio and fits within the size. `'fill'` stretches to exactly that size.
   */
  fit?: 'inside' | 'fill';
  /**
   * Whether the values are already linear. If false, they are decoded as sRGB for filtering. By default the image's
   * `colorSpace` or `icc` decides. Without those, floats are taken to be linear and integers to be sRGB.
   */
  linear?: boolean;
}

export type Size = Pick<Image, 'width' | 'height'>;

/** Says how an image's values relate to light. */
export interface Filtering {
  /** The steps from the values to linear light. */
  toLight: Transform[];
  alpha: 'straight' | 'keepingGlow' | 'none';
  /** True if highlights may be far brighter than white, so that the filter must not ring. */
  hasHighlights: boolean;
}

const SIDE = { min: 1, max: 2 ** 20 };

/** Returns the size of the result, for a picture that is shown at `shown`. */
export function fittedSize(
  shown: Size,
  { width, height, fit = 'inside' }: Pick<ResizeOptions, 'width' | 'height' | 'fit'>,
): Size {
  checkChoice('fit', fit, ['inside', 'fill']);
  if (width !== undefined) checkInteger('width', width, SIDE);
  if (height !== undefined) checkInteger('height', height, SIDE);
  if (width === undefined && height === undefined) throw usageError('give a width, a height, or both');
  if (fit === 'fill' && width !== undefined && height !== undefined) return { width, height };
  const scale = Math.min((width ?? Infinity) / shown.width, (height ?? Infinity) / shown.height);
  return { width: Math.max(1, Math.round(shown.width * scale)), height: Math.max(1, Math.round(shown.height * scale)) };
}

export function checkResizable(...sizes: Size[]): void {
  for (const { width, height } of sizes) {
    if (Math.max(width, height) > SIDE.max)
      throw createError('ERR_LIMIT', `${width}×${height} is over the limit for resizing, of ${SIDE.max} pixels a side`);
  }
}

/** Resizes `image` into `out`, which must be separate memory. `options` are used to compile `toLight`. */
export async function resample(
  image: Image,
  out: Image,
  { toLight, alpha, hasHighlights }: Filtering,
  options: TransformOptions,
): Promise<void> {
  const compile = async (steps: Transform[]): Promise<Program['handle'] | undefined> =>
    steps.length === 0 ? undefined : (await programFor(await createRequest(steps, options), false, options)).handle;
  const [decode, encode] = [await compile(toLight), await compile(invertSteps(toLight))];
  await runJob('resizeImage', { image, out, decode, encode, alpha, isSharp: !hasHighlights }, options);
}

async function filteringOf(image: Image, linear: boolean | undefined, task: TaskOptions): Promise<Filtering> {
  const { tagged, profile } =
    linear === undefined ? await describeImage(image, task) : { tagged: undefined, profile: undefined };
  if (tagged?.isData) return { toLight: [], alpha: 'none', hasHighlights: true };
  const isFloat = depthOf(image) === 'float32';
  if (tagged && hasFormula(tagged)) {
    const hasHighlights =
      isHdr(tagged) || tagged.builtin !== undefined || (isFloat && tagged.colorimetry?.transfer === 'linear');
    return { toLight: toOwnLight(tagged), alpha: 'straight', hasHighlights };
  }
  if (profile?.curves)
    return { toLight: [{ type: 'lut1d', values: profile.curves }], alpha: 'straight', hasHighlights: false };
  const isLinear = linear ?? (isFloat && !profile);
  return { toLight: isLinear ? [] : toOwnLight(SRGB), alpha: 'straight', hasHighlights: isLinear && isFloat };
}

/**
 * Resizes an image. It filters in linear light and weights colour by alpha, so fine detail keeps its brightness and
 * edges get no fringe. The filter is Mitchell–Netravali. Linear floats, log and HDR get a softer filter that cannot
 * ring around highlights.
 *
 * @example
 * const thumbnail = await resize(photo, { width: 320, height: 320 });
 */
export async function resize(image: ImageInput, options: ResizeOptions): Promise<Image> {
  beginTask(options);
  const source = checkImage('image', image);
  const size = fittedSize(source, options);
  if (options.linear !== undefined) checkBoolean('linear', options.linear);
  if (size.width === source.width && size.height === source.height)
    return convertImage(source, { ...options, channels: undefined, dither: false });
  checkResizable(source, size);
  checkPixelLimit(size.width, size.height);
  const out = prepareOutput(source, options, size);
  const { signal, onProgress } = options;
  const filtering = await filteringOf(source, options.linear, options);
  // A result with the sides swapped has as many pixels, so `out` may share the image's memory.
  await resample(
    out.data.buffer === source.data.buffer ? await convertImage(source, { signal }) : source,
    out,
    filtering,
    { signal, onProgress },
  );
  return withColorOf(source, out);
}
