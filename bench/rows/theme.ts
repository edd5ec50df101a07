import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

import type * as Colorthief from 'colorthief';
import { deltaE, encodeImage, extractTheme } from 'tristim';

import { medianTime, root, type Row } from '../harness';
import { photograph, PHOTOGRAPHS, SIZES } from '../pictures';

interface NodeVibrant {
  Vibrant: { from(bytes: Buffer): { getPalette(): Promise<Record<string, { hex: string } | null>> } };
}

/** `npm run bench` installs these peers apart from the project's own packages. */
const requirePeer = createRequire(join(root, 'node_modules', '.optional', 'index.js'));
/** Themes are a matter of taste. This much, in CIEDE2000, only shows that both looked at the same picture. */
const MOST_DIFFERENCE = 15;

function themeRow(name: string, jpeg: () => Buffer | Promise<Buffer>): Row {
  return {
    name,
    async prepare() {
      const bytes = await jpeg();
      const { Vibrant } = requirePeer('node-vibrant/node') as NodeVibrant;
      const { getSwatches } = requirePeer('colorthief') as typeof Colorthief;
      const theirs = Object.values(await Vibrant.from(bytes).getPalette()).filter((swatch) => swatch !== null);
      const main = (await extractTheme(bytes)).main!.hex;
      const difference = Math.min(...theirs.map(({ hex }) => deltaE(main, hex)));
      const agreement = `main colour ΔE ${difference.toFixed(1)} from a swatch of node-vibrant's`;
      if (difference > MOST_DIFFERENCE) throw new Error(agreement);
      // RGB is colorthief's quicker colour space.
      const colorthief = await medianTime(() => getSwatches(bytes, { colorSpace: 'rgb' }));
      const vibrant = await medianTime(() => Vibrant.from(bytes).getPalette());
      const peers = [
        { name: 'colorthief, with sharp', ms: colorthief, target: 3 },
        { name: 'node-vibrant, one thread', ms: vibrant, target: 3 },
      ];
      return { ours: () => extractTheme(bytes), peers, agreement };
    },
  };
}

export const themeRows: Row[] = [
  themeRow('A theme from 4K JPEG bytes', async () =>
    Buffer.from(await encodeImage(await photograph('hard', SIZES['4K']), 'jpeg')),
  ),
  themeRow('A theme from 4K JPEG bytes, progressive and 8 MB', () => readFileSync(PHOTOGRAPHS.hard)),
];
