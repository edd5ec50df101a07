import type { NativeCard } from '../../../typings/match';
import { createImage, type Image } from '../../core/image';
import { runJob } from '../../core/job';
import { type TaskOptions, warn, type WarningOptions } from '../../core/task';
import { LAYOUTS } from './layouts';

/** Returns a mask that is 255 inside the card's corners, except on the patches whose indices are in `without`. */
export async function maskOf(
  { type, corners }: NativeCard,
  { width, height }: Image,
  { signal }: TaskOptions,
  without: number[] = [],
): Promise<Image> {
  const out = createImage({ width, height, channels: 1, depth: 'uint8' });
  await runJob('fillCard', { type, corners: corners.flat(), without, out }, { signal });
  return out;
}

/**
 * Returns the patches that are missing from either picture. Statistics are comparable only if both pictures leave them
 * out.
 */
export function missingPatches(ours: NativeCard, theirs: NativeCard, options: WarningOptions): number[] {
  const isMissing = ({ patches }: NativeCard, i: number): boolean => ['outside', 'obscured'].includes(patches[i]!.flaw);
  const missing = [...ours.patches.keys()].filter((i) => isMissing(ours, i) || isMissing(theirs, i));
  const names = missing.map((i) => LAYOUTS[ours.type].patchNames[i]);
  if (missing.length > 0) warn(options, `spoiled patches are left out of the match: ${names.join(', ')}`);
  return missing;
}
