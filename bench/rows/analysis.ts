import { join } from 'node:path';

import { getPalette } from 'colorthief';
import {
  convertImage,
  extractPalette,
  grabCut,
  type Image,
  kmeans,
  quantize,
  readImage,
  watershed,
  writeImage,
} from 'tristim';

import { medianTime, type PeerTime, pythonPeer, type Row, run, scratch } from '../harness';
import { photograph, type PHOTOGRAPHS, SIZES } from '../pictures';

function meanSquaredError({ data: a }: Image, { data: b }: Image): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i]! - b[i]!) ** 2;
  return sum / a.length;
}

function percent(fraction: number): string {
  return `${(100 * fraction).toFixed(1)}%`;
}

/** Its fastest call: decoded pixels, and RGB rather than its default OKLCH. */
async function timeColorthief(image: Image, colorCount: number): Promise<PeerTime> {
  const { data, width, height } = await convertImage(image, { channels: 4 });
  const loader = { load: () => Promise.resolve({ data: data as Uint8Array, width, height }) };
  const ms = await medianTime(() => getPalette('', { colorCount, colorSpace: 'rgb', loader }));
  return { name: 'colorthief, every 10th pixel', ms };
}

/** pngquant also reads, remaps and writes the file, so its time has no target. */
async function runPngquant(image: Image, colors: number): Promise<{ time: PeerTime; error: number }> {
  const [input, output] = [join(scratch, 'photograph.png'), join(scratch, 'pngquant.png')];
  await writeImage(input, image, { force: true });
  const start = performance.now();
  run('pngquant', ['--nofs', '--speed', '1', '--force', '--output', output, String(colors), input]);
  const time = { name: 'pngquant, whole process, one run', ms: performance.now() - start };
  return { time, error: meanSquaredError(image, await readImage(output, { channels: 3 })) };
}

function paletteRow(colors: number, picture: keyof typeof PHOTOGRAPHS): Row {
  return {
    name: `Palette of ${colors}, 4K, every pixel${picture === 'hard' ? ', most colourful picture' : ''}`,
    async prepare() {
      const image = await photograph(picture, SIZES['4K']);
      const pngquant = await runPngquant(image, colors);
      const error = meanSquaredError(image, await quantize(image, colors));
      const agreement = `squared error ${error.toFixed(1)}, pngquant's ${pngquant.error.toFixed(1)}`;
      if (error > pngquant.error) throw new Error(agreement);
      // colorthief gives at most 20 colours.
      const peers = colors <= 20 ? [await timeColorthief(image, colors), pngquant.time] : [pngquant.time];
      return { ours: () => extractPalette(image, { colors }), peers, agreement };
    },
  };
}

function inertiaOf({ data }: Image, centers: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < data.length; i += 3) {
    let least = Infinity;
    for (let k = 0; k < centers.length; k += 3) {
      least = Math.min(
        least,
        (data[i]! - centers[k]!) ** 2 + (data[i + 1]! - centers[k + 1]!) ** 2 + (data[i + 2]! - centers[k + 2]!) ** 2,
      );
    }
    sum += least;
  }
  return sum;
}

export const analysisRows: Row[] = [
  ...[8, 16, 64, 256].map((colors) => paletteRow(colors, 'usual')),
  paletteRow(16, 'hard'),
  {
    name: 'k-means, 3 clusters, 10 attempts, 1080p',
    async prepare() {
      const image = await photograph('usual', SIZES['1080p']);
      const settings = { clusters: 3, attempts: 10 };
      const peer = pythonPeer('analysis', 'kmeans', { image, ...settings });
      const centers = (await kmeans(image, settings)).flatMap(({ color }) => color);
      const ratio = inertiaOf(image, centers) / inertiaOf(image, peer.values);
      const agreement = `inertia ${percent(ratio)} of OpenCV's`;
      if (ratio > 1.01) throw new Error(agreement);
      return { ours: () => kmeans(image, settings), peers: [{ name: 'OpenCV', ms: peer.ms, target: 50 }], agreement };
    },
  },
  {
    name: 'Watershed, 1080p',
    async prepare() {
      const image = await photograph('usual', SIZES['1080p']);
      const peer = pythonPeer('analysis', 'watershed', { image });
      const { data } = await watershed(image);
      // scikit-image takes markers of equal height in no fixed order, so borders can differ a little.
      const same = data.filter((label, i) => label === peer.values[i]).length / data.length;
      const agreement = `${percent(same)} of labels equal`;
      if (same < 0.97) throw new Error(agreement);
      return { ours: () => watershed(image), peers: [{ name: 'scikit-image', ms: peer.ms, target: 8 }], agreement };
    },
  },
  {
    name: 'GrabCut, 1080p',
    async prepare() {
      const image = await photograph('usual', SIZES['1080p']);
      const peer = pythonPeer('analysis', 'grabcut', { image });
      const { data } = await grabCut(image);
      const both = data.filter((inside, i) => inside > 0 && peer.values[i]! > 0).length;
      const either = data.filter((inside, i) => inside > 0 || peer.values[i]! > 0).length;
      const agreement = `IoU ${(both / either).toFixed(3)}`;
      if (!(both / either >= 0.9)) throw new Error(agreement);
      return { ours: () => grabCut(image), peers: [{ name: 'OpenCV', ms: peer.ms, target: 15 }], agreement };
    },
  },
];
