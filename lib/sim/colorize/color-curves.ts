// The colour maps that OpenCV lacks, or that it draws differently from Matplotlib under the same name.
import { hexToRgb } from '../../color/hex';

/** Returns red, green and blue at a position from 0 to 1. Values outside 0 to 1 are clipped afterwards. */
export type Curve = (x: number) => number[];

const { abs, cos, max, min, PI, sin, sqrt } = Math;

export function clip(value: number): number {
  return min(max(value, 0), 1);
}

/** Interpolates linearly at `x` between values at increasing positions. */
function interpolateAt(x: number, places: readonly number[], values: readonly number[]): number {
  const to = max(
    places.findIndex((place) => place >= x),
    1,
  );
  const share = (x - places[to - 1]!) / (places[to]! - places[to - 1]!);
  return values[to - 1]! * (1 - share) + values[to]! * share;
}

/** Returns a curve that blends colours from 0 to 255. They are evenly spaced unless `places` is given. */
export function through(colors: readonly number[][], places = colors.map((_, i) => i / (colors.length - 1))): Curve {
  const channels = [0, 1, 2].map((c) => colors.map((color) => color[c]! / 255));
  return (x) => channels.map((values) => interpolateAt(x, places, values));
}

function throughHex(list: string, places?: number[]): Curve {
  return through(
    list.split(' ').map((hex) => hexToRgb(`#${hex}`)),
    places,
  );
}

/** Matplotlib stores some maps as 64 entries, which cuts the corners of their formulas. */
function through64(curve: Curve): Curve {
  return through(Array.from({ length: 64 }, (_, i) => curve(i / 63).map((v) => 255 * clip(v))));
}

const hot: Curve = (x) => [(63 * x + 1) / 24, (63 * x - 23) / 24, (63 * x - 47) / 16];
const pink = through64((x) => hot(x).map((v) => sqrt((2 * x + clip(v)) / 3)));
const hsv = through64((x) => {
  const sixths = (6 * 63 * x) / 64;
  return [abs(sixths - 3) - 1, 2 - abs(sixths - 2), 2 - abs(sixths - 4)];
});

/** Green, "A colour scheme for the display of astronomical intensity images", 2011, with its default settings. */
const cubehelix: Curve = (x) => {
  const [angle, reach] = [2 * PI * (0.5 / 3 - 1.5 * x), (x * (1 - x)) / 2];
  const [u, v] = [reach * cos(angle), reach * sin(angle)];
  return [x - 0.14861 * u + 1.78277 * v, x - 0.29227 * u - 0.90649 * v, x + 1.97294 * u];
};

export const CURVES = {
  gray: (x) => [x, x, x],
  grey: (x) => [x, x, x],
  binary: (x) => [1 - x, 1 - x, 1 - x],
  hot,
  hsv,
  pink,
  cubehelix,
  copper: (x) => [(63 * x) / 51, 0.7812 * x, 0.4975 * x],
  jet: (x) => [
    interpolateAt(x, [0, 0.35, 0.66, 0.89, 1], [0, 0, 1, 1, 0.5]),
    interpolateAt(x, [0, 0.125, 0.375, 0.64, 0.91, 1], [0, 0, 1, 1, 0, 0]),
    interpolateAt(x, [0, 0.11, 0.34, 0.65, 1], [0.5, 1, 1, 0, 0]),
  ],

  // From gnuplot's palette formulae.
  afmhot: (x) => [2 * x, 2 * x - 0.5, 2 * x - 1],
  gnuplot: (x) => [sqrt(x), x ** 3, sin(2 * PI * x)],
  gnuplot2: (x) => [(x - 0.25) / 0.32, 2 * x - 0.84, x < 0.25 ? 4 * x : max(1.84 - 2 * x, (x - 0.92) / 0.08)],
  ocean: (x) => [3 * x - 2, abs(1.5 * x - 0.5), x],
  rainbow: (x) => [abs(2 * x - 0.5), sin(PI * x), cos((PI * x) / 2)],

  bwr: throughHex('0000ff ffffff ff0000'),
  seismic: throughHex('00004d 0000ff ffffff ff0000 800000'),
  terrain: throughHex('333399 0099ff 00cc66 ffff99 805c54 ffffff', [0, 0.15, 0.25, 0.5, 0.75, 1]),
  nipy_spectral: throughHex(
    '000000 770088 880099 0000aa 0000dd 0077dd 0099dd 00aaaa 00aa88 009900 00bb00 00dd00 00ff00 bbff00 eeee00 ' +
      'ffcc00 ff9900 ff0000 dd0000 cc0000 cccccc',
  ),
  // Kenneth Moreland's table, from "Diverging color maps for scientific visualization", 2009.
  coolwarm: throughHex(
    '3b4cc0 445acc 4d68d7 5775e1 6282ea 6c8ef1 779af7 82a5fb 8db0fe 98b9ff a3c2ff aec9fd b8d0f9 c2d5f4 ccd9ee ' +
      'd5dbe6 dddddd e5d8d1 ecd3c5 f1ccb9 f5c4ad f7bba0 f7b194 f7a687 f49a7b f18d6f ec7f63 e57058 de604d d55042 ' +
      'cb3e38 c0282f b40426',
  ),

  // This product includes color specifications and designs developed by Cynthia Brewer (http://colorbrewer.org/).
  Spectral: throughHex('9e0142 d53e4f f46d43 fdae61 fee08b ffffbf e6f598 abdda4 66c2a5 3288bd 5e4fa2'),
  RdBu: throughHex('67001f b2182b d6604d f4a582 fddbc7 f7f7f7 d1e5f0 92c5de 4393c3 2166ac 053061'),
  RdYlBu: throughHex('a50026 d73027 f46d43 fdae61 fee090 ffffbf e0f3f8 abd9e9 74add1 4575b4 313695'),
  RdYlGn: throughHex('a50026 d73027 f46d43 fdae61 fee08b ffffbf d9ef8b a6d96a 66bd63 1a9850 006837'),
  Greys: throughHex('ffffff f0f0f0 d9d9d9 bdbdbd 969696 737373 525252 252525 000000'),
  Blues: throughHex('f7fbff deebf7 c6dbef 9ecae1 6baed6 4292c6 2171b5 08519c 08306b'),
  Greens: throughHex('f7fcf5 e5f5e0 c7e9c0 a1d99b 74c476 41ab5d 238b45 006d2c 00441b'),
  Reds: throughHex('fff5f0 fee0d2 fcbba1 fc9272 fb6a4a ef3b2c cb181d a50f15 67000d'),
} satisfies Record<string, Curve>;
