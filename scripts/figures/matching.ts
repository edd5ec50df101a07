import {
  applyTransform,
  fitMatch,
  type Image,
  matchColors,
  type MatchColorsOptions,
  wassersteinDistance,
} from 'tristim';

import { readSample, writeSheet } from './sheet';

const METHODS: MatchColorsOptions[] = [
  { method: 'mkl' },
  { method: 'mvgd' },
  { method: 'reinhard' },
  { method: 'hm' },
  { method: 'hm-mkl-hm' },
  { method: 'hm-mvgd-hm' },
  { method: 'lab-mean-std' },
  { method: 'lab-ab-quantile' },
  { method: 'rgb-quantile' },
  { method: 'idt' },
  { method: 'idt', regrain: true },
];
const DIRECTIONS = 64;

function crop({ data, width }: Image, left: number, top: number, size: { width: number; height: number }): Image {
  const result = new Uint8Array(3 * size.width * size.height);
  for (let y = 0; y < size.height; y++) {
    const start = 3 * ((top + y) * width + left);
    result.set(data.subarray(start, start + 3 * size.width), 3 * y * size.width);
  }
  return { data: result, ...size, channels: 3 };
}

/** The RMS gap between two equally large pictures' sorted colours, along directions spread evenly over RGB. */
function slicedDistance(a: Image, b: Image): number {
  const pixels = a.width * a.height;
  let sum = 0;
  for (let i = 0; i < DIRECTIONS; i++) {
    const z = (i + 0.5) / DIRECTIONS;
    const angle = i * Math.PI * (3 - Math.sqrt(5));
    const [x, y] = [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle)];
    const along = ({ data }: Image): Float32Array =>
      new Float32Array(pixels).map((_, p) => x * data[3 * p]! + y * data[3 * p + 1]! + z * data[3 * p + 2]!).sort();
    const theirs = along(b);
    sum += along(a).reduce((total, value, p) => total + (value - theirs[p]!) ** 2, 0);
  }
  return Math.sqrt(sum / DIRECTIONS / pixels);
}

/** Also prints the distances that docs/matching.md lists. */
export async function drawMatching(): Promise<void> {
  // Of one size, or mvgd would fall back to mkl.
  const source = await readSample('chelsea.png');
  const reference = crop(await readSample('coffee.png'), 70, 10, { width: source.width, height: source.height });
  const results: Image[] = [];
  for (const options of METHODS) results.push(await matchColors(source, reference, options));
  for (const [i, image] of [source, ...results].entries()) {
    const gaussian = 255 * (await wassersteinDistance(image, reference));
    console.log(
      JSON.stringify(METHODS[i - 1] ?? 'source'),
      gaussian.toFixed(1),
      slicedDistance(image, reference).toFixed(1),
    );
  }
  const rows = [[source, reference], results.slice(0, 3), results.slice(3, 6), results.slice(6, 9), results.slice(9)];
  await writeSheet('methods.jpg', rows, [270, 180]);
}

/** A look that is fitted on the cat, and then used on a picture with other colours. */
export async function drawSmoothing(): Promise<void> {
  const [source, reference] = [await readSample('chelsea.png'), await readSample('coffee.png')];
  const rows = [[source], [await readSample('astronaut.png')]];
  for (const smooth of [false, true]) {
    const look = await fitMatch(source, reference, { method: 'idt', smooth });
    for (const row of rows) row.push(await applyTransform(row[0]!, look));
  }
  await writeSheet('smooth.jpg', rows, [270, 230]);
}
