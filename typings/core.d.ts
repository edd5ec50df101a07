export interface NativeImage {
  data: Uint8Array | Uint8ClampedArray | Uint16Array | Float32Array;
  width: number;
  height: number;
  channels: number;
}

/** A native object, freed when the garbage collector drops it. */
export interface Handle<Kind extends string> {
  readonly kind: Kind;
}

export interface CoreJobs {
  convertImage(args: { image: NativeImage; out: NativeImage; dither?: boolean }): undefined;
}

export interface CoreCalls {
  runtimeInfo(args: object): { simd: string; simdChoices: string[]; threads: number; versions: Record<string, string> };
  setThreads(args: { threads: number }): undefined;
  setPriority(args: { low: boolean }): undefined;
  capSimd(args: { name: string }): undefined;
}
