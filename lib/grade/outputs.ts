// Pairs each input file with its output.
import { basename, extname, join, resolve, sep } from 'node:path';

import { createError, isTristimError, type TristimError, usageError } from '../core/errors';
import { isKnownFolder } from '../core/files';
import { canWriteVideo, isVideoName, VIDEO_EXTENSIONS } from '../video/codecs';
import { expand, type Input, isMediaName } from './inputs';
import { pictureName } from './names';
import type { GradeFilesOptions } from './options';

export interface Item {
  input: string;
  /** It is absent when only `export` is wanted. */
  output: string | undefined;
  /** It is set if the item is already known to fail. */
  fault?: TristimError;
}

type Found = Input & Pick<Item, 'fault'>;

function isFor(format: string, input: string): boolean {
  return VIDEO_EXTENSIONS.includes(format) === isVideoName(input);
}

function outputName(input: string, format: string | undefined): string {
  const extension = format !== undefined && isFor(format, input) ? format : undefined;
  if (!isVideoName(input)) return pictureName(input, extension);
  if (extension === undefined && canWriteVideo(input)) return basename(input);
  return `${basename(input, extname(input))}.${extension ?? 'mp4'}`;
}

/** A folder or pattern that matches nothing fails like a bad file, unless no input is left at all. */
async function gather(paths: string[]): Promise<{ inputs: Found[]; isBatch: boolean }> {
  const lists: Found[][] = [];
  let isBatch = paths.length > 1;
  for (const path of paths) {
    try {
      const several = await expand(path);
      lists.push(several ?? [{ path }]);
      isBatch ||= several !== undefined;
    } catch (error) {
      if (!isTristimError(error)) throw error;
      lists.push([{ path, fault: error }]);
    }
  }
  const inputs = lists.flat();
  if (inputs.every(({ fault }) => fault)) throw inputs[0]?.fault ?? usageError('there are no inputs');
  return { inputs, isBatch };
}

function inFolder(inputs: Found[], folder: string, format: string | undefined): Item[] {
  const owners = new Map<string, string>();
  return inputs.map(({ path: input, subfolder = '', fault }) => {
    if (fault) return { input, output: undefined, fault };
    const output = join(folder, subfolder, outputName(input, format));
    const owner = owners.get(resolve(output));
    if (owner !== undefined)
      return { input, output, fault: createError('ERR_FILE_EXISTS', `${output} is already the output of ${owner}`) };
    owners.set(resolve(output), input);
    return { input, output };
  });
}

export async function listItems(paths: string[], { output, format }: GradeFilesOptions): Promise<Item[]> {
  const { inputs, isBatch } = await gather(paths);
  if (output === undefined) return inputs.map(({ path, fault }) => ({ input: path, output, fault }));

  const namesFolder = output.endsWith('/') || output.endsWith(sep) || (await isKnownFolder(output));
  if (isBatch && !namesFolder && isMediaName(output))
    throw usageError(
      `with several inputs or a folder, -o must be a folder, got "${output}"; choose the kind of file with --format`,
    );
  if (format !== undefined && !inputs.some(({ path }) => isFor(format, path)))
    throw usageError(`no input can become ${format}; tristim video extract and animate go between videos and pictures`);
  if (isBatch || namesFolder) return inFolder(inputs, output, format);
  if (extname(output) === '')
    throw usageError(`-o needs an extension, such as ${output}.png, or a slash if ${output}/ is to be a folder`);
  if (format !== undefined) throw usageError("--format is for an output folder; a file's extension picks its format");
  return [{ input: inputs[0]!.path, output }];
}
