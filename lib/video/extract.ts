import { mkdtemp, readdir, rm, rmdir } from 'node:fs/promises';
import { join } from 'node:path';

import { badArgument, checkBoolean, checkChoice, checkPath } from '../core/check';
import { createError } from '../core/errors';
import { moveFile } from '../core/file-systems';
import { checkOutputPath, fileError, makeFolder, statIfPresent, type WriteOptions } from '../core/files';
import { DEPTHS } from '../core/image';
import { beginTask, subtask, warn } from '../core/task';
import { outputFormat, writeImage } from '../io/write';
import { framesOf, type ReadFramesOptions, strideOf } from './frames';
import { noFrames } from './sample';
import { openSource } from './source';
import { toneMappedIfAsked } from './tone-map';

export interface ExtractFramesOptions extends ReadFramesOptions, WriteOptions {
  /**
   * The name of each file. It must contain one `%d` or `%06d` for the frame number, which counts from 1. `%%` is a
   * percent sign. The extension chooses the format. The default is `'frames_%06d.png'`.
   */
  pattern?: string;
  /** JPEG and WebP quality, from 1 to 100. The default is 90. */
  quality?: number;
}

function parsePattern(pattern: string): { nameOf: (number: number) => string; numberOf: (name: string) => number } {
  const parts = /^((?:[^%/\\]|%%)*)%(?:0?(\d\d?))?d((?:[^%/\\]|%%)*)$/.exec(pattern);
  if (!parts) throw badArgument('ERR_INVALID_VALUE', 'pattern', 'a file name with one %d or %06d in it', pattern);
  const [before, after] = [parts[1]!.replaceAll('%%', '%'), parts[3]!.replaceAll('%%', '%')];
  const nameOf = (number: number): string => before + String(number).padStart(Number(parts[2] ?? 0), '0') + after;
  const numberOf = (name: string): number => {
    const number = Number(name.slice(before.length, name.length - after.length));
    return nameOf(number) === name ? number : NaN;
  };
  return { nameOf, numberOf };
}

/**
 * Extracts a video's frames as image files in a folder, and returns their paths. No file appears unless all frames were
 * decoded. `force` overwrites files with the same names, and leaves the rest of the folder alone.
 *
 * @example
 * await extractFrames('clip.mp4', 'frames', { every: 24, pattern: 'still_%04d.jpg' });
 */
export async function extractFrames(
  input: string,
  folder: string,
  options: ExtractFramesOptions = {},
): Promise<string[]> {
  beginTask(options);
  checkPath('folder', folder);
  const { pattern = 'frames_%06d.png', force = false, quality, signal, onWarning } = options;
  const { nameOf, numberOf } = parsePattern(checkPath('pattern', pattern));
  const format = outputFormat(pattern);
  const stride = strideOf(options);
  if (options.depth !== undefined) checkChoice('depth', options.depth, DEPTHS);
  const file = { force: checkBoolean('force', force), inputs: [checkPath('input', input)] };
  const source = await toneMappedIfAsked(await openSource(input, options), options);

  const existing = await statIfPresent(folder);
  if (existing && !existing.isDirectory())
    throw createError('ERR_FILE_EXISTS', `${folder} exists and is not a folder; choose another name`);
  let staging: string | undefined;
  try {
    await makeFolder(folder);
    const taken = new Set((await readdir(folder)).map(numberOf));
    staging = await mkdtemp(join(folder, '.tristim-'));
    const names: string[] = [];
    for await (const frame of framesOf(source, stride, { ...options, ...subtask(options, 0, 0.99) })) {
      const name = nameOf(names.length + 1);
      if (taken.has(names.push(name))) await checkOutputPath(join(folder, name), file);
      await writeImage(join(staging, name), frame, { format, quality, signal, onWarning });
    }
    if (names.length === 0 && stride.limit > 0) {
      if (stride.first === 0) throw noFrames(source);
      throw createError('ERR_OUT_OF_RANGE', `${input}: skip and every start at frame ${stride.first}, past its end`);
    }
    for (const name of names) await moveFile(join(staging, name), join(folder, name));
    if (taken.has(names.length + 1))
      warn(options, `${join(folder, nameOf(names.length + 1))} and any frames after it are left from before`);
    options.onProgress?.(1);
    return names.map((name) => join(folder, name));
  } catch (error) {
    throw fileError(folder, error);
  } finally {
    if (staging !== undefined) await rm(staging, { recursive: true, force: true });
    // This fails, as it should, unless the folder is empty.
    if (!existing) await rmdir(folder).catch(() => undefined);
  }
}
