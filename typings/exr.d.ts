import type { Handle, NativeImage } from './core';

/** See native/io/exr_rewrite.h. A channel is given by its index in its part, and -1 stands for none. */
export interface NativeLayerEdit {
  program: Handle<'program'>;
  from: number[];
  chromaLayer?: string;
  to: number[];
  isGray: boolean;
  alpha: number;
  alphaPart: number;
  dividesByAlpha: boolean;
  isSampled: boolean;
  graded?: NativeImage;
}

export interface NativePartRewrite {
  source: number;
  header: Uint8Array;
  channels: { origin: number; isExact: boolean }[];
  edits: NativeLayerEdit[];
  isSmall?: boolean;
}

export interface ExrJobs {
  rewriteExr(args: { path?: string; bytes?: Uint8Array; output: string; parts: NativePartRewrite[] }): Float32Array;
}
