import {
  adjacencyMatrix,
  convertImage,
  edgeContrast,
  grabCut,
  type Image,
  type Labels,
  labelShares,
  meanColor,
  regionColors,
  regionContrast,
  regionGraph,
  regionMask,
  segmentContrast,
  watershed,
} from '../../lib';
import { makeImage, maxDifference, seededRandom } from '../support/images';
import { failure, instructionSets, withSimd, withThreads } from '../support/runtime';
import { bytesImage, overlap, photo, pixelAt } from './support';

function labelsFrom(width: number, height: number, count: number, label: (x: number, y: number) => number): Labels {
  return {
    data: Int32Array.from({ length: width * height }, (_, i) => label(i % width, Math.floor(i / width))),
    width,
    height,
    count,
  };
}

/** The watershed's definition, with no thought for speed. */
function plainWatershed({ data, width, height }: Image, radii: number[]) {
  const overDisk = (plane: ArrayLike<number>, radius: number, pick: (sorted: Uint8Array) => number) =>
    Array.from(plane, (_, i) => {
      const values = [];
      const [x0, y0] = [i % width, Math.floor(i / width)];
      for (let y = Math.max(0, y0 - radius); y <= Math.min(height - 1, y0 + radius); y++) {
        for (let x = Math.max(0, x0 - radius); x <= Math.min(width - 1, x0 + radius); x++) {
          if ((x - x0) ** 2 + (y - y0) ** 2 <= radius ** 2) values.push(plane[y * width + x]);
        }
      }
      return pick(new Uint8Array(values).sort());
    });
  const smooth = overDisk(data, radii[0], (sorted) => sorted[sorted.length >> 1]);
  const [gradient, wide] = radii
    .slice(1)
    .map((radius) => overDisk(smooth, radius, (sorted) => sorted.at(-1)! - sorted[0]));
  const threshold = Math.max(1, Uint8Array.from(gradient).sort()[data.length >> 1]);
  const neighbors = (i: number) =>
    [i - width, i % width ? i - 1 : -1, (i + 1) % width ? i + 1 : -1, i + width].filter(
      (j) => j >= 0 && j < data.length,
    );

  const labels = new Array(data.length).fill(-1);
  let count = 0;
  const mark = (i: number) => {
    if (labels[i] >= 0 || wide[i] >= threshold) return false;
    labels[i] = count;
    neighbors(i).forEach(mark);
    return true;
  };
  for (let i = 0; i < data.length; i++) if (mark(i)) count++;
  const queue = labels.flatMap((label, i) => (label >= 0 ? [i] : []));
  while (queue.length > 0) {
    const [i] = queue.splice(
      queue.reduce((best, j, place) => (gradient[j] < gradient[queue[best]] ? place : best), 0),
      1,
    );
    for (const j of neighbors(i).filter((j) => labels[j] < 0)) labels[queue[queue.push(j) - 1]] = labels[i];
  }
  return { labels, count };
}

// The last median holds more than 255 pixels, and so counts in wider lanes.
test.each([
  [0, 1, 2],
  [2, 3, 3],
  [10, 2, 2],
])('with radii %i, %i and %i every instruction set gives the plain watershed', async (...radii) => {
  const random = seededRandom(3);
  const image = makeImage(71, 24, 1, 'uint8', (x, y) => 0.5 + 0.5 * Math.sin(x / 6) * Math.cos(y / 7) + 0.1 * random());
  const expected = plainWatershed(image, radii);
  expect(expected.count).toBeGreaterThan(2);
  const [denoiseRadius, gradientRadius, markerRadius] = radii;
  for (const simd of instructionSets) {
    const { data, count } = await withSimd(simd, () =>
      watershed(image, { denoiseRadius, gradientRadius, markerRadius, minSegmentSize: 0, adaptive: false }),
    );
    expect({ labels: [...data], count }).toEqual(expected);
  }
});

test('regions and their contrast are the same at every depth', async () => {
  const image = await photo('coffee');
  const expected = await segmentContrast(image);
  for (const depth of ['uint16', 'float32'] as const) {
    const { labels, matrix } = await segmentContrast(await convertImage(image, { depth }));
    expect(maxDifference(labels.data, expected.labels.data)).toBe(0);
    expect(maxDifference(matrix.flat(), expected.matrix.flat())).toBeLessThan(1e-5);
  }
});

test('black artwork on transparent black is a region of its own, and the transparent one has no colour', async () => {
  const logo = bytesImage(120, 60, (x) => [0, 0, 0, x < 60 ? 0 : 255]);
  const { labels, matrix } = await segmentContrast(logo);
  expect(matrix).toEqual([
    [0, 0],
    [0, 0],
  ]);
  expect(await regionColors(logo, labels)).toMatchObject([{ label: 1, mean: [0, 0, 0], share: 1 }]);
});

test('a wide transparent surround does not change which parts of a picture count as flat', async () => {
  const image = await photo('coffee');
  const framed = bytesImage(700, 200, (x, y) => (x < 300 ? [...pixelAt(image, x, y), 255] : [0, 0, 0, 0]));
  // The surround is one more region, and its edge can cost one that lay along it.
  const { count } = await watershed(framed, { minSegmentSize: (0.0004 * 300) / 700 });
  expect(Math.abs(count - (await watershed(image)).count)).toBeLessThanOrEqual(2);
});

test("a region's mask gives its mean and its share", async () => {
  const image = await photo('chelsea');
  const labels = await watershed(image);
  const { mean, share } = (await regionColors(image, labels))[3];
  expect(await meanColor(image, { mask: await regionMask(labels, 3) })).toEqual(mean);
  expect((await labelShares(labels))[3]).toBe(share);
});

test('50,000 regions have a graph and contrasts, and only the dense matrix is refused', async () => {
  const labels = labelsFrom(750, 600, 50_000, (x, y) => 250 * Math.floor(y / 3) + Math.floor(x / 3));
  const image = {
    data: Uint8Array.from(labels.data, (label) => (label % 2) * 255),
    width: 750,
    height: 600,
    channels: 1 as const,
  };
  const graph = await regionGraph(image, labels);
  // Side by side, one above the other, and the diagonal along which labels rise.
  expect([graph.count, graph.edges.length]).toEqual([50_000, 249 * 200 + 250 * 199 + 249 * 199]);
  const ratios = await edgeContrast(await regionColors(image, labels), graph);
  expect(
    maxDifference(
      ratios,
      graph.edges.map(({ a, b }) => ((b - a) % 2 ? 21 : 1)),
    ),
  ).toBeLessThan(1e-12);
  await expect(adjacencyMatrix(graph)).rejects.toEqual(failure('ERR_LIMIT', 'edgeContrast'));
});

test('labels with gaps take rows in rising order', async () => {
  const image = bytesImage(9, 2, (x) => [x < 3 ? 0 : 255]);
  const labels = labelsFrom(9, 2, 3, (x) => [2e9, 5, 70][Math.floor(x / 3)]);
  const matrix = await regionContrast(await regionColors(image, labels), await regionGraph(image, labels));
  expect(matrix).toEqual([
    [0, 1, 21],
    [1, 0, 0],
    [21, 0, 0],
  ]);
  await expect(labelShares(labels)).rejects.toEqual(failure('ERR_LIMIT'));
});

test('bad labels, graphs and options are named', async () => {
  const image = bytesImage(4, 4, () => [0]);
  await expect(
    regionGraph(
      image,
      labelsFrom(4, 4, 1, () => -1),
    ),
  ).rejects.toEqual(failure('ERR_OUT_OF_RANGE', '-1'));
  await expect(
    regionColors(
      image,
      labelsFrom(2, 8, 1, () => 0),
    ),
  ).rejects.toEqual(failure('ERR_IMAGE_SIZE', '4×4'));
  await expect(regionContrast(['#000'], { count: 2, edges: [] })).rejects.toEqual(
    failure('ERR_INVALID_VALUE', '2 regions'),
  );
  await expect(watershed(image, { minSegmentSize: 1 })).rejects.toEqual(failure('ERR_OUT_OF_RANGE', 'minSegmentSize'));
  await expect(grabCut(image, { rect: { x: 0, y: 0, width: 4, height: 4 } })).rejects.toEqual(
    failure('ERR_INVALID_VALUE', 'background'),
  );
});

describe('grabCut', () => {
  /** A noisy red flower with a hole in it, on noisy green. */
  function scene(width: number, height: number, radius: number) {
    const random = seededRandom(9);
    const truth = new Uint8Array(width * height).map((_, i) => {
      const [x, y] = [(i % width) - width / 2, Math.floor(i / width) - height / 2];
      return Number(
        Math.hypot(x, y) > radius / 5 && Math.hypot(x, y) < radius * (0.8 + 0.2 * Math.cos(7 * Math.atan2(y, x))),
      );
    });
    const data = new Uint8Array(3 * truth.length).map(
      (_, i) => (i % 3 === 1 - truth[Math.floor(i / 3)] ? 170 : 50) + 40 * random(),
    );
    return { image: { data, width, height, channels: 3 as const }, truth };
  }

  test('coarse to fine finds an outline to the pixel, on every instruction set and thread count', async () => {
    const { image, truth } = scene(640, 420, 190);
    for (const [index, simd] of instructionSets.entries()) {
      const mask = await withSimd(simd, () => withThreads(1 + index, () => grabCut(image, { iterations: 1 })));
      // The outline is about 2000 pixels long and the area 70,000, so one pixel off all round would give 0.97.
      expect(overlap(mask.data, truth)).toBeGreaterThan(0.9995);
    }
  });

  test('a small subject in a large picture is not lost', async () => {
    const { image, truth } = scene(900, 600, 25);
    const mask = await grabCut(image, { rect: { x: 420, y: 270, width: 60, height: 60 } });
    expect(overlap(mask.data, truth)).toBeGreaterThan(0.99);
  });

  test('transparent pixels are background, and a flat picture has no subject', async () => {
    const { image, truth } = scene(90, 60, 25);
    const rgba = await convertImage(image, { channels: 4 });
    for (let i = 0; i < truth.length / 2; i++) rgba.data[4 * i + 3] = truth[i] = 0;
    expect(overlap((await grabCut(rgba)).data, truth)).toBeGreaterThan(0.99);
    expect(await meanColor(await grabCut(bytesImage(30, 30, () => [7, 7, 7])))).toEqual([0]);
  });

  test('runs give one mask, whatever ran on their threads before', async () => {
    const image = makeImage(80, 60, 3, 'uint8', (x, y, c) => 0.5 + 0.5 * Math.sin((x * y) / (200 + 90 * c)));
    const masks = await Promise.all([0, 7, 0, 0, 8, 0, 0].map((seed) => grabCut(image, { seed })));
    expect(new Set([0, 2, 3, 5, 6].map((run) => String(masks[run].data))).size).toBe(1);
  });

  test('stops between iterations', async () => {
    const controller = new AbortController();
    const fractions: number[] = [];
    const onProgress = (fraction: number) => fractions.push(fraction) && controller.abort();
    const running = grabCut(await photo('coffee'), { iterations: 100, signal: controller.signal, onProgress });
    await expect(running).rejects.toEqual(failure('ABORT_ERR'));
    expect(fractions[0]).toBeLessThan(1);
  });
});

test('contrast takes every form of colour that contrastRatio does', async () => {
  const graph = { count: 2, edges: [{ a: 0, b: 1, length: 2, weight: 1 }] };
  for (const white of ['#fff', [255], [255, 255, 255], { r: 255, g: 255, b: 255 }])
    expect(await edgeContrast([{ r: 0, g: 0, b: 0 }, white], graph)).toEqual([21]);
});
