export { type ChartFit, type ChartName, fitChart, type FitChartOptions } from './cards/chart';
export { type ChartCorners, type DetectedCard, detectCards, type Patch } from './cards/detect';
export {
  type Card,
  type CardMatch,
  type CardPicture,
  type CardType,
  matchCards,
  type MatchCardsOptions,
} from './cards/match';
export { type CdlFit, fitCdl, type FitCdlOptions } from './cdl';
export { type Gaussian, wassersteinDistance } from './gaussian';
export { lightingFeatures } from './lighting/features';
export { fitMatch, matchColors } from './match';
export type { FitMatchOptions, MatchColorsOptions, MatchMethod, MatchSolver } from './options';
