import type { Handle, NativeImage } from './core';

interface Images {
  image: NativeImage;
  out: NativeImage;
}

export interface ConversionJobs {
  srgbToLinear(args: Images & { clamp: 'none' | 'black' | 'both' }): undefined;
  linearToSrgb(args: Images & { clamp: 'none' | 'black' | 'both' }): undefined;
  /** `matrix` takes linear RGB to XYZ divided by the white's. */
  toLab(args: Images & { matrix: readonly number[] }): undefined;
  fromLab(args: Images & { matrix: readonly number[] }): undefined;
  /** Green has the rest of the weight. */
  toGray(args: Images & { red: number; blue: number }): undefined;
  resizeImage(
    args: Images & { decode?: Handle<'program'>; encode?: Handle<'program'>; alpha: string; isSharp: boolean },
  ): undefined;
  unsharpMask(args: Images & { sigma: number; amount: number }): undefined;
}
