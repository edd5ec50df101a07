// What the page and the server say to each other. Both import this file, so it uses neither Node nor the DOM.
import type { Shader } from '../shader/types';

/** The options that the page can change. None of them names a file. */
export interface Settings {
  from?: string;
  layer?: string;
  look?: string;
  display?: string;
  view?: string;
  exposure?: number;
  strength?: number;
  lutStrength?: number;
}

/** A picture, a sequence or a video. */
export interface Clip {
  name: string;
  path: string;
  /** The named layers of an EXR. */
  layers: string[];
  fps: number;
}

export interface Overview {
  clips: Clip[];
  /** The first clip that can be read. */
  firstClip: number;
  settings: Settings;
  colorSpaces: readonly string[];
  displays: { name: string; views: string[] }[];
  looks: readonly string[];
  /** The `to` option, which holds until a display or a view is chosen. */
  to?: string;
  hasMatch: boolean;
  hasLut: boolean;
  hasCorrections: boolean;
}

export interface Selection {
  clip: number;
  /** The frame's place in the clip, from 0. */
  position: number;
  settings: Settings;
}

export interface FrameRequest extends Selection {
  /** The ids of the images that the page already has. */
  held: number[];
}

export interface Picture {
  id: number;
  data: Uint8Array | Uint8ClampedArray | Uint16Array | Float32Array;
  width: number;
  height: number;
  channels: 1 | 2 | 3 | 4;
}

export interface Side {
  imageId: number;
  shader: Shader;
  outputColorSpace?: string;
}

export interface FrameReply {
  before: Side;
  after: Side;
  /** Those that the page lacks. */
  images: Picture[];
  colorSpace: string;
  pixelAspect: number;
  frameNumber: number;
  frameCount: number;
  warnings: string[];
}

export interface LutReply {
  name: string;
  bytes: Uint8Array;
  /** Over the LUT's whole domain, where 1 is white. */
  error?: { max: number; mean: number };
  warnings: string[];
}

/** Each call is a POST of JSON to its name. */
export interface Calls {
  overview: (request: object) => Overview;
  frame: (request: FrameRequest) => FrameReply;
  command: (request: Selection) => string;
  lut: (request: Selection) => LutReply;
}

const ARRAY_TYPES = { 1: Uint8Array, 2: Uint16Array, 4: Float32Array };
const HEADER_BYTES = 4;

interface ArrayPlace {
  sampleBytes: keyof typeof ARRAY_TYPES;
  offset: number;
  length: number;
}

/** A typed array must start at a multiple of its samples' size. */
function padded(size: number): number {
  return Math.ceil(size / 4) * 4;
}

/** Returns the chunks of a reply: the length of some JSON, the JSON, and then the typed arrays that it refers to. */
export function pack(reply: unknown): Uint8Array[] {
  const chunks: Uint8Array[] = [];
  let offset = 0;
  const json = JSON.stringify(reply, (_name, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    const { buffer, byteOffset, byteLength, length, BYTES_PER_ELEMENT } = value as Uint8Array;
    const place = { sampleBytes: BYTES_PER_ELEMENT, offset, length };
    chunks.push(new Uint8Array(buffer, byteOffset, byteLength), new Uint8Array(padded(byteLength) - byteLength));
    offset += padded(byteLength);
    return place;
  });
  const text = new TextEncoder().encode(json);
  const header = new Uint8Array(Uint32Array.of(text.length).buffer);
  return [header, text, new Uint8Array(padded(text.length) - text.length), ...chunks];
}

export function unpack(buffer: ArrayBuffer): unknown {
  const length = new Uint32Array(buffer, 0, 1)[0]!;
  const json = new TextDecoder().decode(new Uint8Array(buffer, HEADER_BYTES, length));
  return JSON.parse(json, (_name, value: Partial<ArrayPlace> | null) => {
    if (value?.sampleBytes === undefined) return value;
    return new ARRAY_TYPES[value.sampleBytes](buffer, HEADER_BYTES + padded(length) + value.offset!, value.length);
  });
}
