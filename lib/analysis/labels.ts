import { types } from 'node:util';

import { badArgument, checkInteger, checkRecord } from '../core/check';
import { createError } from '../core/errors';
import type { Image } from '../core/image';
import { runJob } from '../core/job';
import { beginTask, createPacer, type TaskOptions } from '../core/task';
import { createMask } from './selection';

const LARGEST_LABEL = 2 ** 31 - 1;
const MOST_SHARES = 2 ** 22;

/** The region label of each pixel. tristim's labels run from 0 to `count` − 1. Your own may be any integers from 0. */
export interface Labels {
  data: Int32Array;
  width: number;
  height: number;
  count: number;
}

export function checkLabels(value: unknown, image?: Image): Omit<Labels, 'count'> {
  const { data, ...size } = checkRecord('labels', value);
  if (!types.isInt32Array(data)) throw badArgument('ERR_INVALID_TYPE', 'labels.data', 'an Int32Array', data);
  if ((data.buffer as { resizable?: boolean }).resizable === true) {
    throw createError(
      'ERR_INVALID_VALUE',
      'labels.data is in a resizable buffer, which could shrink while in use; copy it',
    );
  }
  const width = checkInteger('labels.width', size.width, { min: 1 });
  const height = checkInteger('labels.height', size.height, { min: 1 });
  if (data.length !== width * height) {
    throw createError(
      'ERR_IMAGE_SIZE',
      `labels: ${width}×${height} needs ${width * height} values, got ${data.length}`,
    );
  }
  if (image && (image.width !== width || image.height !== height)) {
    throw createError(
      'ERR_IMAGE_SIZE',
      `labels must be ${image.width}×${image.height} like their image, got ${width}×${height}`,
    );
  }
  return { data, width, height };
}

/** Maps each row of `length` numbers in a native table. The table may be long, so this yields to the event loop. */
export async function mapRows<Item>(
  table: Float64Array,
  length: number,
  { signal }: TaskOptions,
  map: (row: Float64Array) => Item,
): Promise<Item[]> {
  const pace = createPacer(signal);
  const items: Item[] = [];
  for (let start = 0; start < table.length; start += length) {
    if (items.push(map(table.subarray(start, start + length))) % 256 === 0) await pace();
  }
  return items;
}

/** Returns the fraction of the pixels that have each label, indexed by label. The largest label must be under 2²². */
export async function labelShares(labels: Labels, options: TaskOptions = {}): Promise<number[]> {
  beginTask(options);
  const { data } = checkLabels(labels);
  const table = await runJob('countLabels', { labels: data }, options);
  const largest = table.at(-2)!;
  if (largest >= MOST_SHARES) throw badArgument('ERR_LIMIT', 'the largest label', `under ${MOST_SHARES}`, largest);
  const shares = new Array<number>(largest + 1).fill(0);
  await mapRows(table, 2, options, (row) => (shares[row[0]!] = row[1]! / data.length));
  return shares;
}

/**
 * Returns an 8-bit mask of one region, 255 inside and 0 outside. You can pass it as the `mask` of any statistic.
 *
 * @example
 * const sky = await medianColor(photo, { mask: await regionMask(labels, labels.data[0]) });
 */
export async function regionMask(labels: Labels, label: number, options: TaskOptions = {}): Promise<Image> {
  beginTask(options);
  const checked = checkLabels(labels);
  checkInteger('label', label, { min: 0, max: LARGEST_LABEL });
  const mask = createMask(checked);
  await runJob('regionMask', { labels: checked.data, label, out: mask.data }, options);
  return mask;
}
