import { checkImage, type Image, type ImageInput } from '../../core/image';
import { type OutputOptions, prepareOutput } from '../../core/output';
import type { WarningOptions } from '../../core/task';
import { SRGB } from '../../space/catalog';
import { describeFrame, FrameColors } from '../frame-color';
import { beginSimTask } from '../options';
import {
  type ColorizerKind,
  COLORIZERS,
  type DepthSettings,
  type FlowSettings,
  type SegmentationSettings,
  type Settings,
} from './painters';

async function colorize(
  kind: ColorizerKind,
  image: ImageInput,
  options: Settings & OutputOptions & WarningOptions,
): Promise<Image> {
  const { keys, prepare } = COLORIZERS[kind];
  beginSimTask(options, [...keys, 'out', 'depth']);
  const source = checkImage('image', image);
  const { channels, paint } = await prepare(() => [source], options);
  const out = prepareOutput(source, options, { channels, depth: 'uint8' });
  if (kind !== 'tonemap') {
    await paint(source, out, options);
    return out;
  }
  await paint(await new FrameColors(options).toLight(await describeFrame(source, 'image', options)), out, options);
  return { ...out, colorSpace: SRGB.name };
}

/**
 * Draws a depth map (the first channel) through a colour map, as 8-bit RGBA. NaN and depths of 1e10 or more are
 * background, and become transparent black. Integer samples are used without scaling.
 *
 * @example
 * const picture = await colorizeDepth(await readImage('depth.exr'), { cmap: 'viridis' });
 */
export function colorizeDepth(image: ImageInput, options: DepthSettings & OutputOptions = {}): Promise<Image> {
  return colorize('depth', image, options);
}

/**
 * Draws optical flow as 8-bit RGB, with direction as hue (+x is cyan, −x is red) and length as brightness. Read a
 * four-channel EXR with `alpha: 'keep'`.
 */
export function colorizeFlow(image: ImageInput, options: FlowSettings & OutputOptions = {}): Promise<Image> {
  return colorize('flow', image, options);
}

/** Draws surface normals as 8-bit RGB, using `n / 2 + 0.5`. */
export function colorizeNormals(image: ImageInput, options: OutputOptions = {}): Promise<Image> {
  return colorize('normals', image, options);
}

/** Draws the IDs in the first channel as 8-bit RGB. Values are rounded, 0 is black, and every other ID gets a hue. */
export function colorizeSegmentation(
  image: ImageInput,
  options: SegmentationSettings & OutputOptions = {},
): Promise<Image> {
  return colorize('segmentation', image, options);
}

/**
 * Clips linear light to 0–1 and encodes it as 8-bit sRGB. Alpha is copied. An image whose `colorSpace` is not linear
 * Rec.709, such as ACEScg, is converted first.
 */
export function tonemap(image: ImageInput, options: OutputOptions & WarningOptions = {}): Promise<Image> {
  return colorize('tonemap', image, options);
}
