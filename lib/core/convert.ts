import { checkBoolean, checkChoice } from './check';
import { CHANNELS, type Channels, checkImage, depthOf, type Image, type ImageInput, withColorOf } from './image';
import { runJob } from './job';
import { type OutputOptions, prepareOutput } from './output';
import { beginTask } from './task';

export interface ConvertOptions extends OutputOptions {
  /**
   * The result's channel count. The default is the input's. Colour becomes grey by BT.709 luma, and added alpha is
   * opaque.
   */
  channels?: Channels;
}

export interface DitherOptions {
  /** Adds fine noise when rounding to 8 bits, to prevent banding in smooth gradients. The default is false. */
  dither?: boolean;
}

export function outputChannels(input: Image, { channels }: ConvertOptions): Channels {
  return checkChoice('channels', channels ?? input.channels, CHANNELS);
}

/**
 * Converts an image to another bit depth or channel count. The colour space does not change. Integer results are
 * rounded and clamped.
 *
 * @example
 * const preview = await convertImage(graded, { depth: 'uint8', channels: 4 });
 */
export async function convertImage(image: ImageInput, options: ConvertOptions & DitherOptions = {}): Promise<Image> {
  beginTask(options);
  const source = checkImage('image', image);
  const out = prepareOutput(source, options, { channels: outputChannels(source, options) });
  const dither = checkBoolean('dither', options.dither ?? false) && depthOf(out) === 'uint8';
  await runJob('convertImage', { image: source, out, dither }, options);
  return withColorOf(source, out);
}
