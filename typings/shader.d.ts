import type { Handle } from './core';

/** A function that OpenColorIO wrote, with the tables that it reads. */
export interface GeneratedPart {
  type: 'generated';
  name: string;
  code: string;
  textures: { name: string; sampler: string; width: number; height: number; channels: 1 | 3; values: Float32Array }[];
}

export interface Lut1dPart {
  type: 'lut1d';
  channels: 1 | 3;
  halfDomain?: boolean;
  hueAdjust?: 'dw3';
  values: Float32Array;
}

export interface Lut3dPart {
  type: 'lut3d';
  size: number;
  interpolation: 'linear' | 'tetrahedral';
  /** Blue changes fastest. */
  values: Float32Array;
}

/** One LUT, and the box of colours that it covers. */
export interface ExtrapolatePart {
  type: 'extrapolate';
  low: number[];
  high: number[];
  body: ShaderPart[];
}

export interface ToneMapPart {
  type: 'toneMap';
  peak: number;
  targetPeak: number;
}

/** The fields of the engine's own `Aces2` structure, whose header explains them. */
export interface Aces2Part {
  type: 'aces2';
  inverse: boolean;
  scene: Record<'toCones' | 'fromCones' | 'toOpponents' | 'fromOpponents', number[]>;
  display: Aces2Part['scene'];
  spans: [start: number, scale: number, offset: number][];
  /** Four intercepts and four slopes for each piece. */
  pieces: Float32Array;
  constants: Record<
    | 'whiteResponse'
    | 'compressedWhite'
    | 'toneGain'
    | 'toneHalfway'
    | 'largestInvertible'
    | 'expansion'
    | 'expansionFloor'
    | 'compression'
    | 'chromaScale'
    | 'peakJ'
    | 'peakA'
    | 'middleJ'
    | 'focusDistance'
    | 'lowerHullExponent',
    number
  >;
}

export type ShaderPart =
  | GeneratedPart
  | Lut1dPart
  | Lut3dPart
  | ExtrapolatePart
  | ToneMapPart
  | Aces2Part
  | { type: 'mix'; amount: number; body: ShaderPart[] }
  | { type: 'pq' | 'hlg'; inverse: boolean };

export interface ShaderJobs {
  /** The parts run in order. Each name that OpenColorIO declares starts with `prefix` and a number. */
  shaderParts(args: { resolved: Handle<'resolved'>; language: string; prefix: string }): ShaderPart[];
}
