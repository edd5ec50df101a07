import type { NativeImage } from './core';

export interface BarcodeJobs {
  /** Folds the samples into columns of `rows`, and stretches them to `out`. */
  drawBarcode(args: { samples: NativeImage; rows: number; out: NativeImage }): undefined;
  barcodeGray(args: { image: NativeImage; out: NativeImage }): undefined;
}
