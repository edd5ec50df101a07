import type { Depth, Rect } from '../core';

interface Shape {
  width: number;
  height: number;
  channels: number;
  depth: Depth;
  letterbox: Rect;
}

interface KeyColor {
  hex: string;
  x?: number;
  y?: number;
}

interface KeyColors extends Record<'dominant' | 'mean' | 'median' | 'brightest' | 'darkest', KeyColor> {
  theme: Record<'main' | 'accent', KeyColor | null>;
}

const DEPTH_NAMES = { uint8: '8-bit', uint16: '16-bit', float32: 'float' };
const LAYOUT_NAMES = ['grey', 'grey and alpha', 'RGB', 'RGBA'];

export function describeImage({ width, height, depth, channels, letterbox: box }: Shape): string {
  const content =
    box.width < width || box.height < height
      ? `; ${box.width}×${box.height} at ${box.x}, ${box.y} without its margins`
      : '';
  return `${width}×${height}, ${DEPTH_NAMES[depth]} ${LAYOUT_NAMES[channels - 1]!}${content}`;
}

function placeOf({ x, y = 0 }: KeyColor): string {
  return x === undefined ? '' : `at ${x}, ${y}`;
}

/** Lists an analysis's key colours, starting with the theme's. */
export function keyColors(analysis: KeyColors): { name: string; hex: string; place: string }[] {
  const { theme, dominant, mean, median, brightest, darkest } = analysis;
  const colors = {
    Main: theme.main,
    Accent: theme.accent,
    Dominant: dominant,
    Mean: mean,
    Median: median,
    Brightest: brightest,
    Darkest: darkest,
  };
  return Object.entries(colors).flatMap(([name, color]) =>
    color ? [{ name, hex: color.hex, place: placeOf(color) }] : [],
  );
}
