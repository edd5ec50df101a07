import { convertImage, type Depth, type Image } from 'tristim';

import { run } from './harness';

/** Photographs from Debian's mate-backgrounds. `hard` has the most distinct colours and the most detail. */
export const PHOTOGRAPHS = {
  usual: '/usr/share/backgrounds/mate/nature/TwoWings.jpg',
  reference: '/usr/share/backgrounds/mate/nature/Dune.jpg',
  hard: '/usr/share/backgrounds/mate/abstract/Elephants_3840x2160.jpg',
};

export const SIZES = { '4K': [3840, 2160], '1080p': [1920, 1080] } as const;

const handedOut: Image[] = [];

/** An RGB photograph, scaled to fill the size. */
export async function photograph(
  name: keyof typeof PHOTOGRAPHS,
  [width, height]: readonly [number, number],
  depth: Depth = 'uint8',
): Promise<Image> {
  const fill = `scale=${width}:${height}:force_original_aspect_ratio=increase:flags=lanczos,format=rgb24,crop=${width}:${height}`;
  const data = run('ffmpeg', ['-v', 'error', '-i', PHOTOGRAPHS[name], '-vf', fill, '-f', 'rawvideo', '-']);
  const image = await convertImage({ data, width, height, channels: 3 }, { depth });
  handedOut.push(image);
  return image;
}

/** The photographs made since this was last called. */
export function takePhotographs(): Image[] {
  return handedOut.splice(0);
}
