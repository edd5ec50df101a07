import {
  grabCut,
  type GrabCutOptions,
  meanColor,
  type RegionColor,
  regionColors,
  type RegionEdge,
  regionGraph,
  watershed,
  type WatershedOptions,
} from '../analysis';
import { cutOut, paintRegions } from '../analysis/pictures';
import { checkBoolean, checkChoice, checkPath } from '../core/check';
import { usageError } from '../core/errors';
import type { WriteOptions } from '../core/files';
import { beginTask, subtask, warn } from '../core/task';
import { readImage } from '../io';
import { outputFormat, writeImageProtectingInputs } from '../io/write';
import { firstGiven, refuseOptions } from './options';
import { checkPictureOutput, lightSpaceOf, openPicture, type OpenPictureOptions, savePicture } from './pictures';

export interface SegmentFileOptions
  extends WatershedOptions, Omit<GrabCutOptions, 'out' | 'depth'>, OpenPictureOptions, WriteOptions {
  /**
   * `'watershed'` paints each region in its mean colour, and `'grabcut'` cuts out the subject. The default is
   * `'grabcut'` if you set any of its options, and otherwise `'watershed'`. Options of the other method are an error.
   */
  method?: 'watershed' | 'grabcut';
  /** With GrabCut, writes the mask instead of the cut-out. The default is false. */
  mask?: boolean;
}

/** The regions and borders that the watershed found, or the fraction of the picture that GrabCut's subject covers. */
export type Segmentation = { regions: RegionColor[]; edges: RegionEdge[] } | { share: number };

const GRABCUT_OPTIONS = ['rect', 'iterations', 'seed', 'fullResolution', 'mask'] as const;
// prettier-ignore
const WATERSHED_OPTIONS = [
  'minSegmentSize', 'baseRatio', 'denoiseRadius', 'gradientRadius', 'markerRadius', 'adaptive',
] as const;

async function drawRegions(input: string, output: string, options: SegmentFileOptions): Promise<Segmentation> {
  const task = { signal: options.signal };
  const picture = await openPicture(input, options);
  const labels = await watershed(picture, { ...options, ...subtask(options, 0, 0.9) });
  const regions = await regionColors(picture, labels, task);
  const { edges } = await regionGraph(picture, labels, task);
  await savePicture(input, output, await paintRegions(picture, labels, regions, task), options);
  return { regions, edges };
}

async function cutSubject(input: string, output: string, options: SegmentFileOptions): Promise<Segmentation> {
  const { rect, iterations, seed, fullResolution, layer, maxPixels, force, signal, onWarning } = options;
  const picture = await openPicture(input, options);
  const mask = await grabCut(picture, { rect, iterations, seed, fullResolution, ...subtask(options, 0, 0.9) });
  const share = (await meanColor(mask, { signal }))[0]! / 255;
  if (share === 0) warn(options, 'no subject was found; try a tighter rect (--rect)');

  if (options.mask) {
    // A mask is data, so it has no encoding to convert.
    await writeImageProtectingInputs([input], output, mask, { force, signal, onWarning });
  } else if (outputFormat(output) === 'exr' && (await lightSpaceOf(input, options))) {
    // A cut from one EXR into another keeps its values exactly.
    const stored = await readImage(input, { layer, maxPixels, signal, onWarning: () => undefined });
    await writeImageProtectingInputs([input], output, await cutOut(stored, mask, { signal }), {
      force,
      signal,
      onWarning,
    });
  } else {
    await savePicture(input, output, await cutOut(picture, mask, { signal }), options);
  }
  return { share };
}

/**
 * Draws a picture's regions or cuts out its subject, and writes the result, as `tristim segment` does. The picture is
 * converted to sRGB for segmenting.
 *
 * @example
 * await segmentFile('photo.jpg', 'subject.png', { method: 'grabcut' });
 */
export async function segmentFile(
  input: string,
  output: string,
  options: SegmentFileOptions = {},
): Promise<Segmentation> {
  beginTask(options);
  const implied = firstGiven(options, GRABCUT_OPTIONS) === undefined ? 'watershed' : 'grabcut';
  const method = checkChoice('method', options.method ?? implied, ['watershed', 'grabcut']);
  refuseOptions(options, method === 'grabcut' ? WATERSHED_OPTIONS : GRABCUT_OPTIONS, `does not go with ${method}`);
  const isCutOut = method === 'grabcut' && !checkBoolean('mask', options.mask ?? false);
  if (isCutOut && outputFormat(checkPath('output', output)) === 'jpeg')
    throw usageError('a cut-out needs transparency, which JPEG lacks; write a .png, or ask for the mask (--mask)');
  await checkPictureOutput(checkPath('input', input), output, options);

  const found = await (method === 'grabcut' ? cutSubject : drawRegions)(input, output, options);
  options.onProgress?.(1);
  return found;
}
