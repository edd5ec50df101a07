import type { Handle, NativeImage } from './core';

/** Some pixels of an image, optionally after a program is applied. */
export interface NativeColors {
  image: NativeImage;
  mask?: object;
  program?: Handle<'program'>;
}

/** The mean and covariance, with white at 1. The covariance is row-major, and divides by N − 1. */
export interface NativeMoments {
  count: number;
  mean: number[];
  covariance: number[];
}

/** The input is scaled so that `low` and `high` become 0 and 1, and looked up in `places`, if any, and then in `values`. */
export interface CurveTable {
  low: number;
  high: number;
  /** True if `places` has an entry for each half float, instead of even steps. */
  halfDomain?: boolean;
  /** Each is a position in `values`. */
  places?: Float32Array;
  values: Float32Array;
}

export interface IdtRound {
  rotation: number[];
  tables: CurveTable[];
}

export type NativeCardType = 'colorchecker24' | 'spydercheckr24' | 'colorchecker8';

export interface NativeCard {
  type: NativeCardType;
  corners: [number, number][];
  /** Colours have white at 1. That of a patch outside the image is NaN. */
  patches: { center: [number, number]; color: number[]; flaw: 'none' | 'outside' | 'clipped' | 'obscured' }[];
  /** False if given corners enclose colours that are not those of the card. */
  isRecognized: boolean;
  /** The value at which the image clips, if it does. */
  clipsAt?: number;
}

interface CardSearch {
  image: NativeImage;
  types: readonly NativeCardType[];
  /** 24 RGB triples for each kind of chart. */
  known: Record<'colorchecker24' | 'spydercheckr24', number[]>;
}

/** The steps are described in native/match/cards/correction.h. */
export interface Correction extends Record<'lift' | 'power' | 'gain' | 'flare' | 'matrix', number[]> {
  saturation: number;
  /**
   * For an image that clips, this holds every step but the saturation: a 1D LUT from `low` to `high`, and a 3D LUT that
   * gives linear light.
   */
  tables?: { low: number; high: number; curves: Float32Array; nodes: Float32Array };
  /** What each pair's colour becomes at a strength of 1. */
  atFullStrength: number[][];
  /** What each becomes under a correction that is fitted to the others. */
  leftOut: number[][];
}

interface Application {
  program: Handle<'program'>;
  image: NativeImage;
  out: NativeImage;
}

interface NativeGaussian {
  mean: number[];
  covariance: number[];
}

export interface MatchJobs {
  measureMoments(args: NativeColors): NativeMoments;
  /** Measures the positions that are selected in both images. `cross` has a row for each channel of the reference. */
  measurePairs(args: { source: NativeColors; reference: NativeColors }): {
    source: NativeMoments;
    reference: NativeMoments;
    cross: number[];
  };
  /** Returns up to `count` finite RGB triples from across the image. */
  drawColors(args: { image: NativeImage; mask?: object; count: number; seed: number }): Float32Array;
  /**
   * Fits quantile mapping, or histogram matching if `knots` is absent. The program runs the tables if there are any.
   */
  fitCurves(args: {
    source: NativeColors;
    reference: NativeColors;
    knots?: number;
    /** If this is set, the values are Lab. L is left unchanged, and this is the a and b of a grey. */
    neutral?: number;
    gray: boolean;
    strength: number;
    slopeBeyond: number;
    tabulate: boolean;
  }): { program: Handle<'program'>; tables: CurveTable[] };
  fitIdt(args: { source: Float32Array; reference: Float32Array; strength: number; seed: number }): IdtRound[];
  /** Both arrays hold RGB triples. With `clips`, only differences between 0 and 1 count. */
  findNearestCdl(args: { colors: Float32Array; wanted: Float32Array; clips: boolean }): {
    slope: number[];
    offset: number[];
    power: number[];
    saturation: number;
    error: { max: number; mean: number };
  };
  /** Returns the values of a 3D LUT. Both arrays hold RGB triples, and the colours are from 0 to 1. */
  fitSmoothLut(args: { colors: Float32Array; wanted: Float32Array }): Float32Array;
  applyOnce(args: Application): undefined;
  applyWithRegrain(args: Application): undefined;
  wassersteinDistance(args: { a: NativeGaussian; b: NativeGaussian; dimensions: number }): number;

  /** Returns the cards, largest first. */
  detectCards(args: CardSearch): NativeCard[];
  /** Takes the corners, as x and y in turn, from any start and in either direction. */
  readCard(args: CardSearch & { corners: number[] }): NativeCard;
  /** Colours are encoded sRGB. */
  fitCorrection(args: {
    pairs: { seen: number[]; wanted: number[] }[];
    clipsAt?: number;
    strength: number;
  }): Correction;
  drawCard(args: {
    image: NativeImage;
    type: NativeCardType;
    corners: number[];
    marks: { color: readonly number[]; label: string; isCrossedOut: boolean }[];
    out: NativeImage;
  }): undefined;
  /** `without` lists the patches to leave out. */
  fillCard(args: { type: NativeCardType; corners: number[]; without: number[]; out: NativeImage }): undefined;
  hardenMask(args: { image: NativeImage; out: NativeImage }): undefined;

  /** Returns a group number for each row. */
  groupRows(
    args: { features: Float32Array; dimensions: number } & (
      { count: number } | { radius: number } | { leastDeviation: number }
    ),
  ): Int32Array;
}

export interface MatchCalls {
  chainPrograms(args: { first: Handle<'program'>; second: Handle<'program'> }): Handle<'program'>;
  /** Moves each colour `strength` of the way to where the program takes it. */
  blendProgram(args: { program: Handle<'program'>; strength: number }): Handle<'program'>;
  solveMkl(args: { source: number[]; reference: number[] }): number[];
  solveMvgd(args: { source: number[]; cross: number[] }): number[];
}
