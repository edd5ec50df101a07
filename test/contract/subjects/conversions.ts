import { fromLab, linearToSrgb, resize, srgbToLinear, toGray, toLab, unsharpMask } from '../../../lib';
import type { Subject } from '../subject';

const image = { returnsImage: true, keepsAlpha: true };

export default {
  cases: [
    { name: 'srgbToLinear', call: srgbToLinear, ...image },
    { name: 'linearToSrgb', call: linearToSrgb, ...image },
    { name: 'toLab', call: toLab, ...image },
    { name: 'fromLab', call: fromLab, ...image, channels: [3, 4] },
    { name: 'toGray', call: toGray, ...image },
    { name: 'resize', call: (input, options) => resize(input, { ...options, width: 20 }) },
    { name: 'unsharpMask', call: unsharpMask, ...image },
  ],
  others: ['adjustment'],
} satisfies Subject;
