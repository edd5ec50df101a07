import {
  detectCards,
  drawCard,
  fitCdl,
  fitChart,
  fitMatch,
  type Image,
  lightingFeatures,
  matchCards,
  matchColors,
  wassersteinDistance,
} from '../../../lib';
import { checkImage } from '../../../lib/core/image';
import { CARD_TYPES } from '../../../lib/match/cards/layouts';
import { MATCH_METHODS } from '../../../lib/match/options';
import { noiseImage } from '../../support/images';
import type { ContractCase, Subject } from '../subject';

const other = noiseImage(38, 22, 3, 'uint8', 7);
const quiet = { onWarning: () => undefined };
const returnsImage = { returnsImage: true, keepsAlpha: true };
const wholeCard = [{ type: 'colorchecker24', mask: noiseImage(1, 1, 1, 'uint8') }] as const;

function frameOf({ width, height }: Image) {
  return [
    [0, 0],
    [width, 0],
    [width, height],
    [0, height],
  ].map(([x, y]) => ({ x, y }));
}

export default {
  cases: [
    ...MATCH_METHODS.map((method): ContractCase => ({
      name: `matchColors by ${method}`,
      call: (image, options) => matchColors(image, other, { ...options, ...quiet, method }),
      ...returnsImage,
    })),
    {
      name: 'matchColors with regrain',
      call: (image, options) => matchColors(image, other, { ...options, ...quiet, regrain: true }),
      ...returnsImage,
    },
    ...(['hm-mkl-hm', 'lab-ab-quantile'] as const).map((method): ContractCase => ({
      name: `fitMatch to it by ${method}`,
      call: (image, options) => fitMatch(other, image, { ...options, ...quiet, method }),
    })),
    {
      name: 'fitMatch from it',
      call: (image, options) => fitMatch(image, other, { ...options, ...quiet, method: 'rgb-quantile' }),
    },
    {
      name: 'matchCards',
      call: async (image, options) =>
        (await matchCards({ image, cards: wholeCard }, { image: other, cards: wholeCard }, { ...options, ...quiet }))
          .image,
      ...returnsImage,
    },
    {
      name: 'matchColors, smoothed',
      call: (image, options) => matchColors(image, other, { ...options, ...quiet, method: 'hm', smooth: true }),
      ...returnsImage,
    },
    { name: 'detectCards', call: (image, options) => detectCards(image, { ...options, types: CARD_TYPES }) },
    {
      name: 'drawCard',
      call: async (image, options) => {
        const corners = frameOf(checkImage('image', image));
        return drawCard(
          image,
          { type: 'colorchecker8', corners, patches: Array(7).fill({ after: 1 }) } as never,
          options,
        );
      },
    },
    {
      name: 'fitChart',
      call: async (image, options) =>
        fitChart(image, { ...options, ...quiet, corners: frameOf(checkImage('image', image)) }),
      channels: [3, 4],
    },
    { name: 'fitCdl', call: (image, options) => fitCdl(image, { type: 'exponent', value: 1.2 }, options) },
    { name: 'wassersteinDistance', call: (image, options) => wassersteinDistance(image, other, options) },
    { name: 'lightingFeatures', call: lightingFeatures },
  ],
  others: ['groupByLighting', 'readChartValues'],
} satisfies Subject;
