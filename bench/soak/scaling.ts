import assert from 'node:assert/strict';

import { applyTransform, extractPalette, type Image, matchColors } from 'tristim';

import { medianTime } from '../harness';
import { photograph, SIZES } from '../pictures';

const TIMES = 10;
/** A 4K frame partly fits in the processor's cache, and ten of them do not. */
const ALLOWED_SLOWDOWN = 2;
const ALLOWED_EXTRA_BYTES = 100e6;

/** From 4K to ten times its pixels, time must grow in proportion, and memory only by the input and the output. */
export async function checkScaling(): Promise<string> {
  const small = await photograph('usual', SIZES['4K']);
  const large = {
    ...small,
    height: TIMES * small.height,
    data: Buffer.concat(Array<Uint8Array>(TIMES).fill(small.data as Uint8Array)),
  };
  const outputs = new Map<Image, Image>(
    [small, large].map((image) => [image, { ...image, data: new Uint8Array(image.data) }]),
  );
  const before = process.memoryUsage.rss();
  const work: Record<string, (image: Image) => Promise<unknown>> = {
    CDL: (image) => applyTransform(image, { type: 'cdl', power: 1.2, saturation: 0.8 }, { out: outputs.get(image) }),
    'ACES view': (image) =>
      applyTransform(image, { type: 'display', src: 'sRGB', view: 'ACES 1.0 SDR' }, { out: outputs.get(image) }),
    mkl: (image) => matchColors(image, image, { out: outputs.get(image) }),
    hm: (image) => matchColors(image, image, { method: 'hm', out: outputs.get(image) }),
    palette: (image) => extractPalette(image),
  };

  const growth: string[] = [];
  for (const [name, run] of Object.entries(work)) {
    const ratio = (await medianTime(() => run(large))) / (await medianTime(() => run(small)));
    growth.push(`${name} ${ratio.toFixed(1)}×`);
    assert.ok(ratio < TIMES * ALLOWED_SLOWDOWN, growth.join(', '));
  }
  const extra = 1024 * process.resourceUsage().maxRSS - before;
  const summary = `ten times the pixels take ${growth.join(', ')} as long, and ${Math.round(extra / 1e6)} MB beyond input and output`;
  assert.ok(extra < ALLOWED_EXTRA_BYTES, summary);
  return summary;
}
