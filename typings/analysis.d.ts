import type { NativeImage } from './core';

export interface NativeSelection {
  image: NativeImage;
  mask?: object;
  invert?: boolean;
}

/** A colour as R, G and B on the image's scale, and the number of pixels that it represents. */
export interface CountedColor {
  color: number[];
  count: number;
}

interface NativeExtreme {
  color: number[];
  brightness: number;
  x: number;
  y: number;
}

export interface AnalysisJobs {
  meanColor(args: NativeSelection): CountedColor;
  medianColor(args: NativeSelection): CountedColor;
  dominantColor(args: NativeSelection): CountedColor;
  modeColor(args: NativeSelection & { binSize: number }): { color: number[]; counts: number[] };
  histogram(args: NativeSelection & { bins: number }): Uint32Array;
  findExtremes(
    args: NativeSelection & { blurSize: number },
  ): { brightest: NativeExtreme; darkest: NativeExtreme } | undefined;
  /** `out` must be zeroed. */
  findBrightSpots(
    args: NativeSelection & { clusters: number; blurSize: number; amount: number; seed: number; out: Uint8Array },
  ): (CountedColor & { x: number; y: number })[];
  findLetterbox(
    args: NativeSelection & { threshold: number },
  ): { x: number; y: number; width: number; height: number } | undefined;
  /** Returns the count for each row. */
  countSelected(args: NativeSelection): Uint32Array;
  /** Fills `out` with a sample, or without a mode with every selected pixel. */
  takePixels(args: NativeSelection & { out: NativeImage; mode?: string; seed?: number }): undefined;

  kmeans(
    args: NativeSelection & {
      clusters: number;
      maxIterations: number;
      epsilon: number;
      attempts: number;
      seed: number;
    },
  ): CountedColor[];
  extractPalette(args: NativeSelection & { colors: number; space: string }): CountedColor[];
  /** Returns only the roles that some colour fills. */
  extractTheme(args: NativeSelection): Partial<Record<string, { color: number[]; share: number }>>;
  quantize(args: { image: NativeImage; palette: Float32Array; dither: boolean; out: NativeImage }): undefined;

  /** Returns the number of regions. */
  watershed(args: {
    image: NativeImage;
    labels: Int32Array;
    minSegmentSize: number;
    baseRatio: number;
    denoiseRadius: number;
    gradientRadius: number;
    markerRadius: number;
    adaptive: boolean;
  }): number;
  grabCut(
    args: NativeSelection & { iterations: number; fullResolution: boolean; seed: number; out: Uint8Array },
  ): undefined;
  /** Returns rows of label, pixel count, mean R, G and B, and brightest R, G and B. */
  regionColors(args: NativeSelection & { labels: Int32Array }): Float64Array;
  /** Returns rows of a, b, length and weight. */
  regionGraph(args: { image: NativeImage; labels: Int32Array }): { count: number; rows: Float64Array };
  /** Returns rows of label and pixel count. */
  countLabels(args: { labels: Int32Array }): Float64Array;
  regionMask(args: { labels: Int32Array; label: number; out: Uint8Array }): undefined;

  /** `colors` holds R, G and B for each label. */
  paintRegions(args: { labels: Int32Array; colors: Uint8Array; out: NativeImage }): undefined;
  /** Changes `image` itself. */
  clearUnselected(args: NativeSelection): undefined;
  shrinkImage(args: { image: NativeImage; out: NativeImage }): undefined;
}
