import type { Handle, NativeImage } from './core';

/** A raw frame: its planes one after another, then some slack that kernels may read into. */
export interface NativePlanes {
  data: Uint8Array | Uint16Array;
  /** Samples in the planes, without the slack. */
  length: number;
  width: number;
  height: number;
  bits: number;
  model: 'ycbcr' | 'gbr' | 'gray';
  halfWidth: boolean;
  halfHeight: boolean;
  /** Halved rows of chroma belong to the two fields in turn. */
  fieldChroma: boolean;
  limited: boolean;
  hasAlpha: boolean;
  /** Of red and blue in luma. */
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
  /** The sums of R, G and B, or of grey, over a rectangle of the frame as `planesToImage` gives it in 8 bits. */
  sumPlanes(args: { planes: NativePlanes; rect: object; gray: boolean }): number[];
  imageToPlanes(args: { image: NativeImage; planes: NativePlanes; background?: number[] }): undefined;
  transformPlanes(args: { planes: NativePlanes; out: NativePlanes }): undefined;
  /** Bilinear, or with `nearestScale` pixel x reads ⌊x / nearestScale⌋. */
  resizeFrame(args: { image: NativeImage; out: NativeImage; nearestScale?: number }): undefined;
  /** Fills `flow` with the motion both ways, and tells whether the frames lie across a cut. */
  estimateFlow(args: FramePair & { flow: Float32Array }): boolean;
  warpBetween(args: FramePair & { flow: Float32Array; t: number; out: NativeImage }): undefined;
  stackForModel(args: ModelStack): undefined;
  unstackFromModel(args: ModelStack & { out: NativeImage }): undefined;
  convertHalves(args: { floats: Float32Array; halves: Uint16Array; toHalves: boolean }): undefined;
}

export interface VideoCalls {
  widenSocket(args: { descriptor: number; bytes: number }): undefined;
}
