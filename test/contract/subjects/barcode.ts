import { renderBarcode } from '../../../lib';
import type { Subject } from '../subject';

export default {
  cases: [
    { name: 'renderBarcode folded', call: (image, options) => renderBarcode(image, options), returnsImage: true },
    {
      name: 'renderBarcode as stripes',
      call: (image, options) => renderBarcode(image, { ...options, layout: 'stripes', width: 50, height: 3 }),
      returnsImage: true,
    },
  ],
  others: ['createBarcode', 'compareBarcodes', 'readBarcode', 'writeBarcode'],
} satisfies Subject;
