// Pairs each input file with its output.
import { basename, extname, join, resolve, sep } from 'node:path';

import { createError, isTristimError, type TristimError, usageError } from '../core/errors';
import { pathKey } from '../core/file-systems';
import { isKnownFolder } from '../core/files';
import { warn } from '../core/task';
import {
  describeMissing,
  type FrameRange,
  framesWithin,
  missingFrames,
  parseFramePattern,
  parseFrameRanges,
  pathOfFrame,
  type Sequence,
  wholeRange,
} from '../io/sequence';
import { canWriteVideo, isVideoName, VIDEO_EXTENSIONS } from '../video/codecs';
import { expandInput, type Input, isMediaName } from './inputs';
import { pictureName } from './names';
import type { GradeFilesOptions } from './options';

export interface FilmFrame {
  input: string;
  sequence?: Sequence;
  /**
   * How many times the frame is shown. It is repeated in place of missing frames after it, to keep the film's timing.
   */
  repeats: number;
}

export interface Item {
  input: string;
  /** It is absent when only `export` is wanted. */
  output: string | undefined;
  /** The sequence that the input is a frame of. */
  sequence?: Sequence;
  /** The frames, if the output is a video that is made from pictures. `input` is then only a label for them. */
  film?: FilmFrame[];
  /** It is set if the item is already known to fail. */
  fault?: TristimError;
}

type FoundInput = Input & Pick<Item, 'fault'>;

function canBecome(format: string, input: string): boolean {
  return VIDEO_EXTENSIONS.includes(format) === isVideoName(input);
}

function outputName(input: string, format: string | undefined): string {
  const extension = format !== undefined && canBecome(format, input) ? format : undefined;
  if (!isVideoName(input)) return pictureName(input, extension);
  if (extension === undefined && canWriteVideo(input)) return basename(input);
  return `${basename(input, extname(input))}.${extension ?? 'mp4'}`;
}

function rangesOf(sequence: Sequence, { frames }: GradeFilesOptions): FrameRange[] {
  return frames === undefined ? [wholeRange(sequence)] : parseFrameRanges(frames);
}

/**
 * Lists the frames to grade. A gap in the sequence is a warning, but a missing frame that `frames` asks for is a
 * failure.
 */
function chooseFrames(sequence: Sequence, options: GradeFilesOptions): FoundInput[] {
  const ranges = rangesOf(sequence, options);
  const chosen = framesWithin(sequence, ranges).map(({ path, number }) => ({ path, number, sequence }));
  const missing = describeMissing(sequence, ranges);
  if (missing === undefined) return chosen;
  if (options.frames !== undefined)
    return [...chosen, { path: sequence.name, fault: createError('ERR_FILE_NOT_FOUND', missing) }];
  warn(options, missing);
  return chosen;
}

/**
 * Expands the paths. A folder or pattern that matches nothing fails like a bad file, unless no input is left at all.
 */
async function gatherInputs(
  paths: string[],
  options: GradeFilesOptions,
): Promise<{ inputs: FoundInput[]; isBatch: boolean }> {
  const lists: FoundInput[][] = [];
  let isBatch = paths.length > 1;
  for (const path of paths) {
    try {
      const several = await expandInput(path, { onWarning: options.onWarning });
      const sequence = several?.[0]?.sequence;
      lists.push(sequence ? chooseFrames(sequence, options) : (several ?? [{ path }]));
      isBatch ||= several !== undefined;
    } catch (error) {
      if (!isTristimError(error)) throw error;
      lists.push([{ path, fault: error }]);
    }
  }
  const inputs = lists.flat();
  if (inputs.every(({ fault }) => fault)) throw inputs[0]?.fault ?? usageError('there are no inputs');
  if (options.frames !== undefined && !inputs.some(({ sequence }) => sequence))
    throw usageError('--frames is for a sequence, such as shot.####.exr, but no input is a sequence');
  return { inputs, isBatch };
}

function faultsAmong(inputs: FoundInput[]): Item[] {
  return inputs.flatMap(({ path, fault }) => (fault ? [{ input: path, output: undefined, fault }] : []));
}

function refuseClashes(items: Item[]): Item[] {
  const owners = new Map<string, string>();
  return items.map((item) => {
    const { input, output } = item;
    if (output === undefined) return item;
    const owner = owners.get(pathKey(output));
    if (owner !== undefined)
      return { ...item, fault: createError('ERR_FILE_EXISTS', `${output} is already the output of ${owner}`) };
    owners.set(pathKey(output), input);
    return item;
  });
}

function itemsWithOutputs(inputs: FoundInput[], outputOf: (input: FoundInput) => string | undefined): Item[] {
  return inputs.map((found) => ({
    input: found.path,
    output: found.fault ? undefined : outputOf(found),
    sequence: found.sequence,
    fault: found.fault,
  }));
}

function filmOf(name: string, pictures: FoundInput[], output: string, options: GradeFilesOptions): Item {
  const gaps = new Map<Sequence, Map<number, number>>();
  const film = pictures.map(({ path, sequence, number }): FilmFrame => {
    if (!sequence) return { input: path, repeats: 1 };
    if (!gaps.has(sequence)) {
      const runs = missingFrames(sequence, rangesOf(sequence, options)).filter(
        ({ last }) => last < wholeRange(sequence).last,
      );
      gaps.set(sequence, new Map(runs.map(({ first, last, step }) => [first - step, (last - first) / step + 1])));
    }
    return { input: path, sequence, repeats: 1 + (gaps.get(sequence)!.get(number!) ?? 0) };
  });
  if (film.some(({ repeats }) => repeats > 1))
    warn(options, `in ${output}, each missing frame shows the one before it`);
  return { input: name, output, film };
}

/** Names each output in a folder. If `format` is a video's, each sequence becomes one film, named after its frames. */
function itemsInFolder(inputs: FoundInput[], folder: string, options: GradeFilesOptions): Item[] {
  const { format } = options;
  const outputOf = ({ path, subfolder = '' }: FoundInput): string => join(folder, subfolder, outputName(path, format));
  if (format === undefined || !VIDEO_EXTENSIONS.includes(format)) return itemsWithOutputs(inputs, outputOf);
  const films = [...new Set(inputs.flatMap(({ sequence }) => sequence ?? []))].map((sequence) => {
    const stem = sequence.pattern.head.replace(/[._ -]+$/, '') || basename(resolve(sequence.pattern.folder));
    const frames = inputs.filter((input) => input.sequence === sequence);
    return filmOf(sequence.name, frames, join(folder, `${stem}.${format}`), options);
  });
  return [
    ...films,
    ...itemsWithOutputs(
      inputs.filter(({ sequence }) => !sequence),
      outputOf,
    ),
  ];
}

/** Returns the items for an output that several pictures can share: a video, or a sequence. */
function itemsSharingOutput(
  paths: string[],
  inputs: FoundInput[],
  output: string,
  options: GradeFilesOptions,
): Item[] | undefined {
  const pictures = inputs.filter(({ fault }) => !fault);
  if (pictures.some(({ path }) => isVideoName(path))) return undefined;
  if (isVideoName(output)) return [filmOf(paths.join(', '), pictures, output, options), ...faultsAmong(inputs)];
  const pattern = parseFramePattern(output);
  if (!pattern || !pictures.every(({ sequence }) => sequence)) return undefined;
  return itemsWithOutputs(inputs, ({ number }) => pathOfFrame(pattern, number!));
}

export async function listItems(paths: string[], options: GradeFilesOptions): Promise<Item[]> {
  const { output, format } = options;
  const { inputs, isBatch } = await gatherInputs(paths, options);
  if (output === undefined) return itemsWithOutputs(inputs, () => undefined);

  const namesFolder = output.endsWith('/') || output.endsWith(sep) || (await isKnownFolder(output));
  const shared =
    isBatch && !namesFolder && format === undefined ? itemsSharingOutput(paths, inputs, output, options) : undefined;
  if (shared) return refuseClashes(shared);
  if (isBatch && !namesFolder && isMediaName(output))
    throw usageError(
      `with several inputs or a folder, -o must be a folder, got "${output}"; choose the kind of file with --format`,
    );
  if (format !== undefined && !inputs.some(({ path, sequence }) => sequence !== undefined || canBecome(format, path)))
    throw usageError(
      `no input can become ${format}; give a sequence such as shot.####.exr for a video, or use tristim video extract for pictures`,
    );
  if (isBatch || namesFolder) return refuseClashes(itemsInFolder(inputs, output, options));
  if (extname(output) === '')
    throw usageError(`-o needs an extension, such as ${output}.png, or a slash if ${output}/ is to be a folder`);
  if (format !== undefined) throw usageError("--format is for an output folder; a file's extension picks its format");
  return [{ input: inputs[0]!.path, output }];
}
