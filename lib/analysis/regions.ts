import { relativeLuminance } from '../color';
import { checkImage, type Color, depthOf, type ImageInput } from '../core/image';
import { runJob } from '../core/job';
import { beginTask, type TaskOptions } from '../core/task';
import { checkLabels, type Labels, mapRows } from './labels';
import { toRgb } from './palette';
import { beginStatistic, colorOf, type StatisticOptions } from './selection';

export interface RegionColor {
  label: number;
  mean: Color;
  /** The colour of the pixel with the highest luma. On a tie, the first wins. */
  brightest: Color;
  /** The fraction of all measured pixels that are in this region. */
  share: number;
  /** The WCAG relative luminance of `mean`, from 0 to 1 at any depth. */
  luminance: number;
}

/** Returns the mean and brightest colour of each region that has a visible pixel, in label order. */
export async function regionColors(
  image: ImageInput,
  labels: Labels,
  options: StatisticOptions = {},
): Promise<RegionColor[]> {
  const selection = beginStatistic(image, options);
  const source = selection.image;
  const table = await runJob('regionColors', { ...selection, labels: checkLabels(labels, source).data }, options);
  let total = 0;
  for (let i = 1; i < table.length; i += 8) total += table[i]!;
  return mapRows(table, 8, options, (row) => {
    const mean = colorOf(source, row.subarray(2, 5));
    return {
      label: row[0]!,
      mean,
      brightest: colorOf(source, row.subarray(5)),
      share: row[1]! / total,
      luminance: relativeLuminance(toRgb(mean, depthOf(source))),
    };
  });
}

export interface RegionEdge {
  /** The smaller of the two labels. `b` is the larger. */
  a: number;
  b: number;
  /** The number of pixels along the border, counting both sides. */
  length: number;
  /** The border's sharpness, as the mean Sobel gradient of luma along it, from 0 to 1. */
  weight: number;
}

export interface RegionGraph {
  /** The number of regions. */
  count: number;
  /** The pairs of regions that touch, sorted by `a` and then by `b`. */
  edges: RegionEdge[];
}

/**
 * Builds a region adjacency graph, which says which regions touch and how sharp each border is. A pixel counts towards
 * the border between the smallest and the largest label in its 3×3 block, as in scikit-image's `rag_boundary`. The
 * graph is a list of edges, so it suits any number of regions.
 */
export async function regionGraph(image: ImageInput, labels: Labels, options: TaskOptions = {}): Promise<RegionGraph> {
  beginTask(options);
  const source = checkImage('image', image);
  const { count, rows } = await runJob(
    'regionGraph',
    { image: source, labels: checkLabels(labels, source).data },
    options,
  );
  const edges = await mapRows(rows, 4, options, (row) => ({
    a: row[0]!,
    b: row[1]!,
    length: row[2]!,
    weight: row[3]!,
  }));
  return { count, edges };
}
