import * as tristim from '../../../lib';
import type { ImageInput, Labels } from '../../../lib';
import type { ContractCase, Subject } from '../subject';

/** Stripes of the image's size, whatever is wrong with the image. */
function stripesFor(image: ImageInput | null): Labels {
  const { width, height } = image === null ? { width: 1, height: 1 } : 'info' in image ? image.info : image;
  return { data: Int32Array.from({ length: width * height }, (_, i) => (i >> 3) % 5), width, height, count: 5 };
}

const plain = [
  'meanColor',
  'medianColor',
  'dominantColor',
  'modeColor',
  'histogram',
  'findExtremes',
  'findBrightSpots',
  'findLetterbox',
  'extractPalette',
  'watershed',
  'segmentContrast',
] as const;

const cases: ContractCase[] = [
  ...plain.map((name) => ({ name, call: tristim[name] })),
  { name: 'findExtremes blurred', call: (image, options) => tristim.findExtremes(image, { blurSize: 5, ...options }) },
  {
    name: 'extractPalette in Oklab',
    call: (image, options) => tristim.extractPalette(image, { space: 'oklab', ...options }),
  },
  { name: 'kmeans', call: tristim.kmeans, acceptsSize: (width, height) => width * height >= 3 },
  ...[false, true].map((dither): ContractCase => ({
    name: dither ? 'quantize with dithering' : 'quantize',
    call: (image, options) => tristim.quantize(image, 5, { dither, ...options }),
    returnsImage: true,
    keepsAlpha: true,
  })),
  ...(['flat', 'row-col'] as const).map((mode): ContractCase => ({
    name: `samplePixels ${mode}`,
    call: (image, options) => tristim.samplePixels(image, { ratio: 0.4, mode, ...options }),
    returnsImage: true,
  })),
  {
    name: 'selectPixels',
    call: (image, options) => tristim.selectPixels(image, undefined, options),
    returnsImage: true,
  },
  {
    name: 'grabCut',
    call: (image, options) => tristim.grabCut(image, { iterations: 1, ...options }),
    returnsImage: true,
    depth: 'uint8',
  },
  { name: 'regionColors', call: (image, options) => tristim.regionColors(image, stripesFor(image), options) },
  { name: 'regionGraph', call: (image, options) => tristim.regionGraph(image, stripesFor(image), options) },
];

export default {
  cases,
  others: ['adjacencyMatrix', 'regionContrast', 'edgeContrast', 'labelShares', 'regionMask'],
} satisfies Subject;
