import type { Shader, ShaderUniform } from '../shader/types';

/** An `Image` from tristim, or a canvas's `ImageData`. Rows are packed from the top, and alpha is straight. */
export interface RendererImage {
  /** White is 255, 65535 or 1. */
  data: Uint8Array | Uint8ClampedArray | Uint16Array | Float32Array;
  width: number;
  height: number;
  /** Grey, grey and alpha, RGB, or RGBA. The default is 4. */
  channels?: 1 | 2 | 3 | 4;
}

/** A rectangle in pixels, measured from the top left. */
export interface Region {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface ReadPixelsOptions extends Partial<Region> {
  /** Reads every `step`th pixel of every `step`th row, which suits scopes. The default is 1. */
  step?: number;
}

/**
 * Runs a shader on an image. It keeps both, and does not copy them. If the WebGL context is lost, it uploads them again and
 * repeats the last `draw` as soon as the browser restores the context.
 */
export interface Renderer {
  /** Takes a `'glsl-es-3.0'` shader from `createShader`, and resets the uniforms to its values. Without one, values are unchanged. */
  setShader(shader: Shader | undefined): void;
  /** Changes dynamic properties of the shader. Nothing is compiled. */
  setUniforms(values: Partial<Record<ShaderUniform['property'], number>>): void;
  /** Uploads the image. Call it again after changing the samples. */
  setImage(image: RendererImage): void;
  /**
   * Clears the canvas and draws the result, with 8 bits a channel. An enlarged image shows square pixels, and a reduced one is
   * averaged after the shader. It does nothing while the context is lost.
   *
   * @param target - Where the image goes, in the canvas's own pixels. It may reach outside the canvas. By default the image
   * is centred and scaled to fit.
   */
  draw(target?: Region): void;
  /**
   * Returns the result as float RGBA with rows from the top, unclamped and with straight alpha. By default it covers the whole
   * image, whatever the size of the canvas.
   */
  readPixels(options?: ReadPixelsOptions): Float32Array;
  /** Frees what the renderer made on the GPU. The context stays usable. */
  dispose(): void;
}
