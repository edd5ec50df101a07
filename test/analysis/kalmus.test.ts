/* eslint-disable @typescript-eslint/no-explicit-any -- the vectors are loosely shaped JSON */
import { readFileSync } from 'node:fs';

import * as tristim from '../../lib';
import type { Image, Labels } from '../../lib';
import { isTristimError } from '../../lib/core/errors';
import { fixture } from '../support/files';
import { maxDifference } from '../support/images';
import { bytesImage, fitOf, grayOf, overlap, pixelAt, pixelsOf } from './support';

const { cases } = JSON.parse(readFileSync(fixture('kalmus', 'vectors.json'), 'utf8'));
const readPng = (name: string) => tristim.readImage(fixture('kalmus', name));

async function imageOf({ pixels, fill, size, image: file, crop, pad, grey }: any): Promise<Image> {
  if (pixels) return bytesImage(pixels[0].length, pixels.length, (x, y) => [pixels[y][x]].flat());
  if (fill) return bytesImage(size[1], size[0], () => fill);
  const whole = await readPng(file);
  const [top, left, height, width] = crop ?? [0, 0, whole.height, whole.width];
  const [above, below, before, after, value] = pad ?? [0, 0, 0, 0, 0];
  const image =
    crop || pad
      ? bytesImage(before + width + after, above + height + below, (x, y) =>
          x >= before && x < before + width && y >= above && y < above + height
            ? pixelAt(whole, left + x - before, top + y - above)
            : [value, value, value],
        )
      : whole;
  return grey ? grayOf(image) : image;
}

async function labelsOf({ labels, array }: any): Promise<Labels> {
  const { data, width, height } = await imageOf(labels ? { image: labels } : { pixels: array });
  return { data: Int32Array.from(data), width, height, count: new Set(data).size };
}

const watershedOptions = (args: any) => ({
  minSegmentSize: args.minimum_segment_size,
  baseRatio: args.base_ratio,
  denoiseRadius: args.denoise_disk_size,
  gradientRadius: args.gradiant_disk_size,
  markerRadius: args.marker_disk_size,
  adaptive: args.adaptive,
});
const graphOf = async (args: any) => tristim.regionGraph(await imageOf(args.gray_image), await labelsOf(args.labels));

// Each of KALMUS's functions through ours, with the results under KALMUS's names.
const calls: Record<string, (args: any, image: Image) => Promise<Record<string, any>>> = {
  flatten_image: async (_, image) => ({ result: pixelsOf(await tristim.selectPixels(image)) }),
  compute_mean_color: async (_, image) => ({ result: await tristim.meanColor(image) }),
  compute_median_color: async (_, image) => ({ result: await tristim.medianColor(image) }),
  compute_mode_color: (args, image) => tristim.modeColor(image, { binSize: args.bin_size }),
  async compute_dominant_color({ n_clusters: clusters, max_iter: maxIterations, threshold_error: epsilon }, image) {
    const swatches = await tristim.kmeans(image, { clusters, maxIterations, epsilon });
    const found = { centers: swatches.map(({ color }) => color), shares: swatches.map(({ share }) => share) };
    return { ...found, clusters: { ...found, points: pixelsOf(image) } };
  },
  compute_percents_of_labels: async (args) => ({ result: await tristim.labelShares(await labelsOf(args.label)) }),
  async compute_brightest_color_and_brightness(args, image) {
    const blurSize = args.gaussian_blur ? (args.blur_radius ?? 15) : undefined;
    const { brightest, darkest } = await tristim.findExtremes(image, { blurSize });
    const least = {
      min_color: darkest.color,
      min_brightness: darkest.brightness,
      min_location: [darkest.y, darkest.x],
    };
    return { ...brightest, location: [brightest.y, brightest.x], ...least };
  },
  async find_bright_spots({ n_clusters: clusters, blur_radius: blurSize, amount_of_bright_parts: amount }, image) {
    const { spots, mask } = await tristim.findBrightSpots(image, { clusters, blurSize, amount });
    const points: number[][] = [];
    mask.data.forEach((mark, i) => mark > 0 && points.push([Math.floor(i / mask.width), i % mask.width]));
    const found = { centers: spots.map(({ x, y }) => [y, x]), shares: spots.map(({ share }) => share) };
    return { ...found, mask, clusters: { ...found, points } };
  },
  random_sample_pixels: async ({ sample_ratio: ratio, mode }, image) => ({
    result: await tristim.samplePixels(image, { ratio, mode }),
  }),
  contrast_ratio: async ({ color1, color2 }) => ({ result: tristim.contrastRatio(color1.array, color2.array) }),
  async watershed_segmentation(args, image) {
    const labels = await tristim.watershed(image, watershedOptions(args));
    return { labels, count: labels.count };
  },
  async get_contrast_matrix_and_labeled_image(args, image) {
    const { labels, matrix } = await tristim.segmentContrast(image, watershedOptions(args));
    return { labels, matrix, labels_shape: [labels.height, labels.width] };
  },
  get_rag: async (args) => ({
    edges: (await graphOf(args)).edges.map(({ a, b, length, weight }) => [a, b, length, weight]),
  }),
  rag_to_matrix: async (args) => ({ result: await tristim.adjacencyMatrix(await graphOf(args)) }),
  async color_of_regions(args, image) {
    const regions = await tristim.regionColors(image, await labelsOf(args.labels));
    return {
      means: regions.map(({ mean }) => mean),
      brightest: regions.map(({ brightest }) => brightest),
      sizes: regions.map(({ share }) => share),
    };
  },
  async contrast_between_regions({ region_colors: colors, matrix, region_weights: weights }) {
    const edges = matrix.array.flatMap((row: number[], a: number) =>
      row.flatMap((touches, b) => (touches && a < b ? [{ a, b }] : [])),
    );
    return {
      result: await tristim.regionContrast(
        colors.array,
        { count: matrix.array.length, edges },
        { weights: weights?.array },
      ),
    };
  },
  async grabcut_foreback_segmentation(args, image) {
    const rect = args.col_size && {
      x: args.start_col,
      y: args.start_row ?? 0,
      width: args.col_size,
      height: args.row_size ?? image.height - 1,
    };
    return { foreground: await tristim.grabCut(image, { rect, iterations: args.num_iter }) };
  },
  async get_letter_box_from_frames({ threshold }, image) {
    const { x, y, width, height } = await tristim.findLetterbox(image, { threshold });
    return { result: [y, y + height, x, x + width] };
  },
};

function expectSample(sample: Image, shape: number[], image: Image, isFlat: boolean) {
  const size = shape[0] === 0 ? [0, 0] : isFlat ? [1, shape[0]] : shape.slice(0, 2);
  expect([sample.height, sample.width, sample.channels]).toEqual([...size, image.channels]);
  const left = new Map<string, number>();
  for (const key of pixelsOf(image).map(String)) left.set(key, (left.get(key) ?? 0) + 1);
  for (const key of pixelsOf(sample).map(String)) left.set(key, (left.get(key) ?? 0) - 1);
  expect([...left.values()].some((count) => count < 0)).toBe(false);
}

async function expectRule(actual: any, rule: any) {
  if ('value' in rule) {
    const shapeOf = (value: unknown) => JSON.stringify(value, (_, item) => (typeof item === 'number' ? 0 : item));
    expect(shapeOf(actual)).toBe(shapeOf(rule.value));
    expect(maxDifference([actual].flat(3), [rule.value].flat(3))).toBeLessThanOrEqual(rule.abs ?? 0);
  } else if ('max_inertia' in rule) {
    const { inertia, shares } = fitOf(actual.points, actual.centers);
    expect(inertia).toBeLessThanOrEqual(rule.max_inertia);
    expect(maxDifference(actual.shares, shares)).toBeLessThanOrEqual(rule.share_abs);
  } else if ('min_iou' in rule) {
    expect(overlap(actual.data, (await readPng(rule.png)).data)).toBeGreaterThanOrEqual(rule.min_iou);
  } else {
    const { data } = await readPng(rule.png);
    expect(data.filter((label, i) => label === actual.data[i]).length / data.length).toBeGreaterThanOrEqual(
      rule.min_agree,
    );
  }
}

test.each<any>(cases.filter(({ fn }: any) => fn in calls))('$id', async ({ fn, args, expect: expected }) => {
  const source = args.image ?? args.frame ?? args.color_image ?? args.original_image;
  const image = source && (await imageOf(source));
  const running = calls[fn](args, image);
  if (expected.error) return expect(await running.then(() => false, isTristimError)).toBe(true);
  const results = await running;
  for (const [name, rule] of Object.entries<any>(expected)) {
    if (rule.sample_shape)
      expectSample(results[name], rule.sample_shape, image, args.mode === 'flat' && args.sample_ratio < 1);
    else await expectRule(results[name], rule);
  }
});
