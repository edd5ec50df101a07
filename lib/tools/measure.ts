import {
  dominantColor,
  edgeContrast,
  type Extreme,
  extractPalette,
  findExtremes,
  findLetterbox,
  histogram,
  type Labels,
  meanColor,
  medianColor,
  type PaletteOptions,
  type RegionColor,
  regionColors,
  type RegionEdge,
  regionGraph,
  selectPixels,
  type Swatch,
  watershed,
} from '../analysis';
import { hexOf } from '../analysis/palette';
import { thumbnail } from '../analysis/pictures';
import { type Theme, themeOf } from '../analysis/theme';
import { contrastRatio, type WcagLevel, wcagLevel } from '../color';
import { createError } from '../core/errors';
import { type Color, type Depth, depthOf, hasAlpha, type Image } from '../core/image';
import type { Rect } from '../core/mask';
import type { TaskOptions } from '../core/task';
import { clipToGamut } from './pictures';

/** The watershed's radii are in pixels, so scaling every picture to one size gives regions of similar detail. */
const PREVIEW_SIDE = 960;
const MOST_PAIRED = 32;

/** A colour on its image's scale, and the nearest `#rrggbb`. */
export interface NamedColor {
  color: Color;
  hex: string;
}

/**
 * Two colours of a palette as `#rrggbb`, with their WCAG contrast ratio and the levels that it meets for normal and
 * large text.
 */
export interface ColorPair {
  dark: string;
  light: string;
  ratio: number;
  level: WcagLevel;
  largeLevel: WcagLevel;
}

/**
 * The result of `analyzeImage`. Colours are sRGB on the image's scale, except those of regions, which are always 8-bit.
 */
export interface Analysis {
  /** The picture's path, if it was read from one. */
  file?: string;
  width: number;
  height: number;
  channels: number;
  depth: Depth;
  theme: Theme;
  mean: NamedColor;
  median: NamedColor;
  dominant: NamedColor;
  brightest: NamedColor & Extreme;
  darkest: NamedColor & Extreme;
  letterbox: Rect;
  palette: Swatch[];
  /** Pairs of palette colours, with the highest contrast first. */
  pairs: ColorPair[];
  /** A histogram of 256 bins for each channel. Only alpha's counts transparent pixels. */
  histogram: number[][];
  regions: (RegionColor & { hex: string })[];
  edges: (RegionEdge & { contrast: number })[];
  /** The HTML report, if the `html` option was `true`. */
  html?: string;
}

export interface Measured {
  analysis: Analysis;
  preview: Image;
  /** The preview's regions. */
  labels: Labels;
}

function pairsOf(palette: Swatch[]): ColorPair[] {
  const fromDark = palette.slice(0, MOST_PAIRED).map(({ hex }) => hex);
  fromDark.sort((a, b) => contrastRatio(a, '#000') - contrastRatio(b, '#000'));
  const pairs = fromDark.flatMap((dark, i) =>
    fromDark.slice(i + 1).map((light) => ({
      dark,
      light,
      ratio: contrastRatio(dark, light),
      level: wcagLevel(dark, light),
      largeLevel: wcagLevel(dark, light, { large: true }),
    })),
  );
  return pairs.sort((a, b) => b.ratio - a.ratio);
}

async function histogramsOf(image: Image, task: TaskOptions): Promise<number[][]> {
  const all = await histogram(image, task);
  const visible = hasAlpha(image) ? await histogram(await selectPixels(image, undefined, task), task) : all;
  return Array.from({ length: image.channels }, (_, c) => [
    ...(c === image.channels - 1 ? all : visible).subarray(256 * c, 256 * (c + 1)),
  ]);
}

export async function measure(
  file: string | undefined,
  image: Image,
  settings: Pick<PaletteOptions, 'colors' | 'space'>,
  task: TaskOptions,
): Promise<Measured> {
  const { width, height, channels } = image;
  const depth = depthOf(image);
  const named = (color: Color): NamedColor => ({ color, hex: hexOf(color, depth) });
  const dominant = await dominantColor(image, task);
  if (!dominant) throw createError('ERR_NO_PIXELS', `${file ?? 'the image'} has no visible pixel to analyse`);
  const { brightest, darkest } = await findExtremes(image, task);
  const palette = await extractPalette(await clipToGamut(image, task), { ...settings, ...task });

  const preview = await thumbnail(image, PREVIEW_SIDE, task);
  const labels = await watershed(preview, task);
  const regions = await regionColors(preview, labels, task);
  const graph = await regionGraph(preview, labels, task);
  const contrasts = await edgeContrast(regions, graph, task);

  const analysis: Analysis = {
    ...(file !== undefined && { file }),
    width,
    height,
    channels,
    depth,
    theme: await themeOf(image, task),
    mean: named(await meanColor(image, task)),
    median: named(await medianColor(image, task)),
    dominant: named(dominant),
    brightest: { ...named(brightest.color), ...brightest },
    darkest: { ...named(darkest.color), ...darkest },
    letterbox: await findLetterbox(image, task),
    palette,
    pairs: pairsOf(palette),
    histogram: await histogramsOf(image, task),
    regions: regions.map((region) => ({ ...region, hex: hexOf(region.mean, 'uint8') })),
    edges: graph.edges.map((edge, i) => ({ ...edge, contrast: contrasts[i]! })).filter(({ contrast }) => contrast > 0),
  };
  return { analysis, preview, labels };
}
