export {
  adjacencyMatrix,
  edgeContrast,
  type RegionColors,
  regionContrast,
  type RegionContrastOptions,
  segmentContrast,
} from './contrast';
export { type PaletteCssOptions, paletteToCss } from './css';
export { grabCut, type GrabCutOptions } from './grabcut';
export {
  type BrightSpot,
  type BrightSpots,
  type BrightSpotsOptions,
  type Extreme,
  type ExtremesOptions,
  findBrightSpots,
  findExtremes,
} from './highlights';
export { type Labels, labelShares, regionMask } from './labels';
export { findLetterbox, type LetterboxOptions } from './letterbox';
export { extractPalette, kmeans, type KmeansOptions, type PaletteOptions, type Swatch } from './palette';
export { quantize, type QuantizeOptions } from './quantize';
export { type RegionColor, regionColors, type RegionEdge, type RegionGraph, regionGraph } from './regions';
export { samplePixels, type SamplePixelsOptions, selectPixels, type SelectPixelsOptions } from './sampling';
export type { StatisticOptions } from './selection';
export {
  dominantColor,
  histogram,
  type HistogramOptions,
  meanColor,
  medianColor,
  modeColor,
  type ModeColorOptions,
} from './statistics';
export type { Theme, ThemeSwatch } from './theme';
export { watershed, type WatershedOptions } from './watershed';
