import type { Handle, NativeImage } from './core';

/** A raw frame: its planes one after another, then some slack that kernels may read into. */
export interface NativePlanes {
  data: Uint8Array | Uint16Array;
  /** The number of samples in the planes, without the slack. */
  length: number;
  width: number;
  height: number;
  bits: number;
  model: 'ycbcr' | 'gbr' | 'gray';
  halfWidth: boolean;
  halfHeight: boolean;
  /** True if subsampled rows of chroma alternate between the two fields. */
  fieldChroma: boolean;
  limited: boolean;
  hasAlpha: boolean;
  /** The weights of red and blue in luma. */
  weights: number[];
  siting: number[];
  /** The pixels go through this as they are read, unclipped. */
  program?: Handle<'program'>;
}

interface FramePair {
  a: NativeImage;
  b: NativeImage;
}

/** Float planes of `width` by `height`, as a RIFE model takes or gives them. */
interface ModelStack extends FramePair {
  t: number;
  width: number;
  height: number;
  stack: Float32Array;
}

export interface VideoJobs {
  planesToImage(args: { planes: NativePlanes; out: NativeImage; x: number; y: number }): undefined;
  /**
   * Returns the sums of R, G and B, or of grey, over a rectangle of the frame as `planesToImage` gives it in 8 bits.
   */
  sumPlanes(args: { planes: NativePlanes; rect: object; gray: boolean }): number[];
  imageToPlanes(args: { image: NativeImage; planes: NativePlanes; background?: number[] }): undefined;
  transformPlanes(args: { planes: NativePlanes; out: NativePlanes }): undefined;
  /** Resizes bilinearly. With `nearestScale`, pixel x instead reads ⌊x / nearestScale⌋. */
  resizeFrame(args: { image: NativeImage; out: NativeImage; nearestScale?: number }): undefined;
  /** Fills `flow` with the motion in both directions, and returns true if there is a cut between the frames. */
  estimateFlow(args: FramePair & { flow: Float32Array }): boolean;
  warpBetween(args: FramePair & { flow: Float32Array; t: number; out: NativeImage }): undefined;
  stackForModel(args: ModelStack): undefined;
  unstackFromModel(args: ModelStack & { out: NativeImage }): undefined;
  convertHalves(args: { floats: Float32Array; halves: Uint16Array; toHalves: boolean }): undefined;
}

export interface VideoCalls {
  widenSocket(args: { descriptor: number; bytes: number }): undefined;
}
