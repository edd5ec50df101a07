import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { createBarcode, encodeVideo, type Image, renderBarcode } from 'tristim';

import { readSample, writeSheet } from './sheet';

const SIDE = 96;
const FRAMES_A_SHOT = 75;

/** A film of four shots, each a pan across one of the sample photographs. */
async function* pans(): AsyncGenerator<Image> {
  for (const name of ['astronaut.png', 'rocket.jpg', 'coffee.png', 'chelsea.png']) {
    const { data, width, height, channels } = await readSample(name);
    for (let frame = 0; frame < FRAMES_A_SHOT; frame++) {
      const [left, top] = [width, height].map((side) => Math.round(((side - SIDE) * frame) / FRAMES_A_SHOT)) as [
        number,
        number,
      ];
      const view = new Uint8Array(SIDE * SIDE * channels);
      for (let y = 0; y < SIDE; y++) {
        const start = ((top + y) * width + left) * channels;
        view.set(data.subarray(start, start + SIDE * channels), y * SIDE * channels);
      }
      yield { data: view, width: SIDE, height: SIDE, channels };
    }
  }
}

export async function drawBarcodes(): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'tristim-'));
  try {
    const film = join(folder, 'pans.mp4');
    await encodeVideo(pans(), film);
    const rows: Image[][] = [];
    for (const options of [{}, { metric: 'top-dominant' }, { type: 'brightness' }] as const)
      rows.push([
        await renderBarcode(await createBarcode(film, options), { layout: 'stripes', width: 900, height: 64 }),
      ]);
    await writeSheet('barcodes.jpg', rows, [900, 64]);
  } finally {
    await rm(folder, { recursive: true });
  }
}
