// Finds the pages, frames and gain maps that a file holds besides the one picture that we read.
import type { NativeFile } from '../../../typings/io';
import { isTristimError } from '../../core/errors';
import { type TaskOptions, throwIfAborted, warn, type WarningOptions } from '../../core/task';
import type { ImageFormat } from '../formats';
import type { OpenedImage } from '../probe';
import { type Reader, withReader } from '../reader';
import { extrasOfGif } from './gif';
import { extrasOfHeif } from './heif';
import { extrasOfJpeg } from './jpeg';
import { extrasOfPng } from './png';
import { extrasOfTiff } from './tiff';
import { extrasOfWebp } from './webp';

type Finder = (reader: Reader, file: NativeFile, options: TaskOptions) => AsyncIterable<string>;

const FINDERS: Partial<Record<ImageFormat, Finder>> = {
  jpeg: extrasOfJpeg,
  png: extrasOfPng,
  webp: extrasOfWebp,
  gif: extrasOfGif,
  tiff: extrasOfTiff,
  heic: extrasOfHeif,
  avif: extrasOfHeif,
};

export async function warnOfExtras(
  { source, file, info }: OpenedImage,
  options: TaskOptions & WarningOptions,
): Promise<void> {
  const find = FINDERS[info.format];
  if (!find) return;
  const extras = new Set<string>();
  try {
    await withReader(file, options, async (reader) => {
      for await (const extra of find(reader, file, options)) extras.add(extra);
    });
  } catch (error) {
    // The picture itself was decoded, and damage to the rest of the file does not stop a grade.
    if (!isTristimError(error)) throw error;
    throwIfAborted(options.signal);
  }
  for (const extra of extras)
    warn(options, `${typeof source === 'string' ? source : 'the picture'}: ${extra} is left behind`);
}
