// Formats results as text for the terminal and the report. None of this is exported from the package.
export { describeImage, keyColors } from './analysis';
export { countOf, percent, ratioText } from './numbers';
