import type { Shader } from '../shader/types';
import { createError } from './errors';

type Gl = WebGL2RenderingContext;

/** One triangle covers the viewport, so no buffers are needed. */
const VERTICES = `#version 300 es
void main() {
  gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0);
}`;

/** Shows the graded texture, which is premultiplied so that it can be averaged. `target` is measured from the bottom. */
export const DISPLAY_SOURCE = `#version 300 es
precision highp float;
uniform highp sampler2D graded;
uniform vec4 target;
uniform bool premultiplies;
out vec4 result;
void main() {
  vec2 place = (gl_FragCoord.xy - target.xy) / target.zw;
  vec2 size = vec2(textureSize(graded, 0));
  vec2 scale = target.zw / size;
  // An enlarged pixel is flat, and blends with its neighbour only where one of the canvas's pixels covers both.
  vec2 texel = vec2(place.x, 1.0 - place.y) * size;
  vec2 seam = round(texel);
  texel = seam + clamp((texel - seam) * max(scale, 1.0), -0.5, 0.5);
  result = textureLod(graded, texel / size, max(-log2(min(scale.x, scale.y)), 0.0));
  if (any(lessThan(place, vec2(0.0))) || any(greaterThanEqual(place, vec2(1.0)))) result = vec4(0.0);
  if (!premultiplies && result.a > 0.0) result.rgb /= result.a;
}`;

/**
 * Runs the shader on a grid of the image's pixels. Our names start with an underscore, which a shader's never do.
 * For display, the comparisons turn NaN into 0, as writing an integer file does.
 */
export function gradingSource(shader: Shader | undefined, holdsIntegers: boolean): string {
  return `#version 300 es
precision highp float;
precision highp int;
${shader?.code ?? ''}
uniform highp ${holdsIntegers ? 'usampler2D' : 'sampler2D'} _image;
uniform int _channels;
uniform ivec3 _grid;
uniform bool _isForDisplay;
out vec4 _result;

float _shown(float x) {
  return x > 0.0 ? min(x, 1.0) : 0.0;
}

void main() {
  vec4 _color = vec4(texelFetch(_image, _grid.xy + ivec2(gl_FragCoord.xy) * _grid.z, 0))${holdsIntegers ? ' / 65535.0' : ''};
  if (_channels < 3) _color = _color.rrrg;
  if (_channels == 1 || _channels == 3) _color.a = 1.0;
  _color = ${shader?.functionName ?? ''}(_color);
  if (_isForDisplay) _color = vec4(_shown(_color.r), _shown(_color.g), _shown(_color.b), 1.0) * _shown(_color.a);
  _result = _color;
}`;
}

export function compileProgram(gl: Gl, fragmentSource: string): WebGLProgram {
  const program = gl.createProgram();
  const stages = [
    { stage: gl.createShader(gl.VERTEX_SHADER), source: VERTICES },
    { stage: gl.createShader(gl.FRAGMENT_SHADER), source: fragmentSource },
  ].flatMap(({ stage, source }) => {
    // A context that has just been lost makes no shaders.
    if (!stage) return [];
    gl.shaderSource(stage, source);
    gl.compileShader(stage);
    gl.attachShader(program, stage);
    return [stage];
  });
  gl.linkProgram(program);
  const hasFailed = gl.getProgramParameter(program, gl.LINK_STATUS) === false && !gl.isContextLost();
  const logs = hasFailed ? [...stages.map((stage) => gl.getShaderInfoLog(stage)), gl.getProgramInfoLog(program)] : [];
  for (const stage of stages) gl.deleteShader(stage);
  if (!hasFailed) return program;
  gl.deleteProgram(program);
  throw createError('ERR_WEBGL', `the shader did not compile: ${logs.join(' ').trim()}`);
}
