import type { PaletteOptions } from '../analysis';
import { checkPath } from '../core/check';
import { checkOutputPath, writeOutputFile, type WriteOptions } from '../core/files';
import type { ImageInput } from '../core/image';
import { beginTask } from '../core/task';
import type { ImageSource } from '../io';
import { type Analysis, measure } from './measure';
import { openPicture, type OpenPictureOptions, pathsOf } from './pictures';
import { renderReport } from './report/page';

export interface AnalyzeOptions extends Pick<PaletteOptions, 'colors' | 'space'>, OpenPictureOptions, WriteOptions {
  /**
   * Also makes a report, as one self-contained HTML page with no scripts. Give a path to write it to a file, or `true`
   * to get it as the result's `html`.
   */
  html?: string | boolean;
}

/**
 * Analyses a picture's theme, palette, key colours, contrasts, histograms and regions, after converting it to sRGB. The
 * result is what `tristim analyze --json` prints.
 *
 * @param source - A path, a file's bytes or an image.
 * @example
 * const { theme, pairs } = await analyzeImage('photo.jpg', { html: 'report.html' });
 */
export async function analyzeImage(source: ImageSource | ImageInput, options: AnalyzeOptions = {}): Promise<Analysis> {
  beginTask(options);
  const { html = false, colors, space, force, signal, onProgress } = options;
  const output = { force, signal, inputs: pathsOf(source) };
  if (typeof html !== 'boolean') await checkOutputPath(checkPath('html', html), output);

  const picture = await openPicture(source, options);
  onProgress?.(0.3);
  const measured = await measure(pathsOf(source)[0], picture, { colors, space }, { signal });
  onProgress?.(0.9);
  if (html === true) measured.analysis.html = await renderReport(measured, { signal });
  else if (html !== false) await writeOutputFile(html, await renderReport(measured, { signal }), output);
  onProgress?.(1);
  return measured.analysis;
}
