// Everything that a renderer keeps on the GPU. A lost context takes all of it, and the renderer then makes a new device.
import type { Shader } from '../shader/types';
import { createError } from './errors';
import { compileProgram, DISPLAY_SOURCE, gradingSource } from './programs';
import { createTexture, holdsIntegers, uploadImage, uploadTable } from './textures';
import type { Region, RendererImage } from './types';

/** What to render. A device notices changes by comparing each field's identity. */
export interface Scene {
  shader: Shader | undefined;
  /** From the name of each uniform to its value. */
  uniforms: ReadonlyMap<string, number>;
  image: Required<RendererImage> | undefined;
}

/** The pixels to read: `width` by `height` of them, `step` apart. */
export type Grid = Region & { step: number };

/** Holds one GPU object, and makes it again when what it was made from changes. */
class Slot<Held> {
  #held: { sources: unknown[]; object: Held } | undefined;

  constructor(private readonly free: (object: Held) => void) {}

  get(sources: unknown[], make: () => Held): Held {
    if (this.#held?.sources.every((source, i) => source === sources[i])) return this.#held.object;
    const object = make();
    this.clear();
    this.#held = { sources, object };
    return object;
  }

  clear(): void {
    if (this.#held) this.free(this.#held.object);
    this.#held = undefined;
  }
}

export class Device {
  readonly #grading = new Slot<WebGLProgram>((program) => this.gl.deleteProgram(program));
  readonly #display = new Slot<WebGLProgram>((program) => this.gl.deleteProgram(program));
  readonly #tables = new Slot<WebGLTexture[]>((tables) => tables.forEach((table) => this.gl.deleteTexture(table)));
  readonly #image = new Slot<WebGLTexture>((texture) => this.gl.deleteTexture(texture));
  /** The whole image after the shader, so that zooming and panning do not run the shader again. */
  readonly #graded = new Slot<WebGLTexture>((texture) => this.gl.deleteTexture(texture));

  constructor(private readonly gl: WebGL2RenderingContext) {}

  /** Compiles and uploads whatever has changed. Returns the program, and the textures by their uniforms' names. */
  prepare({ shader, image }: Scene): { program: WebGLProgram; textures: [string, WebGLTexture][] } {
    const { gl } = this;
    const isInteger = image !== undefined && holdsIntegers(image);
    const program = this.#grading.get([shader?.code, shader?.functionName, isInteger], () =>
      compileProgram(gl, gradingSource(shader, isInteger)),
    );
    const given = shader?.textures ?? [];
    const tables = this.#tables.get([shader], () => given.map((table) => uploadTable(gl, table)));
    const textures = given.map(({ name }, i): [string, WebGLTexture] => [name, tables[i]!]);
    if (image) textures.push(['_image', this.#image.get([image], () => uploadImage(gl, image))]);
    return { program, textures };
  }

  draw(scene: Scene, target: Region): void {
    const { gl } = this;
    const graded = this.#graded.get([scene.shader, scene.uniforms, scene.image], () => this.#gradeForDisplay(scene));
    const program = this.#display.get([], () => compileProgram(gl, DISPLAY_SOURCE));
    const locate = this.#use(program, [['graded', graded]]);
    const { x, y, width, height } = target;
    gl.uniform4f(locate('target'), x, gl.drawingBufferHeight - y - height, width, height);
    const { alpha, premultipliedAlpha } = gl.getContextAttributes() ?? {};
    gl.uniform1i(locate('premultiplies'), Number(premultipliedAlpha !== false || alpha === false));
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    this.#fill(gl.drawingBufferWidth, gl.drawingBufferHeight);
  }

  read(scene: Scene, grid: Grid): Float32Array {
    const { gl } = this;
    if (!gl.getExtension('EXT_color_buffer_float') && !gl.isContextLost())
      throw createError(
        'ERR_WEBGL',
        'this GPU cannot render floats (EXT_color_buffer_float), so it cannot read pixels',
      );
    const { width, height } = grid;
    const pixels = new Float32Array(4 * width * height);
    const texture = createTexture(gl);
    try {
      gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA32F, width, height);
      this.#renderTo(texture, () => {
        this.#grade(scene, grid, false);
        gl.bindBuffer(gl.PIXEL_PACK_BUFFER, null);
        gl.pixelStorei(gl.PACK_ALIGNMENT, 4);
        for (const setting of [gl.PACK_ROW_LENGTH, gl.PACK_SKIP_ROWS, gl.PACK_SKIP_PIXELS]) gl.pixelStorei(setting, 0);
        gl.readPixels(0, 0, width, height, gl.RGBA, gl.FLOAT, pixels);
      });
    } finally {
      gl.deleteTexture(texture);
    }
    return pixels;
  }

  dispose(): void {
    for (const slot of [this.#grading, this.#display, this.#tables, this.#image, this.#graded]) slot.clear();
  }

  #gradeForDisplay(scene: Scene): WebGLTexture {
    const { gl } = this;
    const { width, height } = scene.image!;
    const texture = createTexture(gl);
    gl.texStorage2D(gl.TEXTURE_2D, 32 - Math.clz32(Math.max(width, height)), gl.RGBA8, width, height);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.LINEAR);
    this.#renderTo(texture, () => this.#grade(scene, { x: 0, y: 0, width, height, step: 1 }, true));
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.generateMipmap(gl.TEXTURE_2D);
    return texture;
  }

  #grade(scene: Scene, { x, y, width, height, step }: Grid, isForDisplay: boolean): void {
    const { gl } = this;
    const { program, textures } = this.prepare(scene);
    const locate = this.#use(program, textures);
    for (const [name, value] of scene.uniforms) gl.uniform1f(locate(name), value);
    gl.uniform1i(locate('_channels'), scene.image!.channels);
    gl.uniform3i(locate('_grid'), x, y, step);
    gl.uniform1i(locate('_isForDisplay'), Number(isForDisplay));
    this.#fill(width, height);
  }

  #renderTo(texture: WebGLTexture, render: () => void): void {
    const { gl } = this;
    const framebuffer = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
    try {
      if (gl.checkFramebufferStatus(gl.FRAMEBUFFER) !== gl.FRAMEBUFFER_COMPLETE && !gl.isContextLost())
        throw createError('ERR_WEBGL', 'the GPU has no room for the result; use a smaller image');
      render();
    } finally {
      gl.deleteFramebuffer(framebuffer);
    }
  }

  /** Returns a function that finds the program's uniforms. */
  #use(program: WebGLProgram, textures: [string, WebGLTexture][]): (name: string) => WebGLUniformLocation | null {
    const { gl } = this;
    const locate = (name: string): WebGLUniformLocation | null => gl.getUniformLocation(program, name);
    gl.useProgram(program);
    for (const [unit, [name, texture]] of textures.entries()) {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.bindSampler(unit, null);
      gl.uniform1i(locate(name), unit);
    }
    return locate;
  }

  #fill(width: number, height: number): void {
    const { gl } = this;
    // Other code that shares the context may have turned any of these on.
    const features = [gl.BLEND, gl.CULL_FACE, gl.DEPTH_TEST, gl.DITHER, gl.SCISSOR_TEST, gl.STENCIL_TEST];
    for (const feature of [...features, gl.RASTERIZER_DISCARD]) gl.disable(feature);
    gl.colorMask(true, true, true, true);
    gl.bindVertexArray(null);
    gl.viewport(0, 0, width, height);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }
}
