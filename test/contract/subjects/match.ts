import { fitMatch, matchColors } from '../../../lib';
import { noiseImage } from '../../support/images';
import type { Subject } from '../subject';

const reference = noiseImage(20, 10, 3, 'uint8', 7);

export default {
  cases: [
    { name: 'fitMatch', call: (image, options) => fitMatch(image, reference, options) },
    {
      name: 'matchColors',
      call: (image, options) => matchColors(image, reference, options),
      returnsImage: true,
      keepsAlpha: true,
    },
  ],
  others: [],
} satisfies Subject;
