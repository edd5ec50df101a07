import { open } from 'node:fs/promises';
import { resolve } from 'node:path';

import type { NativeFile, NativeHeader } from '../../typings/io';
import { checkPath, checkString, describe } from '../core/check';
import { about, createError } from '../core/errors';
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

/** A path, or the bytes of a file. */
export type ImageSource = string | Uint8Array | ArrayBuffer;

export interface ProbeOptions extends TaskOptions {
  /**
   * Of an EXR: one of {@link ImageInfo.layers}, its last part (`'Depth'` for `'ViewLayer.Depth'`), or one channel's
   * full name. The default is the main picture.
   */
  layer?: string;
}

/** What a file's header says. */
export interface ImageInfo {
  format: ImageFormat;
  /** Upright, as the picture is shown. */
  width: number;
  height: number;
  channels: Channels;
  depth: Depth;
  /** Whether an EXR stores these channels as 16-bit floats. They are read as 32-bit ones all the same. */
  half: boolean;
  /** Whether an ICC profile is embedded. */
  hasProfile: boolean;
  /** What the file's tags say, as `Image.colorSpace` names it. It is absent if they say nothing that has a name. */
  colorSpace?: string;
  /** An EXR's layers, where `''` is the one whose channels have no prefix. Empty for other formats. */
  layers: string[];
  /** Only a DPX has this. Its samples are stretched to `depth` when they are read. */
  dpx?: { bits: number; timecode?: string; frameRate?: number };
}

export interface OpenSettings {
  /** A JPEG is reduced by 2, 4 or 8 if its shorter side then stays this long. */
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

/** Runs `work`, and puts the file's name, if it has one, in front of any failure. */
export async function naming<Result>(source: ImageSource, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw typeof source === 'string' ? about(source, error) : error;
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

/** Reads the header, and settles which pixels are meant. */
export async function openImage(
  source: ImageSource,
  { layer: layerName, signal }: ProbeOptions,
  { leastSide, layerIsOptional, kinds }: OpenSettings = {},
): Promise<OpenedImage> {
  if (layerName !== undefined) checkString('layer', layerName);
  const { start, place } = await locate(source);
  return naming(source, async () => {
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
 * Describes an image from its header, without decoding it. No size is too large.
 *
 * @example
 * const { width, height, layers } = await probeImage('render.exr');
 */
export async function probeImage(source: ImageSource, options: ProbeOptions = {}): Promise<ImageInfo> {
  beginTask(options);
  return (await openImage(source, options)).info;
}
