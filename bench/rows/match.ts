import { join } from 'node:path';

import { type DetectedCard, detectCards, type Image, matchCards, matchColors, type MatchMethod } from 'tristim';

import { agreeWithin, type Measurement, pythonPeer, root, type Row, run } from '../harness';
import { photograph, PHOTOGRAPHS, SIZES } from '../pictures';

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

/** In pixels: about a fifth of a patch. */
const CHART_SLACK = 20;

/** The manual's scene with a chart, laid over a photograph, with a camera's grain. */
function photographWithChart(): Image {
  const inputs = [PHOTOGRAPHS.usual, join(root, 'scripts', 'figures', 'chart-scene.jpg')].flatMap((path) => [
    '-i',
    path,
  ]);
  const graph =
    '[0]scale=4000:3000[back];[1]scale=2100:-2[scene];[back][scene]overlay=500:1200,noise=alls=4,format=rgb24';
  const data = run('ffmpeg', ['-v', 'error', ...inputs, '-filter_complex', graph, '-f', 'rawvideo', '-']);
  return { data, width: 4000, height: 3000, channels: 3 };
}

const chartRow: Row = {
  name: 'A chart found in a 12-megapixel photograph',
  async prepare() {
    const image = photographWithChart();
    const peer = pythonPeer('charts', 'mcc', { image });
    const [{ patches }] = (await detectCards(image)) as [DetectedCard];
    const centers = Float64Array.from(patches.flatMap(({ x, y }) => [x, y]));
    return {
      ours: () => detectCards(image),
      touches: [image],
      peers: [{ name: 'OpenCV `mcc`', ms: peer.ms, target: 5 }],
      agreement: `centres ${agreeWithin(centers, peer.values, CHART_SLACK)} pixels`,
    };
  },
};

export const matchRows: Row[] = [
  wholeRow('mkl', 40),
  wholeRow('hm', 100),
  wholeRow('reinhard', 30),
  wholeRow('hm-mkl-hm', 40),
  cardRow('lab-mean-std'),
  cardRow('lab-ab-quantile'),
  cardRow('rgb-quantile'),
  chartRow,
];
