import { checkBoolean, checkChoice, checkInteger, checkNumber } from '../../core/check';
import { createError } from '../../core/errors';
import { type Channels, type Image, isGray } from '../../core/image';
import { runJob } from '../../core/job';
import type { TaskOptions } from '../../core/task';
import { checkSeed } from '../options';
import { type ColorMap, paletteOf } from './color-maps';
import { findQuantiles, type ImageSet } from './quantiles';

export interface DepthSettings {
  /** The colour map. The default is `'turbo'`. */
  cmap?: ColorMap;
  /** The depth at the start of the colour map. By default it is measured, using `quantile`. */
  vmin?: number;
  /** The depth at the end of the colour map. By default it is measured, using `quantile`. */
  vmax?: number;
  /** The fraction of depths to ignore at each end when measuring the range, from 0 to 0.5. The default is 0.01. */
  quantile?: number;
}

export interface FlowSettings {
  /**
   * Which flow to draw. `'forward'` (the default) uses channels R and G, and `'backward'` uses B and A. In Blender's
   * pass, y is up, R and G are the previous position minus the current one, and B and A are the current minus the next.
   */
  direction?: 'forward' | 'backward';
  /** The flow length, in pixels, that is drawn at full brightness. By default it is measured, using `quantile`. */
  vmax?: number;
  /** The fraction of longest flows to ignore when measuring `vmax`, from 0 to 0.5. The default is 0.01. */
  quantile?: number;
}

export interface SegmentationSettings {
  /** The number of hues, up to 2²⁴. The default is the largest ID. */
  numObjects?: number;
  /** Shuffles the hues, so that neighbouring IDs look different. The default is true. */
  shuffle?: boolean;
  /** The random seed for the shuffle. The default is 1234. */
  seed?: number;
}

/** The scale that was used to draw the frames, whether you gave it or it was measured. */
export interface ColorScale {
  vmin?: number;
  vmax?: number;
  numObjects?: number;
}

/** A colouriser whose scale is settled. */
export interface Painter {
  scale: ColorScale;
  /** The result's channel count. The default is the input's. */
  channels?: Channels;
  paint: (image: Image, out: Image, task: TaskOptions) => Promise<undefined>;
}

const MOST_OBJECTS = 2 ** 24;

export function checkQuantile(name: string, quantile: unknown = 0.01): number {
  return checkNumber(name, quantile, { min: 0, max: 0.5 });
}

async function depthPainter(images: ImageSet, options: DepthSettings & TaskOptions): Promise<Painter> {
  const palette = await paletteOf(options.cmap ?? 'turbo', options);
  const quantile = checkQuantile('quantile', options.quantile);
  let { vmin, vmax } = options;
  if (vmin !== undefined) checkNumber('vmin', vmin);
  if (vmax !== undefined) checkNumber('vmax', vmax, { above: vmin });
  if (vmin === undefined || vmax === undefined) {
    const [low = 0, high = 0] = (await findQuantiles(images, 'depth', [quantile, 1 - quantile], options.signal)) ?? [];
    vmin ??= Math.min(low, vmax ?? low);
    vmax ??= Math.max(high, vmin);
  }
  const scale = { vmin, vmax };
  return {
    scale,
    channels: 4,
    paint: (image, out, task) => runJob('colorizeDepth', { image, out, palette, ...scale }, task),
  };
}

async function flowPainter(images: ImageSet, options: FlowSettings & TaskOptions): Promise<Painter> {
  const direction = checkChoice('direction', options.direction ?? 'forward', ['forward', 'backward'] as const);
  const quantile = checkQuantile('quantile', options.quantile);
  const vmax =
    options.vmax === undefined
      ? ((await findQuantiles(images, direction, [1 - quantile], options.signal))?.[0] ?? 0)
      : checkNumber('vmax', options.vmax, { above: 0 });
  const backward = direction === 'backward';
  const paint: Painter['paint'] = async (image, out, task) => {
    // A single channel means four equal ones, which is how a frame without motion may be stored.
    if (backward && image.channels !== 4 && image.channels !== 1)
      throw createError('ERR_IMAGE_CHANNELS', `backward flow is in the last two of 4 channels, got ${image.channels}`);
    return runJob('colorizeFlow', { image, out, backward, vmax }, task);
  };
  return { scale: { vmax }, channels: 3, paint };
}

function normalsPainter(): Promise<Painter> {
  const paint: Painter['paint'] = async (image, out, task) => {
    if (isGray(image)) throw createError('ERR_IMAGE_CHANNELS', `normals need 3 channels, got ${image.channels}`);
    return runJob('colorizeNormals', { image, out }, task);
  };
  return Promise.resolve({ scale: {}, channels: 3, paint });
}

async function segmentationPainter(images: ImageSet, options: SegmentationSettings & TaskOptions): Promise<Painter> {
  const given = checkSeed(options.seed ?? 1234);
  const seed = checkBoolean('shuffle', options.shuffle ?? true) ? given : undefined;
  const largestId = async (): Promise<number> => {
    const [largest = 1] = (await findQuantiles(images, 'depth', [1], options.signal)) ?? [];
    return Math.min(Math.max(Math.round(largest), 1), MOST_OBJECTS);
  };
  const numObjects = checkInteger('numObjects', options.numObjects ?? (await largestId()), {
    min: 1,
    max: MOST_OBJECTS,
  });
  return {
    scale: { numObjects },
    channels: 3,
    paint: (image, out, task) => runJob('colorizeSegmentation', { image, out, numObjects, seed }, task),
  };
}

function tonemapPainter(): Promise<Painter> {
  return Promise.resolve({ scale: {}, paint: (image, out, task) => runJob('tonemap', { image, out }, task) });
}

export type Settings = DepthSettings & FlowSettings & SegmentationSettings;

interface Colorizer {
  keys: readonly (keyof Settings)[];
  prepare: (images: ImageSet, options: Settings & TaskOptions) => Promise<Painter>;
}

export const COLORIZERS = {
  depth: { keys: ['cmap', 'vmin', 'vmax', 'quantile'], prepare: depthPainter },
  flow: { keys: ['direction', 'vmax', 'quantile'], prepare: flowPainter },
  normals: { keys: [], prepare: normalsPainter },
  segmentation: { keys: ['numObjects', 'shuffle', 'seed'], prepare: segmentationPainter },
  tonemap: { keys: [], prepare: tonemapPainter },
} satisfies Record<string, Colorizer>;

export type ColorizerKind = keyof typeof COLORIZERS;
