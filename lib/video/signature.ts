// A frame reduced to a small grid of mean colours, which is all that finding cuts needs.
import { createImage } from '../core/image';
import { type DecodeOptions, decodePlanes, EVERY_FRAME } from './decode';
import { planesToImage } from './frames';
import type { PlaneFormat } from './planes';
import type { Source } from './source';

/** A frame's signature. All levels are 8-bit codes. */
export interface Signature {
  index: number;
  timestamp: number;
  /** R, G and B of each cell. */
  cells: Uint8Array;
  /** The mean of R, G and B. */
  color: number[];
  /** The standard deviation of the cells about `color`. */
  contrast: number;
  /** The same for the middle of the frame, which black bars do not reach. */
  innerContrast: number;
}

const COLUMNS = 32;
const ROWS = 18;
/** The fraction of each side that black bars may cover. */
const MARGIN = 1 / 6;

function statisticsOf(cells: Uint8Array, margin: number): { color: number[]; contrast: number } {
  const [left, top] = [Math.round(COLUMNS * margin), Math.round(ROWS * margin)];
  const count = (COLUMNS - 2 * left) * (ROWS - 2 * top);
  let variance = 0;
  const color = [0, 1, 2].map((channel) => {
    let [sum, squares] = [0, 0];
    for (let y = top; y < ROWS - top; y++) {
      for (let x = left; x < COLUMNS - left; x++) {
        const value = cells[3 * (y * COLUMNS + x) + channel]!;
        sum += value;
        squares += value * value;
      }
    }
    variance += (squares / count - (sum / count) ** 2) / 3;
    return sum / count;
  });
  return { color, contrast: Math.sqrt(Math.max(0, variance)) };
}

/** ffmpeg shrinks the frames, so that almost nothing crosses the pipe. */
export async function* signaturesOf(source: Source, options: DecodeOptions): AsyncGenerator<Signature, void> {
  const planes: PlaneFormat = { ...source.planes, width: COLUMNS, height: ROWS, interlaced: false };
  const small = { ...source, planes, filters: [...source.filters, `scale=${COLUMNS}:${ROWS}:flags=area`] };
  for await (const { planes, index, timestamp } of decodePlanes(small, EVERY_FRAME, options)) {
    const grid = createImage({ width: COLUMNS, height: ROWS, channels: 3, depth: 'uint8' });
    const cells = (await planesToImage(planes, grid, options)).data as Uint8Array;
    yield { index, timestamp, cells, ...statisticsOf(cells, 0), innerContrast: statisticsOf(cells, MARGIN).contrast };
  }
}

/** Returns the mean difference of the cells, in codes. */
export function colorChange({ cells: a }: Signature, { cells: b }: Signature): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += Math.abs(a[i]! - b[i]!);
  return sum / a.length;
}

/**
 * Returns 1 minus the correlation of the cells: 0 for the same picture at any exposure, and about 1 for unrelated ones.
 */
export function layoutChange(a: Signature, b: Signature): number {
  let sum = 0;
  for (let i = 0; i < a.cells.length; i++) sum += (a.cells[i]! - a.color[i % 3]!) * (b.cells[i]! - b.color[i % 3]!);
  return 1 - sum / (a.cells.length * a.contrast * b.contrast);
}
