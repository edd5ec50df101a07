export { detectFormat, type DetectedFormat } from './detect';
export type { ByteOrder, DpxBits } from './dpx/header';
export type { DpxOptions } from './dpx/write';
export type { Compression, ImageFormat, WritableFormat } from './formats';
export type { LayerKinds } from './layers';
export { type ImageInfo, type ImageSource, probeImage, type ProbeOptions } from './probe';
export { readImage, type ReadImageOptions } from './read';
export { encodeImage, type EncodeOptions, type FileBytes, writeImage, type WriteImageOptions } from './write';
