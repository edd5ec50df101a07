import { resolve } from 'node:path';

import { checkInteger, checkList, checkPath } from '../core/check';
import { createError, usageError } from '../core/errors';
import { beginTask } from '../core/task';
import { findFiles } from '../grade';
import { combineVideos, type CombineVideosOptions, type WrittenVideo } from '../video';

export interface GridVideosOptions extends CombineVideosOptions {
  /**
   * The number of columns. `columns` × `rows` must equal the number of videos, so you need to give only one. By default
   * the grid is as square as possible.
   */
  columns?: number;
  /** The number of rows. */
  rows?: number;
  /** A glob that selects a folder's files. The default is `'*.mp4'`. */
  pattern?: string;
}

function columnsFor(count: number, { columns, rows }: GridVideosOptions): number {
  if (columns !== undefined) checkInteger('columns', columns, { min: 1 });
  if (rows !== undefined) checkInteger('rows', rows, { min: 1 });
  const choices = Array.from({ length: count }, (_, i) => i + 1).filter((side) => count % side === 0);
  const fitting = choices.filter((side) => side === (columns ?? side) && count / side === (rows ?? count / side));
  const squarest = fitting.find((side) => side * side >= count) ?? fitting[0];
  if (squarest !== undefined) return squarest;
  const grids = choices.map((side) => `${side}×${count / side}`).join(', ');
  throw usageError(`${count} videos do not fill that grid; columns×rows can be ${grids}`);
}

/**
 * Arranges a list of videos in a grid, row by row, using {@link combineVideos}.
 *
 * @param paths - Videos, or folders and patterns, which {@link findFiles} expands.
 * @example
 * await gridVideos(['a.mp4', 'b.mp4', 'c.mp4', 'd.mp4'], 'grid.mp4', { columns: 2 });
 */
export async function gridVideos(
  paths: string[],
  output: string,
  options: GridVideosOptions = {},
): Promise<WrittenVideo> {
  beginTask(options);
  checkList('paths', paths).forEach((path, i) => checkPath(`paths[${i}]`, path));
  const target = resolve(checkPath('output', output));
  const found = await findFiles(paths, { kinds: ['video'], pattern: options.pattern ?? '*.mp4' });
  // The result of an earlier run may lie in the folder.
  const videos = found.filter((path) => paths.includes(path) || resolve(path) !== target);
  if (videos.length === 0) throw createError('ERR_INVALID_VALUE', 'paths must name at least one video');
  const columns = columnsFor(videos.length, options);
  const rows = Array.from({ length: videos.length / columns }, (_, y) => videos.slice(y * columns, (y + 1) * columns));
  return combineVideos(rows, output, options);
}
