import type { Shader } from '../shader/types';
import { Device, type Grid, type Scene } from './device';
import { checkInteger, createError } from './errors';
import { checkImage } from './textures';
import type { ReadPixelsOptions, Region, Renderer, RendererImage } from './types';

type Surface = HTMLCanvasElement | OffscreenCanvas | WebGL2RenderingContext;

function contextOf(surface: Surface): WebGL2RenderingContext {
  if ('texStorage2D' in Object(surface)) return surface as WebGL2RenderingContext;
  if (!('getContext' in Object(surface)))
    throw createError('ERR_INVALID_TYPE', 'createRenderer needs a canvas or a WebGL 2 context');
  const gl = (surface as HTMLCanvasElement).getContext('webgl2', { antialias: false, depth: false });
  if (!gl)
    throw createError('ERR_WEBGL', 'WebGL 2 is not available, or the canvas already has another kind of context');
  return gl;
}

function checkShader(shader: Shader): void {
  const { code, language, textures, uniforms } = Object(shader) as Partial<Shader>;
  if (typeof code !== 'string' || !Array.isArray(textures) || !Array.isArray(uniforms))
    throw createError('ERR_INVALID_TYPE', 'shader must be what createShader resolves to');
  if (language !== 'glsl-es-3.0')
    throw createError('ERR_INVALID_VALUE', `WebGL needs a shader in glsl-es-3.0, got ${String(language)}`);
  if (!textures.every(({ data, width, height }) => ArrayBuffer.isView(data) && data.length === 4 * width * height))
    throw createError('ERR_INVALID_TYPE', "a shader's textures must stay Float32Arrays, which JSON does not keep");
}

function checkTarget(target: Region): Region {
  const { x, y, width, height } = target;
  if ([x, y, width, height].every(Number.isFinite) && width > 0 && height > 0) return { x, y, width, height };
  throw createError('ERR_OUT_OF_RANGE', 'target needs a finite x and y, and a width and a height above 0');
}

function gridOf(image: RendererImage, { x = 0, y = 0, step = 1, ...size }: ReadPixelsOptions): Grid {
  const right = image.width - checkInteger('x', x, 0, image.width - 1);
  const below = image.height - checkInteger('y', y, 0, image.height - 1);
  checkInteger('step', step, 1, 2 ** 16);
  const width = Math.ceil(checkInteger('width', size.width ?? right, 1, right) / step);
  const height = Math.ceil(checkInteger('height', size.height ?? below, 1, below) / step);
  return { x, y, width, height, step };
}

/** Centres the image on whole pixels, so that one of the canvas's own size is not resampled. */
function fitted(image: RendererImage, gl: WebGL2RenderingContext): Region {
  const { drawingBufferWidth: across, drawingBufferHeight: down } = gl;
  const scale = Math.min(across / image.width, down / image.height);
  const [width, height] = [image.width * scale, image.height * scale];
  return { x: Math.round((across - width) / 2), y: Math.round((down - height) / 2), width, height };
}

/**
 * Makes a renderer that runs shaders from `createShader` on 8-bit, 16-bit and float images. Given a context, it changes that
 * context's bindings and settings, and does not restore them.
 *
 * @example
 * const renderer = createRenderer(document.querySelector('canvas'));
 * renderer.setShader(shader);
 * renderer.setImage(image);
 * renderer.draw();
 */
export function createRenderer(canvas: HTMLCanvasElement | OffscreenCanvas | WebGL2RenderingContext): Renderer {
  const gl = contextOf(canvas);
  const listening = new AbortController();
  let device = new Device(gl);
  let scene: Scene = { shader: undefined, uniforms: new Map(), image: undefined };
  let lastDraw: { target: Region | undefined } | undefined;

  const checkInUse = (): void => {
    if (listening.signal.aborted) throw createError('ERR_WEBGL', 'this renderer has been disposed of');
  };
  const currentImage = (): RendererImage => {
    checkInUse();
    if (!scene.image) throw createError('ERR_INVALID_VALUE', 'there is no image yet; call setImage first');
    return scene.image;
  };
  /** A change that fails leaves the renderer as it was. */
  const change = (fields: Partial<Scene>): void => {
    checkInUse();
    const next = { ...scene, ...fields };
    if (!gl.isContextLost()) device.prepare(next);
    scene = next;
  };

  const renderer: Renderer = {
    setShader(shader) {
      if (shader !== undefined) checkShader(shader);
      change({ shader, uniforms: new Map(shader?.uniforms.map(({ name, value }) => [name, value])) });
    },

    setUniforms(values) {
      const uniforms = new Map(scene.uniforms);
      for (const [property, value] of Object.entries<number | undefined>(values)) {
        if (value === undefined) continue;
        const uniform = scene.shader?.uniforms.find((each) => each.property === property);
        if (!uniform)
          throw createError(
            'ERR_UNKNOWN_NAME',
            `the shader has no dynamic ${property}; list it in the transform's dynamic`,
          );
        if (!Number.isFinite(value))
          throw createError('ERR_INVALID_VALUE', `${property} must be a finite number, got ${String(value)}`);
        uniforms.set(uniform.name, value);
      }
      change({ uniforms });
    },

    setImage(image) {
      change({ image: checkImage(image, (gl.getParameter(gl.MAX_TEXTURE_SIZE) as number | null) ?? Infinity) });
    },

    draw(target) {
      const image = currentImage();
      lastDraw = { target: target && checkTarget(target) };
      if (!gl.isContextLost()) device.draw(scene, lastDraw.target ?? fitted(image, gl));
    },

    readPixels(options = {}) {
      const grid = gridOf(currentImage(), options);
      const pixels = gl.isContextLost() ? undefined : device.read(scene, grid);
      // A context that is lost during the read gives zeros.
      if (!pixels || gl.isContextLost())
        throw createError('ERR_CONTEXT_LOST', "the WebGL context is lost; read again after 'webglcontextrestored'");
      return pixels;
    },

    dispose() {
      listening.abort();
      device.dispose();
      scene = { shader: undefined, uniforms: new Map(), image: undefined };
    },
  };

  const onLost = (event: Event): void => {
    // Otherwise the browser never restores the context.
    event.preventDefault();
    device = new Device(gl);
  };
  const onRestored = (): void => {
    device = new Device(gl);
    if (lastDraw) renderer.draw(lastDraw.target);
  };
  const surface: EventTarget = gl.canvas;
  surface.addEventListener('webglcontextlost', onLost, { signal: listening.signal });
  surface.addEventListener('webglcontextrestored', onRestored, { signal: listening.signal });
  return renderer;
}
