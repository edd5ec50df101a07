import { extname } from 'node:path';

import { usageError } from '../core/errors';
import { checkOutputPath, type OutputFileOptions, writeOutputFile } from '../core/files';
import { type ColorSample, fitCdlToSample } from '../match/cdl';
import { bakeHaldClut, bakeTransform, exportTransform, type Transform, type TransformOptions } from '../transform';
import { CDL_EXTENSIONS, findWritableFormat, holdsOperations, isHaldFormat } from '../transform/formats';
import { checkHaldSettings } from '../transform/hald';
import type { LutFileOptions } from './options';
import type { WrittenLut } from './results';

export function asOne(transforms: Transform[]): Transform {
  return transforms.length === 1 ? transforms[0]! : { type: 'group', transforms };
}

function formatOf(path: string, settings: LutFileOptions): string {
  return (settings.lutFormat ?? extname(path).slice(1)).toLowerCase();
}

export function isCdlPath(path: string, settings: LutFileOptions): boolean {
  const format = formatOf(path, settings);
  if (format === 'json' || isHaldFormat(format)) return false;
  return CDL_EXTENSIONS.includes(findWritableFormat(format, false).extension);
}

export function isLutPath(path: string, settings: LutFileOptions): boolean {
  return formatOf(path, settings) !== 'json' && !isCdlPath(path, settings);
}

/** Returns true if the LUT is sampled on a grid from 0 to 1, so that it clips anything beyond. */
export function clipsAtOne(path: string, settings: LutFileOptions): boolean {
  if (settings.shaper !== undefined) return false;
  const format = formatOf(path, settings);
  return settings.size !== undefined || isHaldFormat(format) || !holdsOperations(findWritableFormat(format, false));
}

/** Fails now if the file could not be written later. */
export async function checkLutPath(path: string, settings: LutFileOptions, output: OutputFileOptions): Promise<void> {
  if (formatOf(path, settings) === '')
    throw usageError(`${path} needs an extension, such as .cube, .clf or .json, or else --lut-format`);
  if (!isLutPath(path, settings) && (settings.size ?? settings.shaper) !== undefined)
    throw usageError(`--size and --shaper are for a baked LUT, and ${path} is not one`);
  if (isHaldFormat(formatOf(path, settings))) checkHaldSettings(settings);
  await checkOutputPath(path, output);
}

/** Writes a grade as a LUT file. If `sample` is given, it writes the CDL that best fits the grade on those colours. */
export async function writeLut(
  path: string,
  transforms: Transform[],
  settings: LutFileOptions,
  options: TransformOptions & OutputFileOptions & { sample?: ColorSample },
): Promise<WrittenLut> {
  const transform = asOne(transforms);
  if (formatOf(path, settings) === 'json') {
    await writeOutputFile(path, `${JSON.stringify(transform)}\n`, options);
    return { path };
  }
  if (options.sample) {
    const { cdl, error } = await fitCdlToSample(options.sample, transform, options);
    await writeOutputFile(
      path,
      await exportTransform(cdl, formatOf(path, settings), { signal: options.signal }),
      options,
    );
    return { path, error };
  }
  const baking = { ...options, size: settings.size, shaper: settings.shaper };
  if (isHaldFormat(formatOf(path, settings))) {
    const { bytes, error } = await bakeHaldClut(transform, baking);
    await writeOutputFile(path, bytes, options);
    return { path, error };
  }
  const { text, error } = await bakeTransform(transform, formatOf(path, settings), baking);
  await writeOutputFile(path, text, options);
  return { path, error };
}
