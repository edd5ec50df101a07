import { checkPath } from '../core/check';
import { usageError } from '../core/errors';
import { checkRecipeOptions } from './check-options';
import { checkLutPath, writeLut } from './lut-file';
import type { BakeFileOptions } from './options';
import { Recipe } from './recipe';
import type { WrittenLut } from './results';
import { conversionFromNamed } from './steps';

/**
 * Bakes corrections and a colour space conversion into a LUT, CLF, CTF, CDL or JSON file, and measures the error. This
 * is what `tristim bake` runs.
 *
 * @param path - The file to write. Its extension chooses the format, unless you set `lutFormat`.
 * @example
 * const { error } = await bakeFile('view.cube', { from: 'ACEScct', view: 'ACES 1.0 SDR', size: 65 });
 */
export async function bakeFile(path: string, options: BakeFileOptions): Promise<WrittenLut> {
  checkRecipeOptions(options);
  checkPath('path', path);
  const recipe = await Recipe.read(options);
  const transforms = [...recipe.cdl.forInput(undefined), ...recipe.luts, ...recipe.saved];
  const target = await recipe.target();
  if ((target ?? options.look) !== undefined) {
    if (options.from === undefined) throw usageError("--from must name the colour space of the LUT's input");
    transforms.push(...(await conversionFromNamed(options.from, recipe)));
  }
  if (transforms.length === 0)
    throw usageError('there is nothing to bake: give --to, --display, --view, --look, --cdl, --lut or --transform');

  const file = { force: options.force, inputs: await recipe.check() };
  await checkLutPath(path, options, file);
  return writeLut(path, transforms, options, { ...(await recipe.optionsFor(transforms)), ...file });
}
