// Regraining looks at neighbouring pixels, so it cannot be one of a grade's transforms. The grade is split at the match.
import { convertImage } from '../core/convert';
import { createImage, hasAlpha, type Image } from '../core/image';
import { runJob } from '../core/job';
import { programOf } from '../match/chain';
import { applyTransform, createProcessor, type Transform, type TransformOptions } from '../transform';

async function givesGray(match: Transform, { signal }: TransformOptions): Promise<boolean> {
  const color = (await createProcessor(match, { signal })).applyColor([0.8, 0.4, 0.1]);
  return Math.max(...color) - Math.min(...color) < 1e-6;
}

/**
 * Runs the transforms, the last of which is the match, and restores the gradients that the picture had before the
 * match.
 */
export async function applyWithRegrain(
  input: Image,
  transforms: Transform[],
  options: TransformOptions,
): Promise<Image> {
  const { signal } = options;
  const [before, match] = [transforms.slice(0, -1), transforms.at(-1)!];
  let image = input;
  if (before.length > 0)
    image = await applyTransform(image, before, { ...options, onProgress: undefined, depth: 'float32' });
  // A match to a grey reference must not get its colour back with the gradients.
  if (await givesGray(match, options))
    image = await convertImage(image, { channels: hasAlpha(image) ? 2 : 1, depth: 'float32', signal });
  const out = createImage({ width: image.width, height: image.height, channels: image.channels, depth: 'float32' });
  await runJob('applyWithRegrain', { program: await programOf([match], options), image, out }, { signal });
  return out;
}
