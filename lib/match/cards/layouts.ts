/** The card types, in order of preference when two pictures share several. */
export const CARD_TYPES = ['colorchecker24', 'spydercheckr24', 'colorchecker8'] as const;
/**
 * A kind of colour card: the ColorChecker Classic and its copies, the SpyderCheckr 24, or the 8 cm scale card that
 * ascota calls `colorchecker8`.
 */
export type CardType = (typeof CARD_TYPES)[number];

interface Layout {
  /** The card's name in messages. */
  title: string;
  /** The patches' names, in reading order. */
  patchNames: readonly string[];
  /** The area between the corners, in square centimetres. A ColorChecker has none, since it comes in many sizes. */
  area?: number;
}

const FIRST_ROW = ['dark skin', 'light skin', 'blue sky', 'foliage', 'blue flower', 'bluish green'];
const SECOND_ROW = ['orange', 'purplish blue', 'moderate red', 'purple', 'yellow green', 'orange yellow'];
const THIRD_ROW = ['blue', 'green', 'red', 'yellow', 'magenta', 'cyan'];
const GRAYS = ['white', 'neutral 8', 'neutral 6.5', 'neutral 5', 'neutral 3.5', 'black'];

/** Its patches are 26 mm wide, with 5 mm between them. */
const SPYDER_PITCH_CM = 3.1;

export const LAYOUTS: Readonly<Record<CardType, Layout>> = {
  colorchecker24: { title: '24-patch chart', patchNames: [...FIRST_ROW, ...SECOND_ROW, ...THIRD_ROW, ...GRAYS] },
  spydercheckr24: {
    title: 'SpyderCheckr 24',
    patchNames: [...FIRST_ROW.toReversed(), ...SECOND_ROW, ...THIRD_ROW.toReversed(), ...GRAYS],
    area: 24 * SPYDER_PITCH_CM ** 2,
  },
  colorchecker8: {
    title: '8 cm card',
    patchNames: ['red', 'yellow', 'green', 'blue', 'white', 'grey', 'black'],
    area: 8 * 5.4,
  },
};

/** Lists the types for a message, as in "24-patch chart or 8 cm card". */
export function titlesOf(types: readonly CardType[]): string {
  const titles = [...new Set(types)].map((type) => LAYOUTS[type].title);
  const last = titles.pop()!;
  return titles.length > 0 ? `${titles.join(', ')} or ${last}` : last;
}
