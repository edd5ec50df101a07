import { checkColor, type ColorInput } from '../../color/hex';
import { badArgument, unknownName } from '../../core/check';
import { runJob } from '../../core/job';
import type { TaskOptions } from '../../core/task';
import { clip, type Curve, CURVES, through } from './color-curves';

/** Their numbers among OpenCV's `ColormapTypes`. */
const OPENCV_MAPS = {
  autumn: 0,
  bone: 1,
  winter: 3,
  summer: 6,
  spring: 7,
  cool: 8,
  parula: 12,
  magma: 13,
  inferno: 14,
  plasma: 15,
  viridis: 16,
  cividis: 17,
  twilight: 18,
  twilight_shifted: 19,
  turbo: 20,
  deepgreen: 21,
};

type MapName = keyof typeof OPENCV_MAPS | keyof typeof CURVES;

/**
 * A colour map. Give its name in Matplotlib, with `_r` added to reverse it, or a list of 2 to 256 colours to blend
 * evenly.
 */
export type ColorMap = `${MapName}${'' | '_r'}` | readonly ColorInput[];

export const COLOR_MAPS = [...Object.keys(OPENCV_MAPS), ...Object.keys(CURVES)] as MapName[];

const ENTRIES = 256;

function tabulate(curve: Curve): Int32Array {
  return Int32Array.from({ length: ENTRIES }, (_, entry) => {
    const [r, g, b] = curve(entry / (ENTRIES - 1)).map((v) => Math.round(255 * clip(v)));
    return r! | (g! << 8) | (b! << 16);
  });
}

/** Returns a colour map's entries, each as 0xBBGGRR. */
export async function paletteOf(cmap: unknown, { signal }: TaskOptions): Promise<Int32Array> {
  if (typeof cmap !== 'string') {
    if (!Array.isArray(cmap) || cmap.length < 2 || cmap.length > ENTRIES)
      throw badArgument('ERR_INVALID_VALUE', 'cmap', `a name, or a list of 2 to ${ENTRIES} colours`, cmap);
    return tabulate(through(Array.from(cmap, (color, index) => checkColor(`cmap[${index}]`, color))));
  }
  const name = COLOR_MAPS.find((known) => cmap === known || cmap === `${known}_r`);
  if (name === undefined) throw unknownName('colour map', cmap, COLOR_MAPS);
  const palette =
    name in CURVES
      ? tabulate(CURVES[name as keyof typeof CURVES])
      : await runJob('openCvPalette', { colorMap: OPENCV_MAPS[name as keyof typeof OPENCV_MAPS] }, { signal });
  return name === cmap ? palette : palette.reverse();
}
