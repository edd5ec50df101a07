import { checkChoice, checkList, checkRecord } from '../../core/check';
import { createError } from '../../core/errors';
import { checkImage, createImage, type Image, type ImageInput } from '../../core/image';
import { runJob } from '../../core/job';
import { beginTask, type TaskOptions } from '../../core/task';
import { checkCorners, type DetectedCard } from './detect';
import { CARD_TYPES, type CardType, LAYOUTS } from './layouts';

const WHITE = [1, 1, 1];
const GREEN = [0.2, 1, 0.3];
const AMBER = [1, 0.8, 0];
const RED = [1, 0.2, 0.2];
/** These limits are in CIEDE2000. */
const SMALL_ERROR = 3;
const LARGE_ERROR = 6;

function colorOfError(error: number): number[] {
  if (error < SMALL_ERROR) return GREEN;
  return error < LARGE_ERROR ? AMBER : RED;
}

function markOf({ spoiled, after }: Record<string, unknown>): {
  color: number[];
  label: string;
  isCrossedOut: boolean;
} {
  if (spoiled) return { color: RED, label: '', isCrossedOut: true };
  if (typeof after !== 'number') return { color: WHITE, label: '', isCrossedOut: false };
  return { color: colorOfError(after), label: after.toFixed(1), isCrossedOut: false };
}

/**
 * Draws a detected card or a chart fit on an 8-bit RGB copy of the image, without alpha. Each patch gets a box around
 * the part that was measured, and a spoiled patch is crossed out. For a fit, each box shows the patch's CIEDE2000 error
 * if there is room, and is green under 3, amber under 6, and otherwise red.
 *
 * @example
 * await writeImage('overlay.png', await drawCard(shot, await fitChart(shot)));
 */
export async function drawCard(
  image: ImageInput,
  card: Pick<DetectedCard<CardType>, 'type' | 'corners' | 'patches'>,
  options: TaskOptions = {},
): Promise<Image> {
  beginTask(options);
  const picture = checkImage('image', image);
  const type = checkChoice('card.type', checkRecord('card', card).type, CARD_TYPES);
  const corners = checkCorners('card.corners', card.corners).flat();
  const reach = 4 * (picture.width + picture.height);
  if (corners.some((coordinate) => Math.abs(coordinate) >= reach))
    throw createError('ERR_OUT_OF_RANGE', 'card.corners are far outside the image');
  const patches = checkList('card.patches', card.patches);
  const count = LAYOUTS[type].patchNames.length;
  if (patches.length !== count)
    throw createError('ERR_INVALID_VALUE', `card.patches must list ${count} patches, and has ${patches.length}`);
  const marks = patches.map((patch, i) => markOf(checkRecord(`card.patches[${i}]`, patch)));
  const out = createImage({ width: picture.width, height: picture.height, channels: 3, depth: 'uint8' });
  await runJob('drawCard', { image: picture, type, corners, marks, out }, options);
  return picture.icc && picture.channels > 2 ? { ...out, icc: picture.icc } : out;
}
