export {
  type BayerPattern,
  demosaic,
  type DemosaicMethod,
  type DemosaicOptions,
  mosaic,
  type MosaicOptions,
} from './bayer';
export type { ColorMap } from './colorize/color-maps';
export {
  colorizeDataset,
  type ColorizeDatasetOptions,
  type ColorizedDataset,
  type TonemapSettings,
} from './colorize/dataset';
export { colorizeDepth, colorizeFlow, colorizeNormals, colorizeSegmentation, tonemap } from './colorize/images';
export type { DepthSettings, FlowSettings, SegmentationSettings } from './colorize/painters';
export { animateDataset, type AnimateDatasetOptions } from './dataset/animation';
export { convertDataset, type ConvertDatasetOptions } from './dataset/convert';
export {
  type Dataset,
  type DatasetOptions,
  type FrameOrderOptions,
  openDataset,
  type ReadFrameOptions,
} from './dataset/dataset';
export type { FrameRecord, Pose } from './dataset/fields';
export { interpolateDataset, type InterpolateDatasetOptions } from './dataset/interpolate';
export { mergeDatasets, type MergeOptions } from './dataset/merge';
export { exportNerfstudio, type NerfstudioOptions } from './dataset/nerfstudio';
export type { WrittenDataset } from './dataset/output';
export { type PointCloudOptions, toPointCloud } from './dataset/point-cloud';
export { type EventBatch, type Events, readEvents, type ReadEventsOptions } from './emulate/event-file';
export {
  emulateEvents,
  type EventDatasetOptions,
  type EventOptions,
  type FrameEvents,
  type WrittenEvents,
} from './emulate/events';
export { emulateImu, formatImuCsv, type ImuOptions, type ImuSample, type PoseInput } from './emulate/imu';
export { emulateRgb, type RgbDatasetOptions } from './emulate/rgb';
export type { RgbOptions } from './emulate/rgb-camera';
export type { FrameInput } from './emulate/source';
export { emulateSpad, type SpadDatasetOptions, type SpadOptions } from './emulate/spad';
export type { FlowPassOptions, IdPassOptions, JobProgress, PassOptions, RenderOptions } from './render/options';
export { renderAnimation, type RenderResult } from './render/render';
