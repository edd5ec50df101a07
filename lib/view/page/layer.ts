import { createRenderer, type ReadPixelsOptions, type Region, type Renderer } from '../../webgl';
import type { Picture, Side } from '../protocol';
import { element } from './dom';

/** The canvas for one side of the wipe. */
export class Layer {
  readonly canvas: HTMLCanvasElement;
  readonly renderer: Renderer;
  picture: Picture | undefined;
  readonly #gl: WebGL2RenderingContext;

  constructor(id: string) {
    this.canvas = element(id, HTMLCanvasElement);
    // Keeping the buffer lets the browser's own menu copy and save the picture.
    const gl = this.canvas.getContext('webgl2', { antialias: false, depth: false, preserveDrawingBuffer: true });
    if (!gl) throw new Error('The viewer needs WebGL 2, which this browser does not have or has turned off.');
    this.#gl = gl;
    this.renderer = createRenderer(gl);
  }

  /** Returns false if the canvas cannot be told the result's colour space, and so shows its values as if they were sRGB. */
  show({ shader, outputColorSpace }: Side, picture: Picture): boolean {
    if (picture !== this.picture) this.renderer.setImage(picture);
    this.picture = picture;
    this.renderer.setShader(shader);
    const isP3 = outputColorSpace === 'Display P3' && 'drawingBufferColorSpace' in this.#gl;
    const space = isP3 ? 'display-p3' : 'srgb';
    if (this.#gl.drawingBufferColorSpace !== space) this.#gl.drawingBufferColorSpace = space;
    return isP3 || [undefined, 'sRGB', 'Rec.709', 'Raw'].includes(outputColorSpace);
  }

  draw(width: number, height: number, target: Region): void {
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });
    this.renderer.draw(target);
  }

  /** Returns undefined while the context is lost. */
  read(options: ReadPixelsOptions): Float32Array | undefined {
    return this.#gl.isContextLost() ? undefined : this.renderer.readPixels(options);
  }
}
