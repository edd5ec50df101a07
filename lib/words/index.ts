// How results are put into words, for the terminal and the report alike. None of it is exported from the package.
export { describeImage, keyColors } from './analysis';
export { countOf, percent, ratioText } from './numbers';
