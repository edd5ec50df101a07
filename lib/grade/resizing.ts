// A grade resizes a picture first, so that the filter works on the input's own linear light.
import { badArgument } from '../core/check';
import { checkPixelLimit, createUnclearedImage, type Image } from '../core/image';
import { warn } from '../core/task';
import { pixelAspectOfDpx } from '../io/dpx/header';
import { valueOf } from '../io/exr-header';
import type { OpenedImage } from '../io/probe';
import { SRGB } from '../space/catalog';
import { isHdr } from '../space/description';
import type { TransformOptions } from '../transform';
import { checkResizable, type Filtering, fittedSize, resample, type Size } from '../transform/resize';
import { hasFormula, toOwnLight } from '../transform/spaces/formulas';
import { identifySpace } from '../transform/spaces/identify';
import type { Source } from './input-space';
import type { PictureOptions } from './options';
import type { Recipe } from './recipe';
import type { Steps } from './step-types';
import type { Workspace } from './workspace';

/** The size to scale to, and how to convert the decoded values to linear light. */
export interface Resizing extends Size, Omit<Filtering, 'alpha'> {}

/** A picture's stored size, and its pixel aspect ratio (width over height). */
export interface Geometry extends Size {
  pixelAspect: number;
}

/** How the output treats non-square pixels. A film is always stretched, and a picture only when it is resized. */
export type AspectRule = 'kept' | 'appliedOnResize' | 'applied';

export function parseSize(text: unknown): Partial<Size> {
  const [, width, height] = (typeof text === 'string' && /^([1-9]\d{0,5})?[x×]([1-9]\d{0,5})?$/i.exec(text)) || [];
  if ((width ?? height) === undefined)
    throw badArgument('ERR_INVALID_VALUE', 'resize', 'a size such as "1920x1080", "1920x" or "x1080"', text);
  return {
    width: width === undefined ? undefined : Number(width),
    height: height === undefined ? undefined : Number(height),
  };
}

export function geometryOf({ info: { width, height }, exr, dpxHeader }: OpenedImage): Geometry {
  const stated = dpxHeader
    ? pixelAspectOfDpx(dpxHeader)
    : exr && valueOf(exr.parts[exr.layer.part]!.attributes, 'pixelAspectRatio', 'float')?.readFloatLE();
  return { width, height, pixelAspect: stated !== undefined && stated >= 0.01 && stated <= 100 ? stated : 1 };
}

async function filteringFor(
  { color }: Source,
  { input, development }: Steps,
  recipe: Recipe,
): Promise<Omit<Filtering, 'alpha'>> {
  const asSrgb = { toLight: toOwnLight(SRGB), hasHighlights: false };
  const asStored = { toLight: [], hasHighlights: true };
  if (development.icc === 'convert') return asSrgb;
  if (input.basis === 'assumed') return color.holdsLight ? asStored : asSrgb;
  const space =
    input.description ?? (await identifySpace(await recipe.config(), input.name!, 'input', recipe.surroundings));
  if (space?.isData) return asStored;
  if (space && hasFormula(space))
    return {
      toLight: toOwnLight(space),
      hasHighlights: isHdr(space) || space.builtin !== undefined || space.colorimetry?.transfer === 'linear',
    };
  const config = input.name === undefined ? undefined : await recipe.config();
  if (!config?.findColorSpace('scene_linear') || !config.findColorSpace(input.name!))
    return color.holdsLight ? asStored : asSrgb;
  return { toLight: [{ type: 'colorSpace', src: input.name!, dst: 'scene_linear' }], hasHighlights: true };
}

/** Returns undefined if the picture stays the size that it is. */
export async function planResizing(
  { source, steps }: { source: Source; steps: Steps },
  geometry: Geometry,
  aspect: AspectRule,
  { resize }: Pick<PictureOptions, 'resize'>,
  recipe: Recipe,
): Promise<Resizing | undefined> {
  const { width, height, pixelAspect } = geometry;
  const isStretched = aspect === 'applied' || (aspect === 'appliedOnResize' && resize !== undefined);
  if (aspect !== 'kept' && !isStretched && Math.abs(pixelAspect - 1) > 1e-3) {
    const advice = `--resize ${Math.round(width * pixelAspect)}x stretches it`;
    warn(
      recipe.options,
      `the output cannot hold a pixel aspect of ${Number(pixelAspect.toFixed(3))}, so it will look squeezed; ${advice}`,
    );
  }
  const shown = { width: isStretched ? width * pixelAspect : width, height };
  const size = fittedSize(shown, resize === undefined ? { height } : parseSize(resize));
  if (size.width === width && size.height === height) return undefined;
  checkResizable(geometry, size);
  checkPixelLimit(size.width, size.height);
  return { ...size, ...(await filteringFor(source, steps, recipe)) };
}

/** Resizes to floats, so that nothing is rounded or clipped before the grade. */
export async function resizeToFloats(
  image: Image,
  { width, height, ...filtering }: Resizing,
  alpha: Filtering['alpha'],
  workspace: Workspace | undefined,
  options: TransformOptions,
): Promise<Image> {
  checkPixelLimit(width, height);
  const shape = { width, height, channels: image.channels, depth: 'float32' } as const;
  const out = workspace ? workspace.resized.next(shape) : createUnclearedImage(shape);
  await resample(image, out, { ...filtering, alpha }, { ...options, onProgress: undefined });
  return out;
}
