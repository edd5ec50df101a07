// The colour of an image in memory, which may carry an ICC profile.
import { createUnclearedImage, type Depth, type Image, isGray } from '../core/image';
import { runJob } from '../core/job';
import type { TaskOptions } from '../core/task';
import { SRGB } from './catalog';
import { colorOfImage, type SourceColor } from './reading';

export async function describeImage(image: Image, { signal }: TaskOptions): Promise<SourceColor> {
  const { icc, colorSpace } = image;
  const profile = icc && (await runJob('readIccProfile', { icc, isGray: isGray(image) }, { signal }));
  const color = colorOfImage(colorSpace, profile);
  if (icc && !profile) color.problem ??= 'its ICC profile is damaged, or is for another kind of image';
  return color;
}

/** Converts an image's profile to sRGB, as reading its file would have. */
export async function convertProfile(image: Image, depth: Depth, { signal }: TaskOptions): Promise<Image> {
  const out = createUnclearedImage({ ...image, depth });
  await runJob('applyIccProfile', { icc: image.icc!, image, out }, { signal });
  return { ...out, colorSpace: SRGB.name };
}
