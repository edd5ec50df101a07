// JPEG bytes to JPEG bytes, as a server handles an upload. sharp gets as many threads as we use, and no cache.
import { createRequire } from 'node:module';
import { join } from 'node:path';

import { encodeImage, gradeImage, type GradeImageOptions, readImage, runtimeInfo } from 'tristim';

import { agreeOnAverage, type Measurement, medianTime, root, type Row } from '../harness';
import { photograph, SIZES } from '../pictures';

interface Pipeline {
  recomb(matrix: number[][]): Pipeline;
  resize(width: number): Pipeline;
  jpeg(options: object): Pipeline;
  toBuffer(): Promise<Buffer>;
}

interface Sharp {
  (bytes: Uint8Array): Pipeline;
  concurrency(threads: number): number;
  cache(isOn: boolean): unknown;
  versions: { sharp: string };
}

const MATRIX = [
  [1.1, -0.05, -0.05],
  [-0.02, 1.04, -0.02],
  [0.03, 0.07, 0.85],
];
/** These match what we write by default. Optimising the Huffman tables would only slow sharp. */
const SAME_JPEG = { quality: 90, chromaSubsampling: '4:4:4', optimiseCoding: false };

const kilobytes = (bytes: Uint8Array): string => (bytes.length / 1000).toFixed(0);

/** @param tolerance - The mean difference that is allowed, in 8-bit codes. */
async function measure(
  options: GradeImageOptions,
  process: (pipeline: Pipeline) => Pipeline,
  target: number,
  tolerance: number,
): Promise<Measurement> {
  const sharp = createRequire(join(root, 'node_modules', '.optional', 'index.js'))('sharp') as Sharp;
  const { threads } = runtimeInfo();
  sharp.concurrency(threads);
  sharp.cache(false);
  const bytes = await encodeImage(await photograph('hard', SIZES['4K']), 'jpeg');
  const grade = { ...options, transform: { type: 'matrix', matrix: MATRIX.flat() } } as const;
  const ours = async (): Promise<Uint8Array> => encodeImage((await gradeImage(bytes, grade)).image, 'jpeg');
  const theirs = (pipeline: Pipeline): Promise<Buffer> => process(pipeline).jpeg(SAME_JPEG).toBuffer();

  const ms = await medianTime(() => theirs(sharp(bytes)));
  // sharp is timed with no grade where it resizes, but the pictures are compared with one.
  const graded = options.resize === undefined ? sharp(bytes) : sharp(bytes).recomb(MATRIX);
  const [a, b] = [await ours(), await theirs(graded)];
  const agreement = agreeOnAverage((await readImage(a)).data, (await readImage(b)).data, tolerance);
  return {
    ours,
    peers: [{ name: `sharp ${sharp.versions.sharp}, ${threads} threads`, ms, target }],
    agreement: `${agreement}; ${kilobytes(a)} and ${kilobytes(b)} kB`,
    touches: [],
  };
}

export const sharpRows: Row[] = [
  {
    name: '4K JPEG bytes, a matrix, JPEG bytes',
    // sharp truncates after a matrix, where we round, and then each picture is compressed.
    prepare: () => measure({}, (pipeline) => pipeline.recomb(MATRIX), 3, 1.5),
  },
  {
    name: '4K JPEG bytes to a graded JPEG 480 wide',
    // We resample in linear light and sharp does not, so fine detail differs.
    prepare: () => measure({ resize: '480x' }, (pipeline) => pipeline.resize(480), 1, 6),
  },
];
