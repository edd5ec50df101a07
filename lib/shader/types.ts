// `tristim/webgl` shares these types, so this file imports nothing.

/** `'glsl-es-3.0'` is for WebGL 2, `'glsl-4.0'` for OpenGL 4, and `'hlsl'` for Direct3D 11 and later. */
export type ShaderLanguage = 'glsl-es-3.0' | 'glsl-4.0' | 'hlsl';

/** A 2D texture of RGBA floats. Upload it as `RGBA32F`, with nearest filtering, clamped edges and no mipmaps. */
export interface ShaderTexture {
  /** The name of its `sampler2D` in GLSL, or of its `Texture2D` in HLSL. */
  name: string;
  /** The name of its `SamplerState`, if HLSL code declares one for it. */
  sampler?: string;
  width: number;
  height: number;
  data: Float32Array;
}

/** A `float` uniform. */
export interface ShaderUniform {
  /** The name that the code declares. */
  name: string;
  property: 'exposure' | 'contrast' | 'gamma';
  /** The transform's own value. Set the uniform to it before the first draw. */
  value: number;
}

/** A transform for the GPU. It is plain data, so it survives `structuredClone` and Electron's IPC. */
export interface Shader {
  language: ShaderLanguage;
  /** Declarations and functions to put before your own `main`. It has no `#version` line. */
  code: string;
  /** The function to call. It takes and returns RGBA with straight alpha, as a `vec4` or a `float4`. */
  functionName: string;
  textures: ShaderTexture[];
  uniforms: ShaderUniform[];
  /** True if the code runs the same operations as `createProcessor`, and false if the transform was baked into a LUT. */
  exact: boolean;
  /** How far a baked LUT is from the transform, as `bakeTransform` measures it. Both are 0 if the shader is exact. */
  error: { max: number; mean: number };
}
