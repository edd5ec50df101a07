// Mistakes in the options are found here, before any file is read. Messages name each option by its flag.
import {
  badArgument,
  checkBoolean,
  checkChoice,
  checkInteger,
  checkNumber,
  checkPath,
  checkString,
} from '../core/check';
import { usageError } from '../core/errors';
import { type Depth, DEPTHS } from '../core/image';
import { beginTask } from '../core/task';
import { BYTE_ORDERS } from '../io/dpx/header';
import { parseFrameRanges } from '../io/sequence';
import { checkCorners } from '../match/cards/detect';
import { MATCH_METHODS } from '../match/options';
import { REC709_TAGS, VIDEO_EXTENSIONS } from '../video/codecs';
import { FPS_BOUNDS } from '../video/encode';
import { checkTags } from '../video/tags';
import { OUTPUT_EXTENSIONS } from './names';
import type { GradeFilesOptions, GradeOptions, PictureOptions, RecipeOptions } from './options';
import { parseSize } from './resizing';
import { checkStorageOptions } from './storage-options';

const DEPTH_OF_BITS: Partial<Record<string, Depth>> = {
  8: 'uint8',
  10: 'uint16',
  12: 'uint16',
  16: 'uint16',
  32: 'float32',
};
const FRACTION = { min: 0, max: 1 };

function checkEach<Options>(
  options: Options,
  names: readonly (keyof Options & string)[],
  check: (name: string, value: unknown) => unknown,
): void {
  for (const name of names) if (options[name] !== undefined) check(name, options[name]);
}

/** Parses the `depth` option, which is a number of bits or a depth's name. */
export function depthOption(depth: PictureOptions['depth']): Depth | undefined {
  if (depth === undefined) return undefined;
  const named = DEPTH_OF_BITS[depth] ?? DEPTHS.find((name) => name === depth);
  if (named === undefined) throw badArgument('ERR_INVALID_VALUE', 'depth', '8, 10, 12, 16 or 32', depth);
  return named;
}

/** Returns 10 or 12, the depths that only DPX has, or undefined for any other. */
export function dpxBitsOption(depth: PictureOptions['depth']): 10 | 12 | undefined {
  return ([10, 12] as const).find((bits) => bits === Number(depth));
}

export function checkRecipeOptions(options: RecipeOptions): void {
  beginTask(options);
  checkEach(options, ['from', 'look', 'to', 'display', 'view'], checkString);
  checkEach(options, ['lutStrength'], (name, value) => checkNumber(name, value, FRACTION));
  checkEach(options, ['peak'], (name, value) => checkNumber(name, value, { min: 1, max: 10000 }));
  if (options.to !== undefined && (options.display ?? options.view) !== undefined)
    throw usageError('--to cannot be used with --display or --view');
  if (options.cdl === undefined && (options.cdlId ?? options.cdlStyle) !== undefined)
    throw usageError('--cdl-id and --cdl-style need --cdl');
  if (options.lut === undefined && options.lutStrength !== undefined) throw usageError('--lut-strength needs --lut');
}

function checkMatchOptions(options: GradeOptions): void {
  const { match, chart, cards, method, matchFrom, corners, matchCorners, smooth, regrain } = options;
  checkEach(options, ['smooth', 'regrain'], checkBoolean);
  checkEach(options, ['corners', 'matchCorners'], checkCorners);
  if (chart !== undefined && (match ?? method ?? matchFrom ?? matchCorners) !== undefined)
    throw usageError(
      '--chart corrects to known values, so it cannot be used with --match, --method, --match-from or --match-corners',
    );
  if (smooth && (chart !== undefined || (cards && method === undefined)))
    throw usageError('a correction from the patches of a card is smooth already, so leave --smooth out');
  if (chart !== undefined) return;
  if ((corners ?? matchCorners) !== undefined && !cards)
    throw usageError('--corners needs --cards or --chart, and --match-corners needs --cards');
  if (match !== undefined) return;
  if ((method ?? options.strength ?? matchFrom) !== undefined)
    throw usageError('--method, --strength and --match-from need --match');
  if (cards) throw usageError('--cards needs --match; to correct to published values, use --chart');
  if (smooth || regrain) throw usageError('--smooth and --regrain need --match');
}

export function checkGradeOptions(options: GradeOptions & PictureOptions): void {
  checkRecipeOptions(options);
  checkEach(options, ['matchFrom', 'layer'], checkString);
  checkEach(options, ['cards', 'keepMetadata'], checkBoolean);
  checkEach(options, ['method'], (name, value) => checkChoice(name, value, MATCH_METHODS));
  checkEach(options, ['strength'], (name, value) => checkNumber(name, value, FRACTION));
  checkEach(options, ['exposure'], (name, value) => checkNumber(name, value, { min: -32, max: 32 }));
  checkEach(options, ['alpha'], (name, value) => checkChoice(name, value, ['convert', 'keep']));
  checkEach(options, ['maxPixels'], (name, value) => checkInteger(name, value, { min: 1 }));
  depthOption(options.depth);
  checkStorageOptions(options);
  checkEach(options, ['dither'], checkBoolean);
  if (options.resize !== undefined) parseSize(options.resize);
  checkMatchOptions(options);
}

export function checkFileOptions(options: GradeFilesOptions): void {
  checkGradeOptions(options);
  checkEach(options, ['output', 'export'], checkPath);
  checkEach(options, ['force', 'lossless', 'ignoreErrors'], checkBoolean);
  checkEach(options, ['format'], (name, value) =>
    checkChoice(name, value, [...OUTPUT_EXTENSIONS, ...VIDEO_EXTENSIONS]),
  );
  checkEach(options, ['quality'], (name, value) => checkInteger(name, value, { min: 1, max: 100 }));
  checkEach(options, ['byteOrder'], (name, value) => checkChoice(name, value, BYTE_ORDERS));
  checkEach(options, ['bits'], (name, value) => checkChoice(name, value, [8, 10]));
  checkEach(options, ['perShot', 'compatible'], checkBoolean);
  if (options.perShot && (options.match ?? options.chart) === undefined)
    throw usageError('--per-shot needs --match or --chart');
  if (options.perShot && options.export !== undefined)
    throw usageError('--per-shot makes a grade for each shot, so it cannot be used with --export');
  checkEach(options, ['effort'], (name, value) => checkChoice(name, value, ['fast', 'small']));
  checkEach(options, ['fps'], (name, value) => checkNumber(name, value, FPS_BOUNDS));
  if (options.frames !== undefined) parseFrameRanges(options.frames);
  checkTags(options.tags, REC709_TAGS);
  if (options.onFile !== undefined && typeof options.onFile !== 'function')
    throw badArgument('ERR_INVALID_TYPE', 'onFile', 'a function', options.onFile);
  if (options.queue === undefined && options.queueName !== undefined) throw usageError('--queue-name needs --queue');
  if (options.queue !== undefined && options.export !== undefined)
    throw usageError('--queue cannot be used with --export');
  if (options.export === undefined && (options.size ?? options.shaper ?? options.lutFormat) !== undefined)
    throw usageError('--size, --shaper and --lut-format need --export');
}
