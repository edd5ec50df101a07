export { countOf, percent } from '../words';
