import type { ShaderTexture } from '../shader/types';
import { checkInteger, createError } from './errors';
import type { RendererImage } from './types';

type Gl = WebGL2RenderingContext;

/** WebGL has no normalised 16-bit textures, so those samples are uploaded as integers, and the shader scales them. */
const LAYOUTS = {
  Uint8Array: { type: 'UNSIGNED_BYTE', stored: ['R8', 'RG8', 'RGB8', 'RGBA8'] },
  Uint8ClampedArray: { type: 'UNSIGNED_BYTE', stored: ['R8', 'RG8', 'RGB8', 'RGBA8'] },
  Uint16Array: { type: 'UNSIGNED_SHORT', stored: ['R16UI', 'RG16UI', 'RGB16UI', 'RGBA16UI'] },
  Float32Array: { type: 'FLOAT', stored: ['R32F', 'RG32F', 'RGB32F', 'RGBA32F'] },
} as const;
const FORMATS = ['RED', 'RG', 'RGB', 'RGBA'] as const;
const INTEGER_FORMATS = ['RED_INTEGER', 'RG_INTEGER', 'RGB_INTEGER', 'RGBA_INTEGER'] as const;

/** `instanceof` fails for an array from another realm, such as one that crossed Electron's context bridge. */
function layoutOf(data: unknown): (typeof LAYOUTS)[keyof typeof LAYOUTS] | undefined {
  const kind = Object.prototype.toString.call(data).slice('[object '.length, -1);
  return Object.hasOwn(LAYOUTS, kind) ? LAYOUTS[kind as keyof typeof LAYOUTS] : undefined;
}

export function holdsIntegers({ data }: RendererImage): boolean {
  return data.BYTES_PER_ELEMENT === 2;
}

export function checkImage(image: RendererImage, longestSide: number): Required<RendererImage> {
  if (!layoutOf((image as Partial<RendererImage> | undefined)?.data))
    throw createError('ERR_INVALID_TYPE', 'image.data must be a Uint8Array, a Uint16Array or a Float32Array');
  const { data, width, height, channels = 4 } = image;
  checkInteger('image.width', width, 1, 2 ** 31);
  checkInteger('image.height', height, 1, 2 ** 31);
  checkInteger('image.channels', channels, 1, 4);
  const samples = width * height * channels;
  if (data.length !== samples)
    throw createError(
      'ERR_IMAGE_SIZE',
      `${width}×${height} with ${channels} channels needs ${samples} samples, got ${data.length}`,
    );
  if (Math.max(width, height) > longestSide)
    throw createError(
      'ERR_LIMIT',
      `${width}×${height} is over this GPU's limit of ${longestSide} pixels a side; resize the image`,
    );
  return { data, width, height, channels };
}

/** Returns a new texture, which is left bound. */
export function createTexture(gl: Gl): WebGLTexture {
  const texture = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, texture);
  for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
    gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
  for (const wrap of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) gl.texParameteri(gl.TEXTURE_2D, wrap, gl.CLAMP_TO_EDGE);
  return texture;
}

export function uploadImage(gl: Gl, image: Required<RendererImage>): WebGLTexture {
  const { data, width, height, channels } = image;
  const { type, stored } = layoutOf(data)!;
  const format = (holdsIntegers(image) ? INTEGER_FORMATS : FORMATS)[channels - 1]!;
  // Other code that shares the context may have changed any of these.
  gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, null);
  gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
  for (const setting of [
    gl.UNPACK_FLIP_Y_WEBGL,
    gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL,
    gl.UNPACK_ROW_LENGTH,
    gl.UNPACK_SKIP_ROWS,
    gl.UNPACK_SKIP_PIXELS,
  ])
    gl.pixelStorei(setting, 0);
  const texture = createTexture(gl);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl[stored[channels - 1]!], width, height, 0, gl[format], gl[type], data);
  return texture;
}

export function uploadTable(gl: Gl, table: ShaderTexture): WebGLTexture {
  return uploadImage(gl, { ...table, channels: 4 });
}
