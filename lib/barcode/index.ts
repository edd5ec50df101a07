export type { Barcode, BarcodeMetric, BarcodeRegion, BarcodeType } from './barcode';
export { type BarcodeScores, compareBarcodes, type CompareBarcodesOptions } from './compare';
export { createBarcode, type CreateBarcodeOptions } from './create';
export { readBarcode, writeBarcode } from './file';
export { renderBarcode, type RenderBarcodeOptions } from './render';
