import type { NativeCard } from '../../../typings/match';
import { checkChoice, checkList, checkRecord } from '../../core/check';
import { convertImage } from '../../core/convert';
import { createError } from '../../core/errors';
import { checkImage, createImage, hasAlpha, type Image, type ImageInput } from '../../core/image';
import { runJob } from '../../core/job';
import { checkRect, type Mask } from '../../core/mask';
import type { OutputOptions } from '../../core/output';
import { beginTask, subtask, type TaskOptions } from '../../core/task';
import { toGray } from '../../transform/conversions';
import { applyTransform } from '../../transform/processor';
import type { Transform } from '../../transform/types';
import { transformOf } from '../chain';
import { fitAndApply } from '../match';
import { CARD_METHODS, type FitMatchOptions } from '../options';
import { findCards } from './detect';
import { CARD_TYPES, type CardType } from './layouts';
import { maskOf, missingPatches } from './masks';

/**
 * The class names of ascota's detector are accepted for the same cards. Its black and white scale is of no use for
 * colour.
 */
const SPELLINGS = {
  colorchecker24: 'colorchecker24',
  spydercheckr24: 'spydercheckr24',
  colorchecker8: 'colorchecker8',
  '24_color_card': 'colorchecker24',
  '8_hybrid_card': 'colorchecker8',
  checker_card: undefined,
} as const;

/** A mask painted on a clear layer is often white throughout, with its shape in alpha alone. */
const DARKEN_BY_TRANSPARENCY: Transform = {
  type: 'matrix',
  matrix: [1, 0, 0, 1, 0, 1, 0, 1, 0, 0, 1, 1, 0, 0, 0, 1],
  offset: [-1, -1, -1, 0],
};

export interface Card {
  /**
   * The kind of card: a {@link CardType}, or ascota's name for one. ascota's `'checker_card'` has no colours, and is
   * ignored.
   */
  type: keyof typeof SPELLINGS;
  /**
   * Where the card is. A mask image of any size is stretched over the picture. A pixel is inside if it is not
   * transparent and has at least 200/255 of the mask's brightest value.
   */
  mask: Mask;
}

export interface CardPicture {
  image: ImageInput;
  /** The cards in the image. By default `detectCards` looks for every type. */
  cards?: readonly Card[];
}

export interface MatchCardsOptions extends OutputOptions, Pick<FitMatchOptions, 'strength' | 'onWarning'> {
  /** The colour matching method. The default is `'lab-mean-std'`. */
  method?: (typeof CARD_METHODS)[number];
  /** The number of quantiles to match. The default is 513 for `'lab-ab-quantile'` and 1,025 for `'rgb-quantile'`. */
  knots?: number;
}

export interface CardMatch {
  image: Image;
  transform: Transform;
  /** The type of card that was used. If the pictures share several, a 24-patch chart is preferred to the 8 cm card. */
  cardType: CardType;
}

interface CheckedCard {
  name: string;
  type: CardType | undefined;
  mask?: unknown;
  /** The detection, if the card was detected and so has no mask yet. */
  found?: NativeCard;
}

async function cardsOf(name: string, image: Image, given: unknown, task: TaskOptions): Promise<CheckedCard[]> {
  if (given === undefined)
    return (await findCards(image, { types: CARD_TYPES }, task)).map((found) => ({ name, type: found.type, found }));
  return checkList(`${name}.cards`, given).map((card, i) => {
    const own = `${name}.cards[${i}]`;
    const { type, mask } = checkRecord(own, card);
    return {
      name: own,
      type: SPELLINGS[checkChoice(`${own}.type`, type, Object.keys(SPELLINGS) as Card['type'][])],
      mask,
    };
  });
}

export async function prepareCardMask(
  name: string,
  mask: unknown,
  image: Image,
  { signal }: TaskOptions,
): Promise<Mask> {
  if (!('data' in checkRecord(name, mask))) return checkRect(name, mask, image);
  let soft = checkImage(name, mask);
  if (soft.channels > 2) soft = await toGray(soft, { weights: 'bt601', signal });
  if (hasAlpha(soft)) soft = await applyTransform(soft, DARKEN_BY_TRANSPARENCY, { signal });
  if (soft.channels > 1) soft = await convertImage(soft, { channels: 1, signal });
  const out = createImage({ width: image.width, height: image.height, channels: 1, depth: 'uint8' });
  await runJob('hardenMask', { image: soft, out }, { signal });
  return out;
}

/**
 * Matches one photograph's colours to another's, using the statistics of a colour card that both show. Patches are not
 * paired, so any card works if you give its mask. For a card that can be detected, `fitChart` is more accurate.
 *
 * @example
 * const { image, transform } = await matchCards({ image: shot }, { image: reference });
 */
export async function matchCards(
  source: CardPicture,
  reference: CardPicture,
  options: MatchCardsOptions = {},
): Promise<CardMatch> {
  beginTask(options);
  const from = checkImage('source.image', checkRecord('source', source).image);
  const to = checkImage('reference.image', checkRecord('reference', reference).image);
  const method = checkChoice('method', options.method ?? 'lab-mean-std', CARD_METHODS);
  const ours = await cardsOf('source', from, source.cards, subtask(options, 0, 0.3));
  const theirs = await cardsOf('reference', to, reference.cards, subtask(options, 0.3, 0.6));

  for (const cardType of CARD_TYPES) {
    const [own, other] = [ours, theirs].map((cards) => cards.find(({ type }) => type === cardType));
    if (!own || !other) continue;
    const without = own.found && other.found ? missingPatches(own.found, other.found, options) : [];
    const maskFor = ({ name, mask, found }: CheckedCard, image: Image): Promise<Mask> =>
      found ? maskOf(found, image, options, without) : prepareCardMask(`${name}.mask`, mask, image, options);
    const settings = {
      ...options,
      ...subtask(options, 0.6, 1),
      method,
      knots: options.knots ?? (method === 'lab-ab-quantile' ? 513 : undefined),
      sourceMask: await maskFor(own, from),
      referenceMask: await maskFor(other, to),
    };
    const { image, chain } = await fitAndApply(from, to, settings, true);
    return { image, transform: await transformOf(chain, options), cardType };
  }
  const listed = (cards: CheckedCard[]): string =>
    [...new Set(cards.flatMap(({ type }) => type ?? []))].join(' and ') || 'none';
  throw createError(
    'ERR_NO_CARD',
    `the pictures share no colour card: the source has ${listed(ours)}, and the reference has ${listed(theirs)}`,
  );
}
