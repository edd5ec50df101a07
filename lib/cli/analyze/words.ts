import type { Analysis } from './measure';

const DEPTH_NAMES = { uint8: '8-bit', uint16: '16-bit', float32: 'float' };
const LAYOUT_NAMES = ['grey', 'grey and alpha', 'RGB', 'RGBA'];

export function describeImage({ width, height, depth, channels, letterbox: box }: Analysis): string {
  const content =
    box.width < width || box.height < height
      ? `; ${box.width}×${box.height} at ${box.x}, ${box.y} without its margins`
      : '';
  return `${width}×${height}, ${DEPTH_NAMES[depth]} ${LAYOUT_NAMES[channels - 1]!}${content}`;
}

export function keyColors({
  dominant,
  mean,
  median,
  brightest,
  darkest,
}: Analysis): { name: string; hex: string; place: string }[] {
  return Object.entries({ Dominant: dominant, Mean: mean, Median: median, Brightest: brightest, Darkest: darkest }).map(
    ([name, color]) => ({
      name,
      hex: color.hex,
      place: 'x' in color ? `at ${color.x}, ${color.y}` : '',
    }),
  );
}

/** Rounded down, since 4.499 must not read as the 4.5 that passes. */
export function ratioText(ratio: number): string {
  return `${(Math.floor(ratio * 100 + 1e-9) / 100).toFixed(2)}:1`;
}
