import { open } from 'node:fs/promises';
import { resolve } from 'node:path';

import type { NativeFile, NativeHeader } from '../../typings/io';
import { checkPath, checkString, describe } from '../core/check';
import { prefixError, createError } from '../core/errors';
import { fileError, statFile } from '../core/files';
import type { Channels, Depth } from '../core/image';
import { runJob } from '../core/job';
import { beginTask, type TaskOptions } from '../core/task';
import { nameOf } from '../space/description';
import { colorOfDpx } from '../space/dpx';
import { colorOfExrLayer, colorOfFile, type SourceColor } from '../space/reading';
import { checkBytes, readableFormat, SIGNATURE_BYTES } from './detect';
import { codesOfDpx, inByteOrder, readDpxHeader, timingOfDpx } from './dpx/header';
import { colorTagsOf, type ExrPart, parseExrPart } from './exr-header';
import type { ImageFormat } from './formats';
import { chooseLayer, holdsData, isHalf, type Layer, type LayerKinds, listLayers } from './layers';
import { withReader } from './reader';

/** A file path, or the bytes of an image file. */
export type ImageSource = string | Uint8Array | ArrayBuffer;

export interface ProbeOptions extends TaskOptions {
  /**
   * The EXR layer to read. Give a name from {@link ImageInfo.layers}, the last part of one (`'Depth'` for
   * `'ViewLayer.Depth'`), or the full name of one channel. The default is the main picture.
   */
  layer?: string;
}

/** What an image file's header says about it. */
export interface ImageInfo {
  format: ImageFormat;
  /** The width in pixels, after any Exif rotation. The same goes for `height`. */
  width: number;
  height: number;
  channels: Channels;
  depth: Depth;
  /** True if an EXR stores these channels as 16-bit half floats. They are still read as 32-bit floats. */
  half: boolean;
  /** True if the file has an embedded ICC profile. */
  hasProfile: boolean;
  /**
   * The colour space in the file's tags, named as in `Image.colorSpace`. It is absent if there is no tag, or the space
   * has no name.
   */
  colorSpace?: string;
  /**
   * The names of an EXR's layers. `''` is the layer whose channels have no prefix. Other formats have an empty list.
   */
  layers: string[];
  /**
   * The stored bit depth, timecode and frame rate of a DPX. Reading scales its samples to the full range of `depth`.
   */
  dpx?: { bits: number; timecode?: string; frameRate?: number };
}

export interface OpenSettings {
  /** A JPEG is decoded at 1/2, 1/4 or 1/8 size if its shorter side stays at least this long. */
  leastSide?: number;
  /** `layer` is ignored for a format that has none, so that it can be given for a folder of mixed files. */
  layerIsOptional?: boolean;
  kinds?: LayerKinds;
}

export interface OpenedImage {
  source: ImageSource;
  file: NativeFile;
  header: NativeHeader;
  info: ImageInfo;
  color: SourceColor;
  /** An EXR's parts, and the layer that was chosen. */
  exr?: { parts: ExrPart[]; layer: Layer };
  dpxHeader?: Uint8Array;
}

/** Runs `work`. If it fails and the source is a path, the error message starts with that path. */
export async function withPathInErrors<Result>(source: ImageSource, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw typeof source === 'string' ? prefixError(source, error) : error;
  }
}

async function readStart(path: string): Promise<Uint8Array> {
  await statFile(path);
  try {
    const handle = await open(path);
    const reading = handle.read(Buffer.alloc(SIGNATURE_BYTES), 0, SIGNATURE_BYTES, 0);
    const { buffer, bytesRead } = await reading.finally(() => handle.close());
    return buffer.subarray(0, bytesRead);
  } catch (error) {
    throw fileError(path, error);
  }
}

async function locate(source: ImageSource): Promise<{ start: Uint8Array; place: Pick<NativeFile, 'path' | 'bytes'> }> {
  if (typeof source === 'string') {
    const path = resolve(checkPath('path', source));
    return { start: await readStart(source), place: { path } };
  }
  const given = checkBytes('source', source, 'a path, a Uint8Array or an ArrayBuffer');
  // A resizable buffer could shrink under the decoder.
  const bytes = (given.buffer as { resizable?: boolean }).resizable === true ? new Uint8Array(given) : given;
  return { start: bytes, place: { bytes } };
}

/** Reads the header, and chooses the layer to decode. */
export async function openImage(
  source: ImageSource,
  { layer: layerName, signal }: ProbeOptions,
  { leastSide, layerIsOptional, kinds }: OpenSettings = {},
): Promise<OpenedImage> {
  if (layerName !== undefined) checkString('layer', layerName);
  const { start, place } = await locate(source);
  return withPathInErrors(source, async () => {
    const format = readableFormat(start);
    const file: NativeFile = { ...place, format, leastSide };
    let header = await runJob('readHeader', file, { signal });
    const parts = header.parts.map(parseExrPart);
    const layer = format === 'exr' ? chooseLayer(parts, layerName, kinds) : undefined;
    const isData = layer !== undefined && holdsData(layer, parts, kinds);
    if (layer) {
      file.layer = { part: layer.part, channels: layer.channels, hasAlpha: layer.hasAlpha && !isData };
      if (layer.part > 0) header = await runJob('readHeader', file, { signal });
    } else if (layerName && !layerIsOptional) {
      throw createError('ERR_UNKNOWN_NAME', `there is no layer ${describe(layerName)}; only EXR files have layers`);
    }
    const { width, height, depth, hasProfile } = header;
    const channels = (file.layer?.channels.length ?? header.channels) as Channels;
    const layers = listLayers(parts).map(({ name }) => name);
    const dpxHeader = format === 'dpx' ? await withReader(file, { signal }, readDpxHeader) : undefined;
    const dpx = dpxHeader && inByteOrder(dpxHeader, 'big');
    let color = layer ? colorOfExrLayer(colorTagsOf(parts, layer.part), isData) : colorOfFile(header.color, depth);
    if (dpx) color = colorOfDpx(codesOfDpx(dpx));
    const info: ImageInfo = { format, width, height, channels, depth, half: isHalf(parts, layer), hasProfile, layers };
    if (dpx) info.dpx = { bits: codesOfDpx(dpx).bits, ...timingOfDpx(dpx) };
    const colorSpace = nameOf(color.tagged);
    const exr = layer && { parts, layer };
    return {
      source,
      file,
      header,
      color,
      exr,
      dpxHeader,
      info: colorSpace === undefined ? info : { ...info, colorSpace },
    };
  });
}

/**
 * Reads an image's size, format, depth and colour space from its header, without decoding it. There is no size limit.
 *
 * @example
 * const { width, height, layers } = await probeImage('render.exr');
 */
export async function probeImage(source: ImageSource, options: ProbeOptions = {}): Promise<ImageInfo> {
  beginTask(options);
  return (await openImage(source, options)).info;
}
