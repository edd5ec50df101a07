// A sequence gets one match, fitted on frames from all over it, so that it does not flicker.
import { convertImage } from '../core/convert';
import { isTristimError } from '../core/errors';
import { createImage, depthOf, type Image } from '../core/image';
import { runJob } from '../core/job';
import type { TaskOptions } from '../core/task';
import type { WritableFormat } from '../io';
import type { Sequence } from '../io/sequence';
import { spreadStride } from '../video/sample';
import { loadStill, openStill, type StillSettings } from './still';
import { Workspace } from './workspace';

const SHEET_PIXELS = 2 ** 21;

/** Subsamples a frame without averaging, which would change its statistics. */
async function thinned(image: Image, pixels: number, task: TaskOptions): Promise<Image> {
  const step = Math.ceil(Math.sqrt((image.width * image.height) / pixels));
  const out = createImage({
    width: Math.ceil(image.width / step),
    height: Math.ceil(image.height / step),
    channels: image.channels,
    depth: depthOf(image),
  });
  await runJob('resizeFrame', { image, out, nearestScale: 1 / step }, task);
  return out;
}

/**
 * Returns one image with the colours of up to `count` frames, or the middle frame if `count` is 1. It samples the whole
 * sequence, so that regrading only some frames gives the same match.
 */
export async function sampleSequence(
  { frames }: Sequence,
  count: number,
  settings: StillSettings,
  format: WritableFormat | undefined,
  { signal }: TaskOptions,
): Promise<Image> {
  const { first, every, limit } = spreadStride(0, frames.length, count);
  const task = { signal, onWarning: () => undefined };
  const workspace = new Workspace();
  const cells: Image[] = [];
  let failure: unknown;
  for (let i = 0; i < limit; i++) {
    try {
      const opened = await openStill(frames[first + i * every]!.path, undefined, settings, task);
      const { image } = await loadStill(opened, settings, format, task, workspace);
      if (count === 1) return image;
      cells.push(await thinned(image, SHEET_PIXELS / limit, task));
    } catch (error) {
      // A damaged frame is reported later, when it is graded.
      if (!isTristimError(error) || error.code === 'ABORT_ERR') throw error;
      failure = error;
    }
  }
  if (cells.length === 0) throw failure;

  const { channels } = cells[0]!;
  const width = cells.reduce((sum, cell) => sum + cell.width * cell.height, 0);
  const sheet = createImage({ width, height: 1, channels, depth: depthOf(cells[0]!) });
  let filled = 0;
  for (const { width, height, data, channels: own } of cells) {
    const out = { width, height, channels, data: sheet.data.subarray(filled, (filled += width * height * channels)) };
    await convertImage({ width, height, data, channels: own }, { out, channels, signal });
  }
  return sheet;
}
