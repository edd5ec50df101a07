import { checkString, unknownName } from '../../core/check';

/** In the order of OpenCV's `ColormapTypes`, whose tables these are. */
const OPENCV_MAPS = [
  ...['autumn', 'bone', 'jet', 'winter', 'rainbow', 'ocean', 'summer', 'spring', 'cool', 'hsv', 'pink', 'hot'],
  ...[
    'parula',
    'magma',
    'inferno',
    'plasma',
    'viridis',
    'cividis',
    'twilight',
    'twilight_shifted',
    'turbo',
    'deepgreen',
  ],
] as const;

export const COLOR_MAPS = [...OPENCV_MAPS, 'gray', 'grey'] as const;

/** A name that ends in `_r` runs backwards. */
export type ColorMap = `${(typeof COLOR_MAPS)[number]}${'' | '_r'}`;

export function checkColorMap(name: unknown): { colorMap?: number; reversed: boolean } {
  const given = checkString('cmap', name);
  const base = given.replace(/_r$/, '');
  const index = COLOR_MAPS.findIndex((known) => known === base);
  if (index === -1) throw unknownName('colour map', given, COLOR_MAPS);
  return { colorMap: index < OPENCV_MAPS.length ? index : undefined, reversed: base !== given };
}
