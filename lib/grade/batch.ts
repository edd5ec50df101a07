// The preparation that `gradeFiles` and `planGrade` share, and the loop over the files.
import { resolve } from 'node:path';

import { prefixError, isTristimError, type TristimError, usageError } from '../core/errors';
import type { OutputFileOptions } from '../core/files';
import { inLanes } from '../core/overlap';
import { type TaskOptions, throwIfAborted, warn } from '../core/task';
import { outputFormat } from '../io/write';
import { chartFiles } from '../match/cards/targets';
import { checkEncoding, isVideoName } from '../video/codecs';
import { Grader } from './grader';
import { checkInputs } from './inputs';
import { checkLutPath } from './lut-file';
import type { GradeFilesOptions } from './options';
import { type Item, listItems } from './outputs';
import { depthFor } from './picture';
import type { GradedFile } from './results';
import { checkCompressionFor } from './storage-options';
import { Workspace } from './workspace';

export interface Batch {
  items: Item[];
  grader: Grader<GradeFilesOptions>;
  /** Its `inputs` lists every file that is read, so that no output overwrites one. */
  file: OutputFileOptions;
}

const PICTURE_OPTIONS = [
  'layer',
  'alpha',
  'depth',
  'quality',
  'lossless',
  'compression',
  'dataLayers',
  'colorLayers',
  'resize',
  'dither',
  'effort',
  'byteOrder',
] as const;
const VIDEO_OPTIONS = ['codec', 'crf', 'preset', 'compatible', 'ignoreErrors', 'bits', 'tags'] as const;

/** Refuses a picture option if no input is a picture, and likewise for video, since it would be silently ignored. */
function checkKinds(items: Item[], options: GradeFilesOptions): void {
  const refuse = (names: readonly (keyof GradeFilesOptions)[], noun: string): void => {
    const stray = names.find((name) => options[name] !== undefined);
    const flag = stray?.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    if (flag !== undefined) throw usageError(`--${flag} is for ${noun}s, but no input is a ${noun}`);
  };
  const videos = items.filter(({ input, film }) => !film && isVideoName(input)).length;
  const makesFilm = items.some(({ film }) => film);
  if (options.fps !== undefined && !makesFilm)
    throw usageError('--fps is for a video that is made from pictures, but no output is such a video');
  if (options.perShot && videos === 0) throw usageError('--per-shot is for videos, but no input is a video');
  if (videos === 0 && !makesFilm) refuse(VIDEO_OPTIONS, 'video');
  else if (videos === items.length) refuse(PICTURE_OPTIONS, 'picture');
}

/** Lists the inputs that are read, with each film expanded into its frames. */
function picturesOf(items: Item[]): Pick<Item, 'input' | 'sequence'>[] {
  return items.flatMap<Pick<Item, 'input' | 'sequence'>>((item) => item.film ?? item);
}

/** Checks each output's format and encoding. A failure here is a usage error, and not the fault of one file. */
function checkOutputs(items: Item[], options: GradeFilesOptions): void {
  for (const { input, output, film } of items) {
    if (output === undefined) continue;
    try {
      const isVideo = film !== undefined || isVideoName(input);
      if (options.regrain && isVideo)
        throw usageError(`--regrain is for pictures, so it cannot write ${output}; try --smooth`);
      if (isVideo) {
        checkEncoding(output, options);
      } else {
        depthFor(output, outputFormat(output), options);
        checkCompressionFor(output, outputFormat(output), options.compression);
      }
    } catch (error) {
      throw isTristimError(error) ? usageError(error.message, error.code) : error;
    }
  }
  if (options.export === undefined) return;
  const sources = picturesOf(items).map(({ input, sequence }) => sequence ?? input);
  if (new Set(sources).size > 1)
    throw usageError(
      '--export takes one input or one sequence, since each may get its own grade; see also tristim bake',
    );
  if (resolve(items[0]!.output ?? '') === resolve(options.export)) throw usageError('-o and --export must differ');
}

export async function prepareBatch(inputs: string | readonly string[], options: GradeFilesOptions): Promise<Batch> {
  const items = await listItems(checkInputs(inputs), options);
  checkKinds(items, options);
  checkOutputs(items, options);
  const grader = await Grader.create(options);
  const { match, force, signal } = options;
  const sequences = new Set(items.flatMap(({ sequence }) => sequence ?? []));
  const read = [
    ...picturesOf(items).map(({ input }) => input),
    ...[...sequences].flatMap(({ frames }) => frames.map(({ path }) => path)),
    ...(await grader.recipe.check()),
    ...(typeof match === 'string' ? [match] : []),
    ...chartFiles(options.chart),
  ];
  const file = { force, signal, inputs: read };
  if (options.export !== undefined) await checkLutPath(options.export, options, file);
  await grader.reference();
  return { items, grader, file };
}

/** Makes the record of a failure. Its message always names the input. */
export function failureOf(
  { input }: Item,
  error: Pick<TristimError, 'code' | 'message'>,
): NonNullable<GradedFile['error']> {
  const { message } = error.message.includes(input) ? error : (prefixError(input, error) as Error);
  return { code: error.code, message };
}

/** Runs `work` on a few items at a time. A file's failure goes to `onFailure`, and the rest still run. */
export async function forEachItem(
  items: readonly Item[],
  { signal, onProgress }: TaskOptions,
  work: (item: Item, workspace: Workspace, onProgress: (fraction: number) => void) => Promise<void>,
  onFailure: (item: Item, error: TristimError) => void,
): Promise<void> {
  let done = 0;
  const attempt = async (item: Item, workspace: Workspace): Promise<void> => {
    let share = 0;
    const advance = (fraction: number): void => {
      if (fraction <= share) return;
      done += fraction - share;
      share = fraction;
      onProgress?.(Math.min(done / items.length, 1));
    };
    try {
      throwIfAborted(signal);
      if (item.fault) throw item.fault;
      await work(item, workspace, advance);
    } catch (error) {
      if (!isTristimError(error) || signal?.aborted) throw error;
      onFailure(item, error);
    }
    advance(1);
  };
  await inLanes(items, () => {
    const workspace = new Workspace();
    return (item) => attempt(item, workspace);
  });
  throwIfAborted(signal);
}

/** Collects the outcome of each item, and reports it to the caller as soon as it is known. */
export class Outcomes {
  readonly #files = new Map<Item, GradedFile>();

  constructor(private readonly batch: Batch) {}

  record(item: Item, status: GradedFile['status'], error?: Pick<TristimError, 'code' | 'message'>): void {
    const { options } = this.batch.grader;
    const file: GradedFile = { input: item.input, ...(item.output !== undefined && { output: item.output }), status };
    if (error) file.error = failureOf(item, error);
    this.#files.set(item, file);
    if (options.onFile) options.onFile(file);
    else if (file.error) warn(options, file.error.message);
  }

  /** Returns the outcomes in the order of the inputs. */
  list(): GradedFile[] {
    return this.batch.items.map((item) => this.#files.get(item)!);
  }
}
