import { checkNumber } from '../core/check';
import type { ImageInput } from '../core/image';
import { runJob } from '../core/job';
import { noPixels, type Rect } from '../core/mask';
import { beginStatistic, scaledTo, type StatisticOptions } from './selection';

export interface LetterboxOptions extends StatisticOptions {
  /**
   * A row or column counts as a bar if its mean is at most this, on the image's scale. The default is 5/255 of white.
   */
  threshold?: number;
}

/**
 * Finds the picture's area inside any black bars (letterbox or pillarbox). Each bar must end within its own half of the
 * frame, so an all-black frame is returned whole. Transparent or masked margins are excluded too.
 *
 * @example
 * const palette = await extractPalette(frame, { mask: await findLetterbox(frame) });
 */
export async function findLetterbox(image: ImageInput, options: LetterboxOptions = {}): Promise<Rect> {
  const selection = beginStatistic(image, options);
  const threshold = checkNumber('threshold', options.threshold ?? scaledTo(selection.image, 5), { min: 0 });
  const rect = await runJob('findLetterbox', { ...selection, threshold }, options);
  if (!rect) throw noPixels();
  return rect;
}
