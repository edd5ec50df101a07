// The template for the ACES 2.0 output transform. It follows the engine's kernel stage by stage, with the constants and
// the table that the engine works out. The maths is the Academy's. Colours are a lightness J, a colourfulness M and a hue.
import type { Aces2Part } from '../../typings/shader';
import { float, product } from './dialect';

const LIGHTNESS_EXPONENT = 1.13705602;
const CONE_EXPONENT = 0.42;
const CONE_HALFWAY = 27.13;
const TONE_CONTRAST = 1.15;
const TONE_FLARE = 0.04;
const CUSP_SMOOTHING = 0.12;

type Constants = Record<keyof Aces2Part['constants'], string>;

/** Between RGB and the opponent signals: an achromatic one, and two whose length is M. */
function model(from: Aces2Part['scene'], to: Aces2Part['scene']): string {
  return `
float $power(float x, float exponent) {
  return x > 0.0 ? pow(x, exponent) : 0.0;
}

float $compressCone(float response) {
  float raised = $power(abs(response), ${float(CONE_EXPONENT)});
  return sign(response) * raised / (raised + ${float(CONE_HALFWAY)});
}

float $expandCone(float compressed) {
  float size = min(abs(compressed), 0.99);
  return sign(compressed) * $power(size * ${float(CONE_HALFWAY)} / (1.0 - size), ${float(1 / CONE_EXPONENT)});
}

vec3 $opponentsOf(vec3 rgb) {
  vec3 cones = ${product(from.toCones, 'rgb')};
  cones = vec3($compressCone(cones.x), $compressCone(cones.y), $compressCone(cones.z));
  return ${product(from.toOpponents, 'cones')};
}

vec3 $rgbOf(vec3 opponents) {
  vec3 cones = ${product(to.fromOpponents, 'opponents')};
  cones = vec3($expandCone(cones.x), $expandCone(cones.y), $expandCone(cones.z));
  return ${product(to.fromCones, 'cones')};
}

float $lightnessOf(float achromatic) {
  return 100.0 * $power(achromatic, ${float(LIGHTNESS_EXPONENT)});
}

float $achromaticOf(float j) {
  return $power(0.01 * j, ${float(1 / LIGHTNESS_EXPONENT)});
}
`;
}

/**
 * `$gamutAt` returns the J and M of the display's cusp, the exponent of its upper hull, and the M that AP1 reaches.
 * A GPU's own arctangent can be coarse, so this has formula 4.4.49 of Abramowitz and Stegun.
 */
function hues({ spans, pieces }: Aces2Part): string {
  const knots = spans.map(
    ([start, scale, offset]) => `  if (angle >= ${float(start)}) knot = angle * ${float(scale)} + ${float(offset)};`,
  );
  return `
vec4 $gamutAt(vec2 hue) {
  vec2 size = abs(hue);
  float t = min(size.x, size.y) / max(max(size.x, size.y), 1e-30);
  float s = t * t;
  float ratio = (((0.0028662257 * s - 0.0161657367) * s + 0.0429096138) * s - 0.07528964) * s + 0.1065626393;
  ratio = (((ratio * s - 0.1420889944) * s + 0.1999355085) * s - 0.3333314528) * s + 1.0;
  float angle = degrees(ratio * t);
  if (size.x < size.y) angle = 90.0 - angle;
  if (hue.x < 0.0) angle = 180.0 - angle;
  if (hue.y < 0.0) angle = 360.0 - angle;
  float knot = 0.0;
${knots.join('\n')}
  int piece = clamp(int(floor(knot) + floor(angle)), 0, ${pieces.length / 8 - 1});
  return $entry(2 * piece) + $entry(2 * piece + 1) * angle;
}
`;
}

/** Takes one achromatic signal to another. */
function toneScale(k: Constants, inverse: boolean): string {
  const forwards = `
  float flared = $power(given / (given + ${k.toneHalfway}), ${float(TONE_CONTRAST)}) * ${k.toneGain};
  float luminance = flared * flared / (flared + ${float(TONE_FLARE)});`;
  const backwards = `
  float shown = min(given, ${k.largestInvertible});
  float flared = 0.5 * (shown + sqrt(shown * (shown + ${float(4 * TONE_FLARE)})));
  float share = $power(flared / ${k.toneGain}, ${float(1 / TONE_CONTRAST)});
  float luminance = share * ${k.toneHalfway} / max(1.0 - share, 1e-9);`;
  return `
float $toneScale(float achromatic) {
  float given = $expandCone(achromatic * ${k.compressedWhite}) / ${k.whiteResponse};${inverse ? backwards : forwards}
  return $compressCone(luminance * ${k.whiteResponse}) / ${k.compressedWhite};
}
`;
}

/** Adds colourfulness in the shadows and takes it from the highlights. The lightness is that after the tone scale. */
function chroma(k: Constants, inverse: boolean): string {
  const forwards = `
  float middle = 0.5 * (k3 * x - k1);
  return middle + sqrt(max(middle * middle + k2 * k3 * x, 0.0));`;
  const backwards = `
  return x * (x + k1) / (k3 * (x + k2));`;
  const stages = [
    `x = limit - $toe(limit - x, limit - 0.001, depth * ${k.expansion}, sqrt(height * height + ${k.expansionFloor}));`,
    `x = $toe(x, limit, height * ${k.compression}, depth);`,
  ];
  return `
float $toe(float x, float limit, float strength, float softness) {
  if (x > limit) return x;
  float k2 = max(softness, 0.001);
  float k1 = sqrt(strength * strength + k2 * k2);
  float k3 = (limit + k1) / (limit + k2);${inverse ? backwards : forwards}
}

float $compressChroma(float achromatic, float j, float m, vec2 hue, float reachM) {
  if (!(m > 0.0)) return 0.0;
  vec2 twice = vec2(hue.x * hue.x - hue.y * hue.y, 2.0 * hue.x * hue.y);
  vec2 thrice = vec2(twice.x * hue.x - twice.y * hue.y, twice.y * hue.x + twice.x * hue.y);
  float unit = ${k.chromaScale} * (77.12896 + dot(hue, vec2(11.34072, 14.66441)) +
               dot(twice, vec2(16.46899, -6.37224)) + dot(thrice, vec2(7.8838, 9.19364)));
  float height = j / ${k.peakJ};
  float depth = max(1.0 - height, 0.0);
  float limit = achromatic / ${k.peakA} * reachM / unit;
  float x = m / unit;
  ${(inverse ? stages.toReversed() : stages).join('\n  ')}
  return x * unit;
}
`;
}

/**
 * Squeezes the colours between a threshold and AP1's boundary into the display's gamut, along a line that leans towards
 * a focus. How it leans depends on the lightness before compression, `sourceJ`, which the inverse can only estimate.
 */
function gamut(k: Constants, inverse: boolean): string {
  const squeezed = inverse
    ? 'excess < asymptote ? asymptote * excess / (asymptote - excess) : asymptote'
    : 'asymptote * excess / (asymptote + excess)';
  return `
float $flatteningJ(float cuspJ) {
  return cuspJ + 0.3 * (${k.peakJ} - cuspJ);
}

float $axisCrossing(vec2 jm, float focusJ, float lean) {
  float leaning = jm.y * lean;
  float a = leaning / focusJ;
  bool isDark = jm.x < focusJ;
  float b = isDark ? 1.0 - leaning : 1.0 + leaning + a * ${k.peakJ};
  float c = isDark ? jm.x : jm.x + leaning * ${k.peakJ};
  return 2.0 * c / (b + sqrt(max(b * b + a * c * (isDark ? 4.0 : -4.0), 0.0)));
}

float $hullCrossing(float axisJ, float slope, float exponent, float endJ, float endM, float endAxisJ) {
  return $power(axisJ / endAxisJ, exponent) * endAxisJ * endM / (endJ - slope * endM);
}

vec2 $moveAlongPath(vec2 jm, float sourceJ, vec4 gamut) {
  float peakJ = ${k.peakJ};
  float focusJ = gamut.x + (${k.middleJ} - gamut.x) * min(1.3 - gamut.x / peakJ, 1.0);
  float decades = 0.301029996 * log2(max((peakJ - $flatteningJ(gamut.x)) / max(peakJ - sourceJ, 1e-4), 1.0));
  float lean = 1.0 / (peakJ * ${k.focusDistance} * (decades * decades + 1.0));
  float axisJ = $axisCrossing(jm, focusJ, lean);
  float cuspAxisJ = $axisCrossing(gamut.xy, focusJ, lean);
  float slope = (axisJ < focusJ ? axisJ : peakJ - axisJ) * (axisJ - focusJ) * lean / focusJ;

  float lower = $hullCrossing(axisJ, slope, ${k.lowerHullExponent}, gamut.x, gamut.y, cuspAxisJ);
  float upper = $hullCrossing(peakJ - axisJ, -slope, gamut.z, peakJ - gamut.x, gamut.y, peakJ - cuspAxisJ);
  float width = gamut.y * ${float(CUSP_SMOOTHING)};
  float overlap = max(width - abs(lower - upper), 0.0) / width;
  float boundary = min(lower, upper) - overlap * overlap * overlap * width / 6.0;
  if (!(boundary > 0.0 && jm.x < peakJ)) return vec2(jm.x, 0.0);

  float reach = $power(axisJ / peakJ, ${float(1 / LIGHTNESS_EXPONENT)}) * gamut.w * peakJ / (peakJ - slope * gamut.w);
  float share = max(boundary / reach, 0.75);
  float threshold = share * boundary;
  float excess = jm.y - threshold;
  float m = jm.y;
  if (excess > 0.0 && share < 1.0) {
    float asymptote = (reach - threshold) * (boundary - threshold) / (reach - boundary);
    m = threshold + (${squeezed});
  }
  return vec2(axisJ + slope * m, m);
}
`;
}

// The tone scale changes M with the achromatic signal, which keeps the colour's saturation.
const FORWARD_STAGES = `
  float achromatic = $toneScale(opponents.x);
  float j = $lightnessOf(achromatic);
  m = $compressChroma(achromatic, j, m * achromatic / opponents.x, hue, gamut.w);
  vec2 jm = $moveAlongPath(vec2(j, m), j, gamut);
  achromatic = $achromaticOf(jm.x);
  m = jm.y;`;
const INVERSE_STAGES = `
  vec2 jm = vec2($lightnessOf(opponents.x), m);
  float sourceJ = jm.x > $flatteningJ(gamut.x) ? $moveAlongPath(jm, jm.x, gamut).x : jm.x;
  jm = $moveAlongPath(jm, sourceJ, gamut);
  float shown = $achromaticOf(jm.x);
  float achromatic = $toneScale(shown);
  m = $compressChroma(shown, jm.x, jm.y, hue, gamut.w) * achromatic / shown;`;

/** It needs a function `$entry` that reads `pieces`. A colour with no lightness is black. */
export function aces2Template(part: Aces2Part): string {
  const { inverse, scene, display, constants } = part;
  const k = Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, float(value)])) as Constants;
  const helpers = [
    inverse ? model(display, scene) : model(scene, display),
    hues(part),
    toneScale(k, inverse),
    chroma(k, inverse),
    gamut(k, inverse),
  ];
  return `${helpers.join('')}
vec4 $(vec4 color) {
  vec3 opponents = $opponentsOf(color.rgb);
  if (!(opponents.x > 0.0)) return vec4(0.0, 0.0, 0.0, color.a);
  float m = length(opponents.yz);
  vec2 hue = opponents.yz / max(m, 1e-30);
  vec4 gamut = $gamutAt(hue);${inverse ? INVERSE_STAGES : FORWARD_STAGES}
  if (!(achromatic > 0.0)) return vec4(0.0, 0.0, 0.0, color.a);
  return vec4($rgbOf(vec3(achromatic, (m > 0.0 ? m : 0.0) * hue)), color.a);
}`;
}
