export { type Adjustment, adjustment } from './adjustment';
export { type BakeResult, bakeTransform } from './bake';
export {
  formatCdl,
  type FormatCdlOptions,
  parseCdl,
  parseCdlCollection,
  type ParseCdlOptions,
  readCdl,
  readCdlCollection,
} from './cdl';
export { chooseCdl } from './choose-cdl';
export type { ColorSpaceInfo, Config } from './config/config';
export { type ConfigOptions, loadConfig, parseConfig, type ParseConfigOptions } from './config/load';
export { type ConfigProblem, validateConfig } from './config/validate';
export { fromLab, type GrayOptions, linearToSrgb, type SrgbOptions, srgbToLinear, toGray, toLab } from './conversions';
export { type ExportOptions, exportTransform } from './export';
export { type LutFormat, lutFormats } from './formats';
export { bakeHaldClut, type HaldClutOptions, type HaldClutResult } from './hald';
export { invert } from './invert';
export { type BuiltMatrix, matrices } from './matrices';
export { parseLut, type ParseLutOptions } from './parse';
export { applyTransform, clearCaches, createProcessor, type Processor, type ProcessorOptions } from './processor';
export { resize, type ResizeOptions } from './resize';
export type { TransformOptions } from './resolve';
export type * from './types';
export { unsharpMask, type UnsharpOptions } from './unsharp';
