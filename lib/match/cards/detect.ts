import type { NativeCard } from '../../../typings/match';
import { badArgument, checkChoice, checkList, checkNumber, checkRecord } from '../../core/check';
import { createError } from '../../core/errors';
import { checkImage, type Color, depthOf, type Image, type ImageInput, WHITE } from '../../core/image';
import { runJob } from '../../core/job';
import { beginTask, type TaskOptions, warn, type WarningOptions } from '../../core/task';
import { CARD_TYPES, type CardType, LAYOUTS, titlesOf } from './layouts';
import { maskOf } from './masks';
import { publishedColors } from './published';

/** The four corners of the grid of patches, in pixels from the image's top left corner. */
export type ChartCorners = { x: number; y: number }[];

export interface Patch {
  /** The patch's name, such as `'dark skin'` or `'neutral 5'`. */
  name: string;
  /** `x` and `y` are the patch's centre, in pixels. */
  x: number;
  y: number;
  /**
   * The patch's colour on the image's scale, as the interquartile mean of its middle. It is NaN if the patch is outside
   * the image.
   */
  color: Color;
  /**
   * Set if the patch's colour cannot be trusted. `'outside'` is out of frame or transparent, `'clipped'` means that a
   * channel has reached white, and `'obscured'` is covered, in shadow or under glare.
   */
  spoiled?: 'outside' | 'clipped' | 'obscured';
}

export interface DetectedCard<Type extends CardType = 'colorchecker24'> {
  type: Type;
  /**
   * The corners of the grid, starting at the first patch and going along the first row. On a ColorChecker they are at
   * dark skin, bluish green, black and white.
   */
  corners: ChartCorners;
  /** The patches in reading order. A chart has 24, and the 8 cm card has 7. */
  patches: Patch[];
  /** A mask of the image's size, which is 255 inside the corners and 0 outside. */
  mask: Image;
  /**
   * The image's scale in pixels per centimetre, averaged over the card. It is absent for a ColorChecker, which comes in
   * many sizes.
   */
  pixelsPerCm?: number;
}

export interface DetectCardsOptions<Type extends CardType = CardType> extends TaskOptions {
  /** The cards to look for. The default is `['colorchecker24']`. */
  types?: readonly Type[];
}

export interface CardSearch {
  types: readonly CardType[];
  /** A chart's measured colours, to expect in place of the published ones. */
  colors?: Partial<Record<CardType, number[][]>>;
  /** The corners as the user gave them, which replace detection. */
  corners?: unknown;
  cornersName?: string;
}

function knownCharts({ colors }: CardSearch): Record<'colorchecker24' | 'spydercheckr24', number[]> {
  return {
    colorchecker24: (colors?.colorchecker24 ?? publishedColors('colorchecker24')).flat(),
    spydercheckr24: (colors?.spydercheckr24 ?? publishedColors('spydercheckr24')).flat(),
  };
}

export function findCards(image: Image, search: CardSearch, task: TaskOptions): Promise<NativeCard[]> {
  return runJob('detectCards', { image, types: search.types, known: knownCharts(search) }, task);
}

export function checkCorners(name: string, value: unknown): number[][] {
  const list = checkList(name, value);
  if (list.length !== 4) throw badArgument('ERR_INVALID_VALUE', name, 'a list of 4 points', value);
  const points = list.map((point, i) =>
    ['x', 'y'].map((axis) => checkNumber(`${name}[${i}].${axis}`, checkRecord(`${name}[${i}]`, point)[axis])),
  );
  const turns = points.map(([x, y], i) => {
    const [next, last] = [points[(i + 1) % 4]!, points[(i + 3) % 4]!];
    return Math.sign((next[0]! - x!) * (last[1]! - y!) - (next[1]! - y!) * (last[0]! - x!));
  });
  if (turns.some((turn) => turn === 0 || turn !== turns[0]))
    throw createError('ERR_INVALID_VALUE', `${name} must go round the chart, in either direction, without crossing it`);
  return points;
}

async function readCard(
  name: string,
  image: Image,
  search: CardSearch,
  options: TaskOptions & WarningOptions,
): Promise<NativeCard> {
  const { types, cornersName = 'corners' } = search;
  const corners = checkCorners(cornersName, search.corners).flat();
  const card = await runJob('readCard', { image, corners, types, known: knownCharts(search) }, options);
  if (card.patches.filter(({ flaw }) => flaw === 'outside').length > card.patches.length / 2)
    throw createError('ERR_NO_CARD', `${cornersName} put most patches outside ${name}, or where it is transparent`);
  if (!card.isRecognized)
    warn(options, `the colours between ${cornersName} do not look like those of the ${titlesOf(types)}`);
  return card;
}

/** Returns the card at the given corners, or else every detected card, largest first. It throws if there is none. */
export async function locateCards(
  name: string,
  image: Image,
  search: CardSearch,
  options: TaskOptions & WarningOptions,
): Promise<NativeCard[]> {
  if (search.corners !== undefined) return [await readCard(name, image, search, options)];
  const cards = await findCards(image, search, options);
  if (cards.length > 0) return cards;
  const types = CARD_TYPES.filter((type) => !search.types.includes(type));
  const [other] = types.length > 0 ? await findCards(image, { types }, { signal: options.signal }) : [];
  if (!other)
    throw createError(
      'ERR_NO_CARD',
      `no ${titlesOf(search.types)} was found in ${name}; if it shows one, give its corners`,
    );
  throw createError(
    'ERR_NO_CARD',
    `the card in ${name} is "${other.type}", not "${search.types.join('" or "')}"; correct it to the values of its own type, or to a photograph of it`,
  );
}

function areaOf(corners: NativeCard['corners']): number {
  const crossings = corners.map(([x, y], i) => x * corners[(i + 1) % 4]![1] - y * corners[(i + 1) % 4]![0]);
  return Math.abs(crossings.reduce((sum, crossing) => sum + crossing)) / 2;
}

/** @param area - The card's real area, in square centimetres. */
export function describeCard(
  { type, corners, patches }: NativeCard,
  image: Image,
  area: number | undefined = LAYOUTS[type].area,
): Omit<DetectedCard<CardType>, 'mask'> {
  const white = WHITE[depthOf(image)];
  return {
    type,
    corners: corners.map(([x, y]) => ({ x, y })),
    patches: patches.map(({ center: [x, y], color, flaw }, i) => ({
      name: LAYOUTS[type].patchNames[i]!,
      x,
      y,
      color: color.map((value) => value * white),
      ...(flaw !== 'none' && { spoiled: flaw }),
    })),
    ...(area !== undefined && { pixelsPerCm: Math.sqrt(areaOf(corners) / area) }),
  };
}

function checkTypes(value: unknown): CardType[] {
  const types = checkList('types', value).map((type, i) => checkChoice(`types[${i}]`, type, CARD_TYPES));
  if (types.length === 0) throw badArgument('ERR_INVALID_VALUE', 'types', 'a list of one or more cards', value);
  return types;
}

/**
 * Detects the colour cards in an image, and returns them largest first. The list is empty if there are none. It looks
 * only for ColorCheckers unless you set `types`.
 *
 * A card may be rotated, mirrored, in perspective, or under a strong colour cast or glare. Up to six patches may be
 * covered, or one row out of frame. Patches must be about 10 pixels apart once the image is reduced to at most 4,096
 * pixels a side.
 *
 * @example
 * const [card] = await detectCards(shot, { types: ['colorchecker24', 'colorchecker8'] });
 * console.log(card?.type, card?.pixelsPerCm);
 */
export async function detectCards<Type extends CardType = 'colorchecker24'>(
  image: ImageInput,
  options: DetectCardsOptions<Type> = {},
): Promise<DetectedCard<Type>[]> {
  beginTask(options);
  const picture = checkImage('image', image);
  const types = checkTypes(options.types ?? ['colorchecker24']);
  const cards: DetectedCard<CardType>[] = [];
  for (const card of await findCards(picture, { types }, options))
    cards.push({ ...describeCard(card, picture), mask: await maskOf(card, picture, options) });
  return cards as DetectedCard<Type>[];
}
