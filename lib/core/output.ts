import { checkChoice } from './check';
import { createError } from './errors';
import {
  checkImage,
  createUnclearedImage,
  type Depth,
  depthOf,
  DEPTHS,
  type Image,
  type ImageInput,
  type ImageShape,
} from './image';
import type { TaskOptions } from './task';

/** The options of every function that returns an image. */
export interface OutputOptions extends TaskOptions {
  /** An existing image to write the result into. It may be the input itself. After an abort it is partly written. */
  out?: ImageInput;
  /** The result's bit depth. The default is the depth of `out`, or else of the input. */
  depth?: Depth;
}

export function sharesMemory(a: ArrayBufferView, b: ArrayBufferView): boolean {
  return (
    a.buffer === b.buffer && a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength
  );
}

function overlapsPartly({ data: a }: Image, { data: b }: Image): boolean {
  const same = a.byteOffset === b.byteOffset && a.length === b.length && a.BYTES_PER_ELEMENT === b.BYTES_PER_ELEMENT;
  return !same && sharesMemory(a, b);
}

/**
 * Returns the image to write into: the caller's `out` after checking it, or a new one. `shape` says how it differs from
 * the input. It shares all of the input's memory or none. The caller must write every sample.
 */
export function prepareOutput(
  input: Image,
  options: OutputOptions,
  shape: Partial<ImageShape> = {},
  create: (shape: ImageShape) => Image = createUnclearedImage,
): Image {
  const { width = input.width, height = input.height, channels = input.channels } = shape;
  const depth = options.depth === undefined ? undefined : checkChoice('depth', options.depth, DEPTHS);
  if (options.out === undefined)
    return create({ width, height, channels, depth: depth ?? shape.depth ?? depthOf(input) });

  const out = checkImage('out', options.out);
  if (out.width !== width || out.height !== height || out.channels !== channels) {
    const got = `${out.width}×${out.height} with ${out.channels}`;
    throw createError('ERR_IMAGE_SIZE', `out must be ${width}×${height} with ${channels} channels, got ${got}`);
  }
  if (depth !== undefined && depth !== depthOf(out)) {
    throw createError('ERR_INVALID_VALUE', `depth is ${depth} but out is ${depthOf(out)}; leave one of them out`);
  }
  if (out.data.buffer !== options.out.data.buffer) {
    throw createError('ERR_INVALID_VALUE', `out.data must start at a multiple of ${out.data.BYTES_PER_ELEMENT} bytes`);
  }
  if (overlapsPartly(input, out)) {
    throw createError('ERR_INVALID_VALUE', 'out overlaps the input; pass the input itself, or separate memory');
  }
  return { data: out.data, width, height, channels };
}
