export { fromBase64, toBase64 } from './base64';
export {
  contrastRatio,
  readableTextColor,
  relativeLuminance,
  type WcagLevel,
  wcagLevel,
  type WcagOptions,
} from './contrast';
export { deltaE, type DeltaEOptions } from './difference';
export { type ColorInput, hexToRgb, type Rgb, rgbToHex } from './hex';
export { type Lab, labToRgb, oklabToRgb, rgbToLab, rgbToOklab } from './spaces';
