// Describes pictures, sequences and videos from their headers.
import { extname } from 'node:path';

import { prefixError, isTristimError } from '../core/errors';
import { mapConcurrently } from '../core/overlap';
import { beginTask } from '../core/task';
import { Grader } from '../grade/grader';
import { decideSpace, type Source } from '../grade/input-space';
import { checkInputs, expandInput } from '../grade/inputs';
import { colorOfPart } from '../grade/plate/roles';
import type { Recipe } from '../grade/recipe';
import { sourceOfFile, sourceOfVideo } from '../grade/sources';
import { checkStorageOptions } from '../grade/storage-options';
import type { LayerKinds } from '../io';
import { frameRateOf, pixelAspectOf, tilesOf, timecodeOf } from '../io/exr-facts';
import type { ExrPart } from '../io/exr-header';
import { holdsData, listLayers } from '../io/layers';
import { type OpenedImage, openImage } from '../io/probe';
import { findSequence, missingFrames, type Sequence, wholeRange } from '../io/sequence';
import { labelOf } from '../space/description';
import type { TransformOptions } from '../transform';
import { isVideoName } from '../video/codecs';
import { openSource } from '../video/source';
import type { DescribedFile, DescribedLayer, DescribedPart, FileDescription } from './info-types';

export interface DescribeFilesOptions extends TransformOptions, LayerKinds {}

type FileFacts = Omit<FileDescription, 'path'>;

const BITS = { uint8: 8, uint16: 16, float32: 32 };

async function spaceOf(source: Source, recipe: Recipe): Promise<Pick<FileFacts, 'colorSpace' | 'reason'>> {
  const { name, description, reason } = await decideSpace(source, undefined, recipe);
  return { colorSpace: name ?? labelOf(description!), reason };
}

function describePart(part: ExrPart): DescribedPart {
  const { name, view, dataWindow, displayWindow, compression, isDeep } = part;
  const tiles = tilesOf(part);
  return {
    name,
    ...(view !== undefined && { view }),
    dataWindow,
    displayWindow,
    compression,
    ...(tiles && { tiles }),
    isDeep,
  };
}

async function describeExr(opened: OpenedImage, kinds: LayerKinds, recipe: Recipe): Promise<Partial<FileFacts>> {
  const exr = opened.exr!;
  const { parts } = exr;
  const main = parts[exr.layer.part]!;
  const spaces = new Map<number, string>();
  const layers: DescribedLayer[] = [];
  for (const layer of listLayers(parts)) {
    const { name, part } = layer;
    const channels = layer.channels.flatMap((channel) => {
      const stored = parts[part]!.stored.get(channel);
      return stored ? [{ name: channel, type: stored.type }] : [];
    });
    const color = colorOfPart(exr, part);
    const isData = holdsData(layer, parts, kinds) || color.tagged?.isData === true;
    if (!isData && !spaces.has(part))
      spaces.set(part, (await spaceOf({ ...sourceOfFile(opened), color }, recipe)).colorSpace);
    layers.push({ name, part, channels, holdsData: isData, ...(!isData && { colorSpace: spaces.get(part) }) });
  }
  return {
    isFloat: main.stored.get(exr.layer.channels[0]!)?.type !== 'uint',
    pixelAspect: pixelAspectOf(main),
    compression: main.compression,
    timecode: timecodeOf(main) ?? timecodeOf(parts[0]!),
    fps: frameRateOf(main) ?? frameRateOf(parts[0]!),
    parts: parts.map(describePart),
    layers,
  };
}

async function describePicture(path: string, options: DescribeFilesOptions, recipe: Recipe): Promise<FileFacts> {
  const opened = await openImage(path, { signal: options.signal }, { kinds: options });
  const { format, width, height, channels, depth, half, dpx } = opened.info;
  return {
    kind: 'picture',
    format,
    width,
    height,
    channels,
    bits: half ? 16 : BITS[depth],
    isFloat: depth === 'float32',
    ...(await spaceOf(sourceOfFile(opened), recipe)),
    ...(dpx && { bits: dpx.bits, timecode: dpx.timecode, fps: dpx.frameRate }),
    ...(opened.exr && (await describeExr(opened, options, recipe))),
  };
}

async function describeSequence(sequence: Sequence, options: DescribeFilesOptions, recipe: Recipe): Promise<FileFacts> {
  const whole = wholeRange(sequence);
  const missing = missingFrames(sequence, [whole]).map(({ first, last }) => ({ first, last }));
  return {
    ...(await describePicture(sequence.frames[0]!.path, options, recipe)),
    kind: 'sequence',
    frames: sequence.frames.length,
    range: { first: whole.first, last: whole.last, missing },
  };
}

async function describeVideo(path: string, { signal }: DescribeFilesOptions, recipe: Recipe): Promise<FileFacts> {
  const video = await openSource(path, { signal }, true);
  const { width, height, bits, pixelAspect, codec, pixelFormat, frames, fps, duration } = video.info;
  return {
    kind: 'video',
    format: extname(path).slice(1).toLowerCase(),
    width,
    height,
    bits,
    isFloat: /f(?:16|32)/.test(pixelFormat),
    ...(await spaceOf(sourceOfVideo(video), recipe)),
    pixelAspect,
    compression: codec,
    pixelFormat,
    timecode: video.timecode,
    fps,
    frames,
    duration,
  };
}

/** Turns an input's error into its result. Anything else that is thrown stops the call. */
function failed(path: string, error: unknown): DescribedFile {
  if (!isTristimError(error) || error.code === 'ABORT_ERR') throw error;
  const { message } = error.message.includes(path) ? error : (prefixError(path, error) as Error);
  return { path, error: { code: error.code, message } };
}

interface Input {
  path: string;
  sequence?: Sequence;
  fault?: unknown;
}

async function listInputs(path: string, { onWarning }: DescribeFilesOptions): Promise<Input[]> {
  try {
    const sequence = await findSequence(path);
    return sequence
      ? [{ path, sequence }]
      : ((await expandInput(path, { onWarning }))?.map((file) => ({ path: file.path })) ?? [{ path }]);
  } catch (fault) {
    return [{ path, fault }];
  }
}

/**
 * Describes pictures, sequences and videos without decoding them. It gives each one's size, depth, layers and windows,
 * and the colour space that a grade would use, with the reason. This is what `tristim info` prints.
 *
 * An input that cannot be read gets an `error`, and the rest are still described. A sequence is described by its first frame.
 *
 * @param inputs - Paths of files or folders, patterns with `*` and `?`, or sequences such as `shot.####.exr`.
 * @example
 * for (const file of await describeFiles('render.exr')) {
 *   if (!file.error) console.log(file.width, file.height, file.colorSpace, file.reason);
 * }
 */
export async function describeFiles(
  inputs: string | readonly string[],
  options: DescribeFilesOptions = {},
): Promise<DescribedFile[]> {
  beginTask(options);
  checkStorageOptions(options);
  const { config, context, allowFiles, signal, onWarning, onProgress } = options;
  const { recipe } = await Grader.create({ config, context, allowFiles, signal, onWarning });
  // A grade may not need the config, but here it decides the answer, so a broken one must be reported.
  if (!recipe.usesEmbeddedConfig) await recipe.config();
  const listed: Input[] = [];
  for (const path of checkInputs(inputs)) for (const input of await listInputs(path, options)) listed.push(input);

  const describe = async ({ path, sequence, fault }: Input): Promise<DescribedFile> => {
    if (fault !== undefined) return failed(path, fault);
    const describeFile = isVideoName(path) ? describeVideo : describePicture;
    try {
      const facts = await (sequence
        ? describeSequence(sequence, options, recipe)
        : describeFile(path, options, recipe));
      return {
        path,
        ...(Object.fromEntries(Object.entries(facts).filter(([, value]) => value !== undefined)) as FileFacts),
      };
    } catch (error) {
      return failed(path, error);
    }
  };
  const files = [];
  for await (const file of mapConcurrently(listed, describe)) {
    files.push(file);
    onProgress?.(files.length / listed.length);
  }
  return files;
}
