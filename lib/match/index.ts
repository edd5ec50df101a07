export { fitMatch, type FitMatchOptions, matchColors, type MatchMethod } from './match';
