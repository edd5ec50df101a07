// Works out the `tristim grade` command for one clip. Paths are absolute, since it will be pasted into another terminal.
import { existsSync, statSync } from 'node:fs';
import { basename, extname, join, resolve, sep } from 'node:path';

import type { GradeFilesOptions } from '../grade';
import type { FileDescription } from '../tools';
import type { ViewerOptions } from './options';

export type Input = Pick<FileDescription, 'path' | 'kind'>;
type Format = NonNullable<GradeFilesOptions['format']>;
type OptionName = keyof ViewerOptions;

const PICTURE_FORMATS = ['png', 'jpg', 'jpeg', 'webp', 'tif', 'tiff', 'exr', 'dpx'];
const VIDEO_FORMATS = ['mp4', 'm4v', 'mov', 'mkv', 'webm'];

/** Which options become flags, in the order of a grade's steps. `grade` refuses a flag that does not suit its input. */
const FLAGS = {
  always: `config context allowFiles from match matchFrom method cards chart corners matchCorners smooth regrain strength
    exposure cdl cdlId cdlStyle lut lutStrength interpolation transform look to display view peak maxPixels keepMetadata force`,
  fromPictures: 'layer dataLayers colorLayers alpha resize',
  fromSequence: 'frames',
  fromVideo: 'perShot ignoreErrors',
  toPictures: 'depth dither compression quality lossless effort byteOrder',
  toVideo: 'codec crf preset compatible bits tags',
  toFilm: 'fps',
  exporting: 'export size shaper lutFormat',
};
const DEFAULTS: ViewerOptions = { exposure: 0, strength: 1, lutStrength: 1, interpolation: 'tetrahedral' };
/** These may also hold a name that is no path, such as that of a chart, or of a LUT on the config's search path. */
const READ_PATHS: readonly string[] = ['config', 'allowFiles', 'match', 'chart', 'cdl', 'lut', 'transform'];
const BITS_OF_DEPTH: Readonly<Record<string, string>> = { uint8: '8', uint16: '16', float32: '32' };

function extensionOf(path: string): string {
  return extname(path).slice(1).toLowerCase();
}

function isFolder(path: string): boolean {
  if (path.endsWith('/') || path.endsWith(sep)) return true;
  const isMedia = [...PICTURE_FORMATS, ...VIDEO_FORMATS].includes(extensionOf(path));
  return !isMedia || statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}

/** Returns the name without its extension, in two parts: the second is a sequence's number, such as `.####`. */
export function splitName({ path, kind }: Input): [stem: string, number: string] {
  const name = basename(path, extname(path));
  const at = kind === 'sequence' ? name.search(/[._ -]?(?:#+|%\d*d)(?:(?!%\d*d)[^#])*$/) : -1;
  return at < 0 ? [name, ''] : [name.slice(0, at), name.slice(at)];
}

/** Without an `output`, a picture becomes a PNG in the current folder, which holds exactly what is on the screen. */
export function outputOf(input: Input, { output, format }: ViewerOptions): { path: string; format: Format } {
  if (output !== undefined && !isFolder(output))
    return { path: resolve(output), format: extensionOf(output) as Format };
  const suitable = {
    picture: PICTURE_FORMATS,
    sequence: [...PICTURE_FORMATS, ...VIDEO_FORMATS],
    video: VIDEO_FORMATS,
  }[input.kind];
  // A video keeps its container, which is known to hold its sound.
  const own = output !== undefined || input.kind === 'video' ? extensionOf(input.path) : undefined;
  const chosen = [format, own].find((each) => suitable.includes(each ?? '')) ?? suitable[0]!;
  const [stem, number] = splitName(input);
  const name = output === undefined ? [stem, 'graded'].filter(Boolean).join('-') : stem;
  const file = VIDEO_FORMATS.includes(chosen) ? name || 'graded' : name + number;
  return { path: resolve(join(output ?? '.', `${file}.${chosen}`)), format: chosen as Format };
}

/** Leaves out the options that are not for this kind of input and output, and those that change nothing. */
export function optionsFor(input: Input, options: ViewerOptions): ViewerOptions {
  const isVideo = input.kind === 'video';
  const makesVideo = VIDEO_FORMATS.includes(outputOf(input, options).format);
  const names = [
    FLAGS.always,
    isVideo ? FLAGS.fromVideo : FLAGS.fromPictures,
    input.kind === 'sequence' ? FLAGS.fromSequence : '',
    makesVideo ? FLAGS.toVideo : FLAGS.toPictures,
    makesVideo && !isVideo ? FLAGS.toFilm : '',
    options.export === undefined ? '' : FLAGS.exporting,
  ].flatMap((list) => list.match(/\w+/g) ?? []) as OptionName[];
  const kept = names.filter((name) => options[name] !== undefined && options[name] !== DEFAULTS[name]);
  return Object.fromEntries(kept.map((name) => [name, options[name]]));
}

/** Returns a value for each time that the flag is given. */
function valuesOf(name: OptionName, options: ViewerOptions): string[] {
  const { context = {}, tags, depth = '' } = options;
  switch (name) {
    case 'context':
      return Object.entries(context).map(([variable, value]) => `${variable}=${value}`);
    case 'corners':
    case 'matchCorners':
      return [options[name]!.map(({ x, y }) => `${x},${y}`).join(' ')];
    case 'tags':
      return [`${tags?.primaries ?? ''},${tags?.transfer ?? ''}`];
    case 'depth':
      return [BITS_OF_DEPTH[depth] ?? String(depth)];
    case 'export':
      return [resolve(options.export!)];
    default:
      return ([options[name]].flat() as (string | number)[])
        .map(String)
        .map((value) => (READ_PATHS.includes(name) && existsSync(value) ? resolve(value) : value));
  }
}

export function gradeCommand(input: Input, options: ViewerOptions): string[] {
  const suitable = optionsFor(input, options);
  const flags = (Object.keys(suitable) as OptionName[]).flatMap((name) => {
    const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    if (typeof suitable[name] === 'boolean') return suitable[name] ? [flag] : [];
    return valuesOf(name, suitable).flatMap((value) => [flag, value]);
  });
  return ['tristim', 'grade', resolve(input.path), ...flags, '-o', outputOf(input, options).path];
}

/** Returns true if the option names one file, which several inputs cannot share. */
export function namesOneFile(output: string | undefined): boolean {
  return output !== undefined && !isFolder(output);
}
