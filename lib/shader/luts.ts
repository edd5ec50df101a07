// Templates for LUTs. They interpolate as the engine's kernels do, and each needs a function `$entry`.
import type { ExtrapolatePart, Lut1dPart, Lut3dPart } from '../../typings/shader';
import { float, vec3 } from './dialect';

/** A float's upper bits are the half below it, and its lower 13 say how far it is towards the next. */
const HALF_POSITION = `
vec2 $position(float x) {
  if (isnan(x)) return vec2(32256.0, 0.0);
  float size = min(abs(x), 65504.0);
  float first = floatBitsToInt(x) < 0 ? 32768.0 : 0.0;
  if (size < ${float(2 ** -14)}) {
    float steps = size * ${float(2 ** 24)};
    return vec2(first + floor(steps), steps - floor(steps));
  }
  int bits = floatBitsToInt(size);
  return vec2(first + float((bits >> 13) - ${(127 - 15) << 10}), float(bits & 8191) / 8192.0);
}
`;

/** Puts the middle channel back at the same place between the other two. Of equal channels, the later is larger. */
const RESTORE_HUE = `
  vec3 rank = vec3(float(color.r > color.g) + float(color.r > color.b),
                   float(color.g >= color.r) + float(color.g > color.b),
                   float(color.b >= color.r) + float(color.b >= color.g));
  vec3 isLargest = max(rank - 1.0, 0.0);
  vec3 isLeast = max(1.0 - rank, 0.0);
  vec3 isMiddle = 1.0 - isLargest - isLeast;
  float chroma = dot(color.rgb, isLargest - isLeast);
  float place = chroma == 0.0 ? 0.0 : dot(color.rgb, isMiddle - isLeast) / chroma;
  float middle = dot(result, isLeast) + place * dot(result, isLargest - isLeast);
  result = result * (1.0 - isMiddle) + middle * isMiddle;`;

/** The comparison also turns NaN into 0. */
function evenPosition(entries: number): string {
  return `
vec2 $position(float x) {
  float steps = x > 0.0 ? min(x, 1.0) * ${float(entries - 1)} : 0.0;
  float index = min(floor(steps), ${float(entries - 2)});
  return vec2(index, steps - index);
}
`;
}

export function lut1dTemplate({ values, channels, halfDomain, hueAdjust }: Lut1dPart): string {
  return `${halfDomain ? HALF_POSITION : evenPosition(values.length / channels)}
vec4 $curves(float x) {
  vec2 position = $position(x);
  return $entry(int(position.x)) * (1.0 - position.y) + $entry(int(position.x) + 1) * position.y;
}

vec4 $(vec4 color) {
  vec3 result = vec3($curves(color.r).r, $curves(color.g).g, $curves(color.b).b);${hueAdjust ? RESTORE_HUE : ''}
  return vec4(result, color.a);
}`;
}

export function lut3dTemplate({ size, interpolation }: Lut3dPart): string {
  const [red, green] = [size * size, size];
  const diagonal = red + green + 1;
  // The path through a cell takes the axis with the largest fraction first, and that with the least one last.
  const tetrahedral = `
  float largest = max(r.y, max(g.y, b.y));
  float least = min(r.y, min(g.y, b.y));
  float middle = max(min(r.y, g.y), min(max(r.y, g.y), b.y));
  int firstStep = 1;
  if (g.y == largest) firstStep = ${green};
  if (r.y == largest) firstStep = ${red};
  int lastStep = ${red};
  if (g.y == least) lastStep = ${green};
  if (b.y == least) lastStep = 1;
  vec4 result = $entry(corner) * (1.0 - largest) + $entry(corner + firstStep) * (largest - middle) +
                $entry(corner + ${diagonal} - lastStep) * (middle - least) + $entry(corner + ${diagonal}) * least;`;
  const faces = `
vec4 $edge(int corner, float b) {
  return $entry(corner) * (1.0 - b) + $entry(corner + 1) * b;
}

vec4 $face(int corner, float g, float b) {
  return $edge(corner, b) * (1.0 - g) + $edge(corner + ${green}, b) * g;
}
`;
  const trilinear = `
  vec4 result = $face(corner, g.y, b.y) * (1.0 - r.y) + $face(corner + ${red}, g.y, b.y) * r.y;`;
  const isLinear = interpolation === 'linear';
  return `${evenPosition(size)}${isLinear ? faces : ''}
vec4 $(vec4 color) {
  vec2 r = $position(color.r);
  vec2 g = $position(color.g);
  vec2 b = $position(color.b);
  int corner = int(r.x) * ${red} + int(g.x) * ${green} + int(b.x);${isLinear ? trilinear : tetrahedral}
  return vec4(result.rgb, color.a);
}`;
}

/**
 * Continues the function `$body` along the slope of the last sixteenth of its domain. If it mixes channels, the slope
 * is measured on the line from the colour through its clamped value. Otherwise each channel takes its own step.
 */
export function extrapolateTemplate({ low, high, body }: ExtrapolatePart): string {
  const stride = vec3(high.map((end, c) => (end - low[c]!) / 16));
  const mixesChannels = body.some((part) => part.type === 'lut3d' || (part.type === 'lut1d' && part.hueAdjust));
  return `
vec4 $(vec4 color) {
  vec3 edge = clamp(color.rgb, ${vec3(low)}, ${vec3(high)});
  vec3 excess = clamp((color.rgb - edge) / ${stride}, -1e30, 1e30);
  float farthest = max(abs(excess.r), max(abs(excess.g), abs(excess.b)));
  vec4 atEdge = $body(vec4(edge, color.a));
  if (!(farthest > 0.0)) return atEdge;
  vec3 steps = ${mixesChannels ? 'vec3(farthest, farthest, farthest)' : 'abs(excess)'};
  vec4 inward = $body(vec4(edge - excess / max(steps, 1e-30) * ${stride}, color.a));
  return vec4(atEdge.rgb + (atEdge.rgb - inward.rgb) * steps, atEdge.a);
}`;
}
