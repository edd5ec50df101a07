import { ratioOfLuminances, relativeLuminance } from '../color/contrast';
import { checkColor, type ColorInput } from '../color/hex';
import { checkInteger, checkList, checkNumber, checkNumbers, checkRecord, isRecord } from '../core/check';
import { createError } from '../core/errors';
import type { ImageInput } from '../core/image';
import { beginTask, createPacer, subtask, type TaskOptions } from '../core/task';
import type { Labels } from './labels';
import { type RegionColor, regionColors, type RegionGraph, regionGraph } from './regions';
import { watershed, type WatershedOptions } from './watershed';

const LARGEST_MATRIX = 4096;

/**
 * The colour of each region. Give the result of {@link regionColors}, or one hex string or 0–255 colour per region, in
 * label order.
 */
export type RegionColors = readonly (RegionColor | ColorInput)[];

interface Links {
  count: number;
  /** The two labels of each edge. */
  pairs: [number, number][];
  /** Maps a label to its position among the labels that are present. */
  rowOf: (label: number) => number;
}

async function forEachPaced<Item>(
  items: readonly Item[],
  { signal }: TaskOptions,
  visit: (item: Item, index: number) => unknown,
): Promise<void> {
  const pace = createPacer(signal);
  for (const [index, item] of items.entries()) {
    visit(item, index);
    if (index % 64 === 63) await pace();
  }
}

async function checkGraph(value: unknown, task: TaskOptions): Promise<Links> {
  const graph = checkRecord('graph', value);
  const count = checkInteger('graph.count', graph.count, { min: 0 });
  const pairs: Links['pairs'] = [];
  const labels = new Set<number>();
  let largest = -1;
  await forEachPaced(checkList('graph.edges', graph.edges), task, (edge, i) => {
    const ends = checkRecord(`graph.edges[${i}]`, edge);
    const a = checkInteger(`graph.edges[${i}].a`, ends.a, { min: 0, max: 2 ** 31 - 1 });
    const b = checkInteger(`graph.edges[${i}].b`, ends.b, { min: 0, max: 2 ** 31 - 1 });
    pairs.push([a, b]);
    labels.add(a).add(b);
    largest = Math.max(largest, a, b);
  });
  if (largest < count) return { count, pairs, rowOf: (label) => label };
  // The labels have gaps. Every region of an image touches another, so the edges name them all.
  if (labels.size !== count) {
    throw createError(
      'ERR_INVALID_VALUE',
      `graph.count is ${count}, but its edges join ${labels.size} labels up to ${largest}`,
    );
  }
  const rows = new Map<number, number>();
  await forEachPaced([...Int32Array.from(labels).sort()], task, (label, row) => rows.set(label, row));
  return { count, pairs, rowOf: (label) => rows.get(label) ?? -1 };
}

function isRegion(entry: unknown): entry is Record<string, unknown> {
  return isRecord(entry) && !('r' in entry);
}

/** Returns each region's luminance by row. A region that {@link regionColors} left out as invisible has none. */
async function luminancesOf(colors: unknown, { count, rowOf }: Links, task: TaskOptions): Promise<Map<number, number>> {
  const list = checkList('colors', colors);
  if (list.length > count || (list.length < count && !list.every(isRegion))) {
    throw createError(
      'ERR_INVALID_VALUE',
      `colors must have one entry for each of the graph's ${count} regions, got ${list.length}`,
    );
  }
  const luminances = new Map<number, number>();
  await forEachPaced(list, task, (entry, i) => {
    const name = `colors[${i}]`;
    if (isRegion(entry)) {
      const luminance = checkNumber(`${name}.luminance`, entry.luminance, { min: 0 });
      luminances.set(rowOf(checkInteger(`${name}.label`, entry.label, { min: 0 })), luminance);
    } else {
      luminances.set(i, relativeLuminance(checkColor(name, entry)));
    }
  });
  return luminances;
}

function contrastOf(luminances: Map<number, number>, first: number, second: number): number {
  const [a, b] = [luminances.get(first), luminances.get(second)];
  return a === undefined || b === undefined ? 0 : ratioOfLuminances(a, b);
}

async function fillMatrix(
  { count, pairs, rowOf }: Links,
  task: TaskOptions,
  cell: (row: number, column: number) => number,
): Promise<number[][]> {
  if (count > LARGEST_MATRIX) {
    throw createError(
      'ERR_LIMIT',
      `a matrix holds at most ${LARGEST_MATRIX} regions, got ${count}; use graph.edges and edgeContrast`,
    );
  }
  const matrix = new Array<number[]>(count);
  await forEachPaced(matrix, task, (_, row) => (matrix[row] = new Array<number>(count).fill(0)));
  await forEachPaced(pairs, task, ([a, b]) => {
    const [i, j] = [rowOf(a), rowOf(b)];
    matrix[i]![j] = cell(i, j);
    matrix[j]![i] = cell(j, i);
  });
  return matrix;
}

/**
 * Returns the adjacency matrix of a region graph: 1 where two regions touch, and 0 elsewhere. Rows are in label order.
 * It supports at most 4096 regions.
 */
export async function adjacencyMatrix(graph: RegionGraph, options: TaskOptions = {}): Promise<number[][]> {
  beginTask(options);
  return fillMatrix(await checkGraph(graph, options), options, () => 1);
}

export interface RegionContrastOptions extends TaskOptions {
  /** A factor to multiply each row by, such as the regions' shares. The default is 1 for every row. */
  weights?: ArrayLike<number>;
}

/**
 * Returns a matrix with the WCAG contrast ratio where two regions touch, and 0 elsewhere. Rows are in label order. It
 * supports at most 4096 regions. For more, use {@link edgeContrast}.
 */
export async function regionContrast(
  colors: RegionColors,
  graph: RegionGraph,
  options: RegionContrastOptions = {},
): Promise<number[][]> {
  beginTask(options);
  const links = await checkGraph(graph, options);
  const weights = options.weights === undefined ? [] : checkNumbers('weights', options.weights, [links.count]);
  const luminances = await luminancesOf(colors, links, options);
  return fillMatrix(links, options, (row, column) => contrastOf(luminances, row, column) * (weights[row] ?? 1));
}

/**
 * Returns the WCAG contrast ratio across each edge in `graph.edges`, in order. It is 0 beside a fully transparent
 * region.
 */
export async function edgeContrast(
  colors: RegionColors,
  graph: RegionGraph,
  options: TaskOptions = {},
): Promise<number[]> {
  beginTask(options);
  const links = await checkGraph(graph, options);
  const luminances = await luminancesOf(colors, links, options);
  const ratios: number[] = [];
  await forEachPaced(links.pairs, options, ([a, b]) =>
    ratios.push(contrastOf(luminances, links.rowOf(a), links.rowOf(b))),
  );
  return ratios;
}

/**
 * Segments an image with {@link watershed}, and returns the labels and the {@link regionContrast} matrix of the
 * regions' mean colours.
 */
export async function segmentContrast(
  image: ImageInput,
  options: WatershedOptions = {},
): Promise<{ labels: Labels; matrix: number[][] }> {
  beginTask(options);
  const labels = await watershed(image, { ...options, ...subtask(options, 0, 0.8) });
  const colors = await regionColors(image, labels, subtask(options, 0.8, 0.9));
  const graph = await regionGraph(image, labels, subtask(options, 0.9, 1));
  return { labels, matrix: await regionContrast(colors, graph, { signal: options.signal }) };
}
