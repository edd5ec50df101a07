import { extractPalette, type PaletteOptions, type Swatch } from '../analysis/palette';
import { drawStrip } from '../analysis/pictures';
import type { StatisticOptions } from '../analysis/selection';
import { filledRoles, type Theme, themeOf } from '../analysis/theme';
import { createError } from '../core/errors';
import type { WriteOptions } from '../core/files';
import type { ImageInput } from '../core/image';
import { beginTask, subtask } from '../core/task';
import type { ImageSource } from '../io';
import { checkPictureOutput, clipToGamut, nameOf, openPicture, type OpenPictureOptions, savePicture } from './pictures';

interface StripOptions extends WriteOptions {
  /** Also draws the colours as a strip, and writes that image to this path. */
  output?: string;
}

export interface MeasurePaletteOptions extends PaletteOptions, OpenPictureOptions, StripOptions {}

export interface ThemeOptions extends StatisticOptions, OpenPictureOptions, StripOptions {}

/** A JPEG is decoded no smaller than this for a theme, which leaves the smallest accent about twenty pixels. */
const LEAST_THEME_SIDE = 256;

async function saveStrip(source: ImageSource | ImageInput, bands: Swatch[], options: StripOptions): Promise<void> {
  if (options.output === undefined) return;
  if (bands.length === 0)
    throw createError('ERR_NO_PIXELS', `${nameOf(source)} is fully transparent, so there is no strip to draw`);
  await savePicture(source, options.output, drawStrip(bands), options);
}

/**
 * Extracts a picture's palette, as `tristim palette` does. Unlike {@link extractPalette}, it also accepts a path or a
 * file's bytes, and first converts any colour space to sRGB. Colours outside sRGB are clipped.
 *
 * @example
 * const swatches = await measurePalette('render.exr', { colors: 5 });
 */
export async function measurePalette(
  source: ImageSource | ImageInput,
  options: MeasurePaletteOptions = {},
): Promise<Swatch[]> {
  beginTask(options);
  if (options.output !== undefined) await checkPictureOutput(source, options.output, options);
  const picture = await clipToGamut(await openPicture(source, options), options);
  const swatches = await extractPalette(picture, { ...options, ...subtask(options, 0.5, 0.95) });
  await saveStrip(source, swatches, options);
  options.onProgress?.(1);
  return swatches;
}

/**
 * Picks theme colours for a page or an app from a picture: a main colour, an accent, and the six swatches that
 * node-vibrant names. Each comes with a text colour that meets WCAG AA. Pixels are weighted by alpha.
 *
 * @param source - A path, a file's bytes or an image, which is converted to sRGB. Pass a JPEG as a path or bytes if you
 *   can, because it is then decoded at reduced size, which is several times faster.
 * @example
 * const { main, accent } = await extractTheme('photo.jpg');
 * const style = main && { background: main.hex, color: main.text, borderColor: (accent ?? main).hex };
 */
export async function extractTheme(source: ImageSource | ImageInput, options: ThemeOptions = {}): Promise<Theme> {
  beginTask(options);
  if (options.output !== undefined) await checkPictureOutput(source, options.output, options);
  // A mask's coordinates are those of the full-size picture.
  const picture = await openPicture(source, options, options.mask === undefined ? LEAST_THEME_SIDE : undefined);
  const theme = await themeOf(picture, { mask: options.mask, ...subtask(options, 0.5, 0.95) });
  const evenBands = filledRoles(theme).map(([, swatch], _, all) => ({ ...swatch, share: 1 / all.length }));
  await saveStrip(source, evenBands, options);
  options.onProgress?.(1);
  return theme;
}
