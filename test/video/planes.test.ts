import { createImage } from '../../lib/core/image';
import { runJob } from '../../lib/core/job';
import { compileTransform } from '../../lib/transform/processor';
import { planesToImage } from '../../lib/video/frames';
import { allocatePlanes, type PlaneFormat } from '../../lib/video/planes';
import { makeImage, maxDifference, noiseImage, seededRandom } from '../support/images';
import { instructionSets, withSimd } from '../support/runtime';

const FORMATS = [1, 2, 15, 33, 512, 2071].flatMap((width) =>
  (['420', '422', '444'] as const).map((sampling, i): PlaneFormat => ({
    width,
    height: 5,
    sampling,
    bits: (width + i) % 2 ? 8 : 10,
    matrix: 'bt709',
    range: 'limited',
    siting: [0, 0.5],
  })),
);

const INTERLACED = [8, 12, 10].flatMap((height) =>
  [8, 10].map((bits): PlaneFormat => ({ ...FORMATS[0], width: 37, height, bits, interlaced: true })),
);

function geometry({ width, height, sampling, bits }: PlaneFormat) {
  const [across, down] = [sampling === '444' ? 1 : 2, sampling === '420' ? 2 : 1];
  return { across, down, columns: Math.ceil(width / across), rows: Math.ceil(height / down), step: 2 ** (bits - 8) };
}

const within = (value: number, count: number) => Math.max(0, Math.min(count - 1, value));

/** BT.709's published coefficients, with chroma interpolated between its true positions. */
function unclipped(format: PlaneFormat, data: ArrayLike<number>, x: number, y: number) {
  const { across, down, columns, rows, step } = geometry(format);
  const u = across === 1 ? x : (x - format.siting[0]) / 2;
  // Row n of chroma lies at 2n + siting in the frame, interlaced or not. A field sees only every other one.
  const [field, fields] = format.interlaced ? [y % 2, 2] : [0, 1];
  const v = down === 1 ? y : ((y - format.siting[1]) / 2 - field) / fields;
  const rowAt = (j: number) => within(j, Math.ceil((rows - field) / fields)) * fields + field;
  const chroma = (plane: number) => {
    let sum = 0;
    for (const j of [Math.floor(v), Math.floor(v) + 1]) {
      for (const i of [Math.floor(u), Math.floor(u) + 1]) {
        const code = data[format.width * format.height + (plane * rows + rowAt(j)) * columns + within(i, columns)];
        sum += code * (1 - Math.abs(u - i)) * (1 - Math.abs(v - j));
      }
    }
    return (sum / step - 128) / 224;
  };
  const [luma, cb, cr] = [(data[y * format.width + x] / step - 16) / 219, chroma(0), chroma(1)];
  return [luma + 1.5748 * cr, luma - 0.187324 * cb - 0.468124 * cr, luma + 1.8556 * cb];
}

const decoded: typeof unclipped = (...args) => unclipped(...args).map((value) => Math.min(1, Math.max(0, value)));

describe.each(instructionSets)('on %s', (simd) => {
  test('any crop of any layout decodes by the formula, and its sums are those of its 8-bit pixels', () =>
    withSimd(simd, async () => {
      const random = seededRandom(3);
      for (const base of [...FORMATS, ...INTERLACED]) {
        const format = { ...base, siting: base.width % 2 ? base.siting : ([0.5, 0] as const) };
        const planes = allocatePlanes(format);
        planes.data.forEach((_, i) => (planes.data[i] = random() * 2 ** format.bits));
        for (const left of format.width > 2 ? [0, 3] : [0]) {
          const rect = { x: left, y: left, width: format.width - left, height: format.height - left };
          const floats = await planesToImage(planes, createImage({ ...rect, channels: 3, depth: 'float32' }), {}, rect);
          const pixels = Array.from({ length: rect.width * rect.height }, (_, i) => i);
          const expected = pixels.flatMap((i) =>
            decoded(format, planes.data, left + (i % rect.width), left + Math.floor(i / rect.width)),
          );
          expect(maxDifference(floats.data, expected)).toBeLessThan(2e-6);

          const { data } = await planesToImage(planes, createImage({ ...rect, channels: 3, depth: 'uint8' }), {}, rect);
          expect(
            maxDifference(
              data,
              expected.map((value) => 255 * value),
            ),
          ).toBeLessThan(0.6);
          const total = (of: (at: number) => number) => pixels.reduce((sum, i) => sum + of(3 * i), 0);
          expect(await runJob('sumPlanes', { planes, rect, gray: false }, {})).toEqual(
            [0, 1, 2].map((c) => total((at) => data[at + c])),
          );
          const gray = total((at) => (9798 * data[at] + 19235 * data[at + 1] + 3735 * data[at + 2] + 16384) >> 15);
          expect((await runJob('sumPlanes', { planes, rect, gray: true }, {}))[0]).toBe(gray);
        }
      }
    }));

  test('planes go through a transform unclipped, as they would by way of an image, and keep their alpha', () =>
    withSimd(simd, async () => {
      const random = seededRandom(5);
      const { program } = await compileTransform({ type: 'cdl', slope: 0.25, offset: 0.375 }, {});
      for (const base of FORMATS) {
        const format = { ...base, hasAlpha: true };
        const [planes, out, expected] = [0, 1, 2].map(() => allocatePlanes(format));
        planes.data.forEach((_, i) => (planes.data[i] = random() * 2 ** format.bits));
        await runJob('transformPlanes', { planes: { ...planes, program: program.handle }, out }, {});
        const colors = (x: number, y: number, c: number) => 0.25 * unclipped(format, planes.data, x, y)[c] + 0.375;
        const image = makeImage(format.width, format.height, 3, 'float32', colors);
        await runJob('imageToPlanes', { image, planes: expected }, {});
        const alphaStart = planes.length - format.width * format.height;
        expect(maxDifference(out.data.subarray(0, alphaStart), expected.data.subarray(0, alphaStart))).toBeLessThan(2);
        expect(out.data.subarray(alphaStart, out.length)).toEqual(planes.data.subarray(alphaStart, out.length));
      }
    }));

  test('each field of an interlaced image gives the chroma at its own places', () =>
    withSimd(simd, async () => {
      const format = INTERLACED[3];
      const blueAt = (y: number) => (y % 2 ? 0.9 - y / 20 : y / 40);
      const image = makeImage(37, 12, 3, 'float32', (_x, y, c) => (c === 2 ? blueAt(y) : 0));
      const planes = allocatePlanes(format);
      await runJob('imageToPlanes', { image, planes }, {});
      const expected = [0, 1, 2, 3, 4, 5].map((row) => {
        const y = 2 * row + 0.5;
        return 4 * (128 + 112 * (row % 2 ? 0.9 - y / 20 : y / 40));
      });
      expect(
        maxDifference(
          expected.map((_, row) => planes.data[37 * 12 + 19 * row + 18]),
          expected,
        ),
      ).toBeLessThan(0.501);
    }));

  test('an image encodes by the formula, with its edges repeated into a larger frame', () =>
    withSimd(simd, async () => {
      for (const format of FORMATS) {
        const { across, down, columns, rows, step } = geometry(format);
        const image = noiseImage(Math.max(1, format.width - 1), 4, 3, 'float32');
        const signal = (x: number, y: number, weights: number[]) =>
          weights.reduce(
            (sum, weight, c) =>
              sum + weight * image.data[(within(y, 4) * image.width + within(x, image.width)) * 3 + c],
            0,
          );
        const expected = Array.from(
          { length: format.width * 5 },
          (_, i) =>
            step * (16 + 219 * signal(i % format.width, Math.floor(i / format.width), [0.2126, 0.7152, 0.0722])),
        );
        for (const weights of [
          [-0.114572, -0.385428, 0.5],
          [0.5, -0.454153, -0.045847],
        ]) {
          for (let i = 0; i < columns * rows; i++) {
            const [x, y] = [(i % columns) * across, Math.floor(i / columns) * down];
            const line = (at: number) =>
              (signal(x - across + 1, at, weights) + 2 * signal(x, at, weights) + signal(x + across - 1, at, weights)) /
              4;
            expected.push(step * (128 + 112 * (line(y) + line(y + down - 1))));
          }
        }
        const planes = allocatePlanes(format);
        await runJob('imageToPlanes', { image, planes }, {});
        // Rounding, and the six digits of the coefficients.
        expect(maxDifference(planes.data.subarray(0, planes.length), expected)).toBeLessThan(0.501);
      }
    }));
});
