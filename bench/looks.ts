import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { applyTransform, exportTransform, type Image, type Transform } from 'tristim';

import { root, scratch } from './harness';
import { photograph, SIZES } from './pictures';

export const CONFIG: string = join(root, 'assets', 'tristim.ocio');
export const VIEW = { src: 'ACEScg', display: 'sRGB', view: 'ACES 1.0 SDR' } as const;

/** The photograph as a render would be: linear, with highlights three stops above white. */
export async function render(): Promise<Image> {
  const toScene: Transform[] = [
    { type: 'colorSpace', src: 'sRGB', dst: 'ACEScg' },
    { type: 'exposureContrast', contrast: 2.2 },
  ];
  return applyTransform(await photograph('usual', SIZES['4K']), toScene, { config: CONFIG, depth: 'float32' });
}

/** Writes the ACES view as a 33³ LUT, and gives its path. */
export async function lookCube(): Promise<string> {
  const path = join(scratch, 'look.cube');
  writeFileSync(path, await exportTransform({ type: 'display', ...VIEW, src: 'ACEScct' }, 'cube', { config: CONFIG }));
  return path;
}
