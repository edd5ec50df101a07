import { type Color, type Image, readImage } from '../../lib';
import { fixture } from '../support/files';

export function photo(name: string) {
  return readImage(fixture('images', `${name}.png`));
}

export function bytesImage(width: number, height: number, pixel: (x: number, y: number) => ArrayLike<number>): Image {
  const channels = pixel(0, 0).length as Image['channels'];
  const data = new Uint8Array(width * height * channels);
  for (let i = 0; i < width * height; i++) data.set(pixel(i % width, Math.floor(i / width)), i * channels);
  return { data, width, height, channels };
}

export function pixelAt({ data, width, channels }: Image, x: number, y: number) {
  return data.subarray((y * width + x) * channels, (y * width + x + 1) * channels);
}

export function pixelsOf({ data, channels }: Image): Color[] {
  const pixels = [];
  for (let i = 0; i < data.length; i += channels)
    pixels.push([data[i], data[i + 1], data[i + 2], data[i + 3]].slice(0, channels));
  return pixels;
}

export function grayOf(image: Image) {
  return bytesImage(image.width, image.height, (x, y) => {
    const rgb = pixelAt(image, x, y);
    return [(9798 * rgb[0] + 19235 * rgb[1] + 3735 * rgb[2] + 16384) >> 15];
  });
}

/** The mean squared distance from each point to its nearest centre, and the fraction nearest to each. */
export function fitOf(points: number[][], centers: number[][]) {
  const counts = centers.map(() => 0);
  let total = 0;
  for (const point of points) {
    let least = Infinity;
    let nearest = 0;
    for (let k = 0; k < centers.length; k++) {
      let distance = 0;
      for (let c = 0; c < centers[k].length; c++) distance += (point[c] - centers[k][c]) ** 2;
      if (distance < least) [least, nearest] = [distance, k];
    }
    total += least;
    counts[nearest]++;
  }
  return { inertia: total / points.length, shares: counts.map((count) => count / points.length) };
}

export function overlap(a: ArrayLike<number>, b: ArrayLike<number>) {
  let both = 0;
  let either = 0;
  for (let i = 0; i < a.length; i++) {
    if (a[i] && b[i]) both++;
    if (a[i] || b[i]) either++;
  }
  return either === 0 ? 1 : both / either;
}
