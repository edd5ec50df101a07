import type { NativeCard } from '../../../typings/match';
import { checkChoice, isRecord } from '../../core/check';
import { createError, usageError } from '../../core/errors';
import { checkImage, type Image, isGray } from '../../core/image';
import type { TaskOptions, WarningOptions } from '../../core/task';
import { type CardSearch, locateCards } from './detect';
import { CARD_TYPES, type CardType } from './layouts';
import { CHART_NAMES, publishedColors } from './published';
import { checkChartValues, type CheckedValues, readChartValues } from './values';

/** What the patches of one type of card should become. */
export interface Target extends CheckedValues {
  /** The card in the reference, if the colours are from a photograph. */
  photographed?: NativeCard;
}

export function checkColorImage(name: string, input: unknown): Image {
  const image = checkImage(name, input);
  if (isGray(image)) throw createError('ERR_IMAGE_CHANNELS', `${name} is grey, so it shows no chart's colours`);
  return image;
}

/** Returns a target for the largest card of each type in a photograph. */
export async function photographedTargets(
  name: string,
  photograph: unknown,
  corners: unknown,
  cornersName: string,
  options: TaskOptions & WarningOptions,
): Promise<Target[]> {
  const search = { types: CARD_TYPES, corners, cornersName };
  const cards = await locateCards(name, checkColorImage(name, photograph), search, options);
  return CARD_TYPES.flatMap((type) => {
    const card = cards.find((found) => found.type === type);
    return card ? [{ type, colors: card.patches.map(({ color }) => color), photographed: card }] : [];
  });
}

/**
 * Returns the target for a chart's name or its values, or undefined for anything else, which should be a photograph.
 */
export function knownTarget(chart: unknown): Target | undefined {
  if (isRecord(chart) && !('data' in chart)) return checkChartValues('chart', chart);
  if (typeof chart !== 'string') return undefined;
  const name = checkChoice('chart', chart, CHART_NAMES);
  const type: CardType = name === 'spydercheckr24' ? name : 'colorchecker24';
  return { type, colors: publishedColors(name) };
}

/** Returns `chart` in a list if it is a path, or else an empty list. */
export function chartFiles(chart: unknown): string[] {
  return typeof chart === 'string' && /[./\\]/.test(chart) ? [chart] : [];
}

/** Takes a chart's name, the path of a file of its values, or the values. */
export async function readTarget(chart: unknown, { signal }: TaskOptions): Promise<Target> {
  const [path] = chartFiles(chart);
  if (path !== undefined) return checkChartValues('chart', await readChartValues(path, { signal }));
  if (chart === 'colorchecker8')
    throw usageError(
      'the 8 cm card has no published values; give a file of its own, or match it to a photograph of it',
    );
  return knownTarget(chart) ?? checkChartValues('chart', chart);
}

/** Finds a card in the image, preferring the type of the earliest target. */
export async function pairWithTarget(
  name: string,
  image: Image,
  targets: Target[],
  options: TaskOptions & WarningOptions & { corners?: unknown },
): Promise<{ card: NativeCard; target: Target }> {
  const measured = targets.filter(({ photographed }) => !photographed);
  const search: CardSearch = {
    types: targets.map(({ type }) => type),
    colors: Object.fromEntries(measured.map(({ type, colors }) => [type, colors])),
    corners: options.corners,
  };
  const cards = await locateCards(name, image, search, options);
  const pairs = targets.flatMap((target) =>
    cards.filter(({ type }) => type === target.type).map((card) => ({ card, target })),
  );
  return pairs[0]!;
}
