/* eslint-disable @typescript-eslint/no-explicit-any -- the vectors are untyped JSON */
import { readFileSync } from 'node:fs';

import { type Image, readImage } from '../../lib';
import { bytesImage, grayOf, pixelAt } from '../analysis/support';
import { fixture } from '../support/files';

const { cases } = JSON.parse(readFileSync(fixture('kalmus', 'vectors.json'), 'utf8'));

export function vectorsOf(...functions: string[]): { id: string; fn: string; args: any; expect: any }[] {
  return cases.filter(({ fn }: { fn: string }) => functions.includes(fn));
}

/** Inline pixels are rows, or with `isList` one row of samples. */
export async function imageOf({ image, crop, grey, fill, size, pixels }: any, isList = false): Promise<Image> {
  if (fill) return bytesImage(size[1], size[0], () => fill);
  if (pixels) {
    const rows = isList || !Array.isArray(pixels[0]) ? [pixels] : pixels;
    return bytesImage(rows[0].length, rows.length, (x, y) => [rows[y][x]].flat());
  }
  const whole = await readImage(fixture('kalmus', image));
  const part = crop ? bytesImage(crop[3], crop[2], (x, y) => pixelAt(whole, crop[1] + x, crop[0] + y)) : whole;
  return grey ? grayOf(part) : part;
}
