import { checkOutputPath, type WriteOptions } from '../core/files';
import type { ImageInput } from '../core/image';
import { beginTask, subtask } from '../core/task';
import type { ImageSource } from '../io';
import { type ChartFit, fitCard } from '../match/cards/chart';
import { type ChartCorners, describeCard, locateCards, type Patch } from '../match/cards/detect';
import { drawCard } from '../match/cards/draw';
import { CARD_TYPES } from '../match/cards/layouts';
import { chartFiles, checkColorImage, knownTarget, pairWithTarget, readTarget } from '../match/cards/targets';
import type { ChartValues } from '../match/cards/values';
import { checkPictureOutput, nameOf, openPicture, type OpenPictureOptions, savePicture } from './pictures';

export interface MeasureChartOptions extends OpenPictureOptions, WriteOptions {
  /**
   * The values to compare the patches with: a chart's name, your own card's values, or the path of a JSON file that
   * holds them. By default any card is detected and compared with its published values.
   */
  chart?: string | ChartValues;
  /**
   * The corners of the grid of patches, starting at any corner and going either way round. By default the card is
   * detected.
   */
  corners?: ChartCorners;
  /** Also writes an image that marks the card to this path. */
  output?: string;
}

/**
 * A measured card, with the same fields as the result of `fitChart`. The errors are absent for a card with no known
 * values, such as the 8 cm card.
 */
export interface ChartReport
  extends
    Pick<ChartFit, 'type' | 'corners' | 'spoiled' | 'pixelsPerCm'>,
    Partial<Pick<ChartFit, 'before' | 'after' | 'leaveOneOut'>> {
  patches: (Patch & { before?: number; after?: number })[];
}

/**
 * Finds the largest colour card in a picture, and returns each patch's error before and after correction. The picture
 * is converted to sRGB first. This is what `tristim chart` prints. It fails with `ERR_NO_CARD` if there is no card.
 *
 * @example
 * const { type, after, spoiled } = await measureChart('shots/a.png', { output: 'overlay.png' });
 */
export async function measureChart(
  source: ImageSource | ImageInput,
  options: MeasureChartOptions = {},
): Promise<ChartReport> {
  beginTask(options);
  const { chart, corners, output, force } = options;
  if (output !== undefined) {
    await checkPictureOutput(source, output, options);
    await checkOutputPath(output, { force, inputs: chartFiles(chart) });
  }
  const given = chart === undefined ? undefined : await readTarget(chart, options);
  const name = nameOf(source);
  const image = checkColorImage(name, await openPicture(source, options));
  const finding = { ...options, ...subtask(options, 0.3, 0.7) };
  const card = given
    ? (await pairWithTarget(name, image, [given], finding)).card
    : (await locateCards(name, image, { types: CARD_TYPES, corners }, finding))[0]!;
  const target = given ?? (card.type === 'colorchecker8' ? undefined : knownTarget(card.type));

  const found = describeCard(card, image, target?.area);
  let report: ChartReport = {
    ...found,
    spoiled: found.patches.filter(({ spoiled }) => spoiled).map(({ name }) => name),
  };
  if (target) {
    const { patches, spoiled, before, after, leaveOneOut } = await fitCard(card, target, image, {
      ...options,
      ...subtask(options, 0.7, 0.9),
    });
    report = { ...found, patches, spoiled, before, after, leaveOneOut };
  }
  if (output !== undefined)
    await savePicture(source, output, await drawCard(image, report, { signal: options.signal }), options);
  options.onProgress?.(1);
  return report;
}
