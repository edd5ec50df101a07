import {
  crossCorrelation,
  type ImageInput,
  localCrossCorrelation,
  nrmseSimilarity,
  ssimSimilarity,
} from '../../../lib';
import { checkImage } from '../../../lib/core/image';
import type { Subject } from '../subject';

function reversed(input: ImageInput) {
  const image = checkImage('image', input);
  return { ...image, data: image.data.toReversed() };
}

export default {
  cases: [
    { name: 'nrmseSimilarity', call: async (image, options) => nrmseSimilarity(image, reversed(image), options) },
    { name: 'crossCorrelation', call: async (image, options) => crossCorrelation(image, reversed(image), options) },
    {
      name: 'localCrossCorrelation',
      call: async (image, options) => localCrossCorrelation(image, reversed(image), { ...options, rows: 4 }),
    },
    {
      name: 'ssimSimilarity',
      call: async (image, options) => ssimSimilarity(image, reversed(image), options),
      acceptsSize: (width, height) => Math.min(width, height) >= 7,
    },
  ],
  // The first two are synchronous.
  others: ['hueString', 'brightnessString', 'alignGlobal', 'alignLocal'],
} satisfies Subject;
