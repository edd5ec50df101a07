// Templates for the PQ and HLG curves and for tone mapping, which follow the engine's kernels.
import type { ToneMapPart } from '../../typings/shader';
import { float } from './dialect';

// The constants of SMPTE ST 2084.
const M1 = 2610 / 16384;
const M2 = 2523 / 32;
const C1 = 3424 / 4096;
const C2 = 2413 / 128;
const C3 = 2392 / 128;
const WHITE_NITS = 203;

// PQ raises a ratio that is close to 1 to the 79th power, which would magnify a GPU's rounding as much. So both
// directions use a Taylor series of the ratio's distance from 1. A light of 1 is 100 nits.
const ENCODE_PQ = `
float $encode(float light) {
  float y = light > 0.0 ? pow(min(light, 1e30) * 0.01, ${float(M1)}) : 0.0;
  float z = (y * ${float(1 - C1)} - ${float(1 - C1)}) / (y * ${float(C2 + C3)} + ${float(C1 + 1)});
  float series = ((z * z / 7.0 + 0.2) * z * z + 1.0 / 3.0) * z * z + 1.0;
  return exp(series * z * ${float(2 * M2)});
}
`;
const DECODE_PQ = `
float $decode(float signal) {
  float t = log(clamp(signal, 1e-7, 1.9)) / ${float(M2)};
  float offset = t * ((((t / 120.0 + 1.0 / 24.0) * t + 1.0 / 6.0) * t + 0.5) * t + 1.0);
  float y = (offset + ${float(1 - C1)}) / (${float(C2 - C3)} - offset * ${float(C3)});
  return y > 0.0 ? 100.0 * pow(y, ${float(1 / M1)}) : 0.0;
}
`;

// The OETF of ITU-R BT.2100, scaled so that a signal of 1 is a light of 3.
const ENCODE_HLG = `
float $encode(float light) {
  return light < 0.25 ? sqrt(light) : 0.17883277 * log(4.0 * light - 0.28466892) + 0.55991073;
}
`;
const DECODE_HLG = `
float $decode(float signal) {
  return signal < 0.5 ? signal * signal : (exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 4.0;
}
`;

const CURVES = { pq: { encode: ENCODE_PQ, decode: DECODE_PQ }, hlg: { encode: ENCODE_HLG, decode: DECODE_HLG } };

export function curveTemplate(curve: keyof typeof CURVES, inverse: boolean): string {
  const direction = inverse ? 'decode' : 'encode';
  return `${CURVES[curve][direction]}
float $mirrored(float x) {
  return (x < 0.0 ? -1.0 : 1.0) * $${direction}(abs(x));
}

vec4 $(vec4 color) {
  return vec4($mirrored(color.r), $mirrored(color.g), $mirrored(color.b), color.a);
}`;
}

function pqOfNits(nits: number): number {
  const power = (nits / 10000) ** M1;
  return ((C1 + C2 * power) / (1 + C3 * power)) ** M2;
}

/** The EETF of ITU-R BT.2390, on the largest channel. With the knee placed as it is, the spline is a pure cube. */
function rollOff({ peak: peakNits, targetPeak: targetNits }: ToneMapPart): string {
  if (peakNits <= targetNits * (1 + 1e-5)) return '';
  const [peak, target] = [pqOfNits(peakNits), pqOfNits(targetNits)];
  const knee = 1.5 * target - 0.5 * peak;
  return `
  float largest = max(rgb.r, max(rgb.g, rgb.b));
  float rest = max(${float(peak)} - $encode(largest * ${float(WHITE_NITS / 100)}), 0.0) / ${float(peak - knee)};
  if (rest < 1.0) {
    float rolled = $decode(${float(target)} - ${float(target - knee)} * rest * rest * rest);
    rgb = rgb / largest * min(rolled * ${float(100 / WHITE_NITS)}, ${float(targetNits / WHITE_NITS)});
  }`;
}

/** A colour outside the gamut first moves straight towards the grey of its own luminance. */
export function toneMapTemplate(part: ToneMapPart): string {
  return `${ENCODE_PQ}${DECODE_PQ}
float $finite(float x) {
  return isnan(x) ? 0.0 : clamp(x, -1e30, 1e30);
}

vec4 $(vec4 color) {
  vec3 rgb = vec3($finite(color.r), $finite(color.g), $finite(color.b));
  float least = min(rgb.r, min(rgb.g, rgb.b));
  if (least < 0.0) {
    float luminance = max(dot(rgb, vec3(0.2126, 0.7152, 0.0722)), 0.0);
    rgb = (rgb - least) * (luminance / (luminance - least));
  }${rollOff(part)}
  return vec4(rgb, color.a);
}`;
}
