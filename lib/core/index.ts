export type { AccessOptions } from './access';
export { convertImage, type ConvertOptions, type DitherOptions } from './convert';
export { type ErrorCode, isTristimError, type TristimError } from './errors';
export type { WriteOptions } from './files';
export type { Channels, Color, Depth, Image, ImageInput, Samples } from './image';
export type { Mask, Rect } from './mask';
export type { OutputOptions } from './output';
export { runtimeInfo, type RuntimeInfo, setThreads } from './runtime';
export type { TaskOptions, WarningOptions } from './task';
