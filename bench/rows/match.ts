import { type Image, matchCards, matchColors, type MatchMethod } from 'tristim';

import { agreeWithin, type Measurement, pythonPeer, type Row } from '../harness';
import { photograph, SIZES } from '../pictures';

/** A sixteenth of the frame. */
const CARD = { x: 1440, y: 810, width: 960, height: 540 };

async function measure(
  method: MatchMethod,
  target: number,
  match: (source: Image, reference: Image) => Promise<Image>,
  mask?: typeof CARD,
): Promise<Measurement> {
  const source = await photograph('usual', SIZES['4K']);
  const reference = await photograph('reference', SIZES['4K']);
  const peer = pythonPeer('matching', method.replaceAll('-', '_'), { source, reference, mask });
  return {
    ours: () => match(source, reference),
    peers: [{ name: 'NumPy baseline', ms: peer.ms, target }],
    agreement: agreeWithin((await match(source, reference)).data, peer.values, 1),
  };
}

function wholeRow(method: MatchMethod, target: number): Row {
  return {
    name: `\`${method}\`, fit and apply, 4K 8-bit`,
    prepare: () => measure(method, target, (source, reference) => matchColors(source, reference, { method })),
  };
}

function cardRow(method: 'lab-mean-std' | 'lab-ab-quantile' | 'rgb-quantile'): Row {
  const cards = [{ type: 'colorchecker24', mask: CARD }] as const;
  const match = async (source: Image, reference: Image): Promise<Image> =>
    (await matchCards({ image: source, cards }, { image: reference, cards }, { method })).image;
  return { name: `\`${method}\` on a card, fit and apply, 4K 8-bit`, prepare: () => measure(method, 25, match, CARD) };
}

export const matchRows: Row[] = [
  wholeRow('mkl', 40),
  wholeRow('hm', 100),
  wholeRow('reinhard', 30),
  wholeRow('hm-mkl-hm', 40),
  cardRow('lab-mean-std'),
  cardRow('lab-ab-quantile'),
  cardRow('rgb-quantile'),
];
