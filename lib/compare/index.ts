export { alignGlobal, alignLocal, type AlignOptions } from './align';
export {
  crossCorrelation,
  localCrossCorrelation,
  type LocalCrossCorrelationOptions,
  type NrmseOptions,
  nrmseSimilarity,
  type SsimOptions,
  ssimSimilarity,
} from './similarity';
export { brightnessString, hueString, type SymbolOptions } from './strings';
