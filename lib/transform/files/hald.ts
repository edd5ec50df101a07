import type { Handle } from '../../../typings/core';
import { prefixError, createError } from '../../core/errors';
import { runJob } from '../../core/job';
import type { TaskOptions } from '../../core/task';
import { probeImage, readImage } from '../../io';
import { LARGEST_LUT3D } from '../fields';
import type { LutSource } from './mend';

/** At this level there is a pixel for every 8-bit colour. */
const HIGHEST_LEVEL = 16;

/** Returns the LUT's grid points per side. A picture of level n is n³ pixels square, and has n² points per side. */
function nodesOf(label: string, width: number, height: number): number {
  const level = Math.round(Math.cbrt(width));
  if (width !== height || level ** 3 !== width || level < 2) {
    const rule = 'a HaldCLUT is square, with a side that is a cube number such as 64 or 512';
    throw createError('ERR_LUT_PARSE', `${label}: ${rule}, and this picture is ${width}×${height}`);
  }
  if (level > HIGHEST_LEVEL)
    throw createError('ERR_LIMIT', `${label}: a HaldCLUT of level ${level} is over the limit of ${HIGHEST_LEVEL}`);
  return level ** 2;
}

/** Reads a HaldCLUT picture as a 3D LUT. Its values are data, so no profile or tag is applied, and alpha is ignored. */
export async function readHald(
  { label, bytes }: LutSource,
  warnings: string[],
  { signal }: TaskOptions,
): Promise<Handle<'table'>> {
  const labelled = (error: unknown): never => {
    throw bytes ? prefixError(label, error) : error;
  };
  const { width, height } = await probeImage(bytes ?? label, { signal }).catch(labelled);
  const side = nodesOf(label, width, height);
  const asStored = { depth: 'float32', channels: 3, icc: 'keep', alpha: 'keep', maxPixels: width * height } as const;
  const image = await readImage(bytes ?? label, { ...asStored, signal, onWarning: () => undefined }).catch(labelled);
  const table = await runJob('readHald', { image, side }, { signal });
  if (!table) {
    const advice = 'a square tile for each blue, and not like a HaldCLUT; convert it to a .cube';
    throw createError('ERR_LUT_PARSE', `${label}: this looks like a lookup picture with ${advice}`);
  }
  if (side > LARGEST_LUT3D) warnings.push(`${label}: its ${side} nodes a side were resampled to ${LARGEST_LUT3D}`);
  return table;
}
