// The commands as functions that work on files. There is one for each command that is more than a single library call.
export { analyzeImage, type AnalyzeOptions } from './analyze';
export { animateFiles, type AnimateFilesOptions } from './animate';
export { exportBarcode, type ExportBarcodeOptions } from './barcode';
export { type ChartReport, measureChart, type MeasureChartOptions } from './chart';
export { compareFiles, type CompareFilesOptions, type FileScores } from './compare';
export { gridVideos, type GridVideosOptions } from './grid';
export { groupByLighting, type GroupByLightingOptions } from './group';
export { describeFiles, type DescribeFilesOptions } from './info';
export type * from './info-types';
export { checkInstallation, type InstallationCheck } from './installation';
export type { Analysis, ColorPair, NamedColor } from './measure';
export { extractTheme, measurePalette, type MeasurePaletteOptions, type ThemeOptions } from './palette';
export { type Segmentation, segmentFile, type SegmentFileOptions } from './segment';
