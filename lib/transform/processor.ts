import { checkChoice, checkRecord, badArgument } from '../core/check';
import { type ConvertOptions, outputChannels } from '../core/convert';
import {
  type Channels,
  checkImage,
  type Color,
  createImage,
  type Depth,
  DEPTHS,
  type Image,
  type ImageInput,
  WHITE,
  withColorOf,
} from '../core/image';
import { callNative, runJob } from '../core/job';
import { prepareOutput } from '../core/output';
import { beginTask, throwIfAborted, warn } from '../core/task';
import { nameOf } from '../space/description';
import { forgetConfigs } from './config/load';
import { normalizeTransform } from './normalize';
import { forgetPrograms, type Program, programFor } from './programs';
import { createRequest, type Request, type TransformOptions } from './resolve';
import { spaceAfter } from './spaces/carry';
import type { TransformInput } from './types';

export interface ProcessorOptions extends TransformOptions {
  /**
   * How much OpenColorIO may optimise. `'default'` is its usual level, which combines neighbouring 1D LUTs and
   * resamples inverse LUTs. `'lossless'` does neither, and is slow on inverse LUTs.
   */
  optimization?: 'default' | 'lossless';
}

/** A compiled transform. It keeps its LUTs as they were when it was created, and any number of calls may share it. */
export interface Processor {
  /**
   * Applies the transform to an image.
   *
   * Samples are scaled so that white is 1, but are not decoded or premultiplied. Alpha changes only if the transform
   * changes it. A grey image is treated as R = G = B and comes out as luma, unless `channels` asks for colour. A
   * correction keeps `colorSpace` and `icc`. A conversion drops `icc`, and sets `colorSpace` if the new space is known.
   */
  apply(image: ImageInput, options?: ConvertOptions): Promise<Image>;
  /**
   * Applies the transform to one grey, RGB or RGBA colour, without rounding. White is 1, unless `depth` makes it 255 or
   * 65535.
   */
  applyColor(color: ArrayLike<number>, options?: { depth?: Depth }): Color;
}

/** Returns the native program, for code that runs it on something other than an image. */
export async function compileTransform(
  transform: TransformInput,
  options: ProcessorOptions,
): Promise<{ request: Request; program: Program }> {
  const lossless =
    checkChoice('optimization', options.optimization ?? 'default', ['default', 'lossless']) === 'lossless';
  const request = await createRequest(transform, options);
  return { request, program: await programFor(request, lossless, options) };
}

/**
 * Compiles a transform into a processor that can be applied many times. Compiled transforms are cached, and the cache
 * notices edited LUT files.
 *
 * @example
 * const view = await createProcessor({ type: 'display', src: 'ACEScg', display: 'sRGB', view: 'ACES 1.0 SDR' });
 * const preview = await view.apply(render, { depth: 'uint8' });
 */
export async function createProcessor(transform: TransformInput, options: ProcessorOptions = {}): Promise<Processor> {
  beginTask(options);
  const { request, program: compiled } = await compileTransform(transform, options);
  const keepsProfile = !request.converts;
  const { handle: program, warnings } = compiled;
  const after = await spaceAfter(normalizeTransform(transform), request.config, options);
  for (const warning of warnings) warn(options, warning);
  throwIfAborted(options.signal);

  return {
    async apply(image, options = {}) {
      beginTask(options);
      const source = checkImage('image', image);
      const out = prepareOutput(source, options, { channels: outputChannels(source, options) });
      await runJob('applyProgram', { program, image: source, out }, options);
      const colorSpace = after === 'unchanged' ? source.colorSpace : nameOf(after);
      return withColorOf({ channels: source.channels, icc: keepsProfile ? source.icc : undefined, colorSpace }, out);
    },

    applyColor(color, options = {}) {
      const white = WHITE[checkChoice('depth', checkRecord('options', options).depth ?? 'float32', DEPTHS)];
      const values = Array.isArray(color) || ArrayBuffer.isView(color) ? Array.from<unknown>(color) : [];
      if (values.length < 1 || values.length > 4 || !values.every((value) => typeof value === 'number')) {
        throw badArgument('ERR_INVALID_TYPE', 'color', 'a list of 1 to 4 numbers', color);
      }
      const pixel = createImage({ width: 1, height: 1, channels: values.length as Channels, depth: 'float32' });
      pixel.data.set(values.map((value) => value / white));
      callNative('applyToPixel', { program, pixel });
      return Array.from(pixel.data, (value) => value * white);
    },
  };
}

/**
 * Applies a transform, or a list of them, to an image. It is {@link createProcessor} and {@link Processor.apply} in one
 * call.
 *
 * @example
 * const graded = await applyTransform(plate, [{ type: 'cdl', slope: [1.06, 1, 0.93] }, { type: 'file', src: 'show.cube' }]);
 */
export async function applyTransform(
  image: ImageInput,
  transform: TransformInput,
  options: ProcessorOptions & ConvertOptions = {},
): Promise<Image> {
  beginTask(options);
  const source = checkImage('image', image);
  return (await createProcessor(transform, options)).apply(source, options);
}

/** Frees the memory of cached configs, LUTs and colour tables. You never need to call it to get correct results. */
export function clearCaches(): void {
  forgetPrograms();
  forgetConfigs();
  callNative('clearCaches', {});
}
