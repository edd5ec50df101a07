import {
  convertImage,
  extractPalette,
  extractTheme,
  grabCut,
  type Image,
  quantize,
  regionColors,
  watershed,
} from 'tristim';

import { paintRegions } from '../../lib/analysis/pictures';
import { readSample, writeSheet } from './sheet';

/** The picture, with its palette over the lowest fifth. */
async function withPalette(picture: Image): Promise<Image> {
  const { data, width, height } = await convertImage(picture, { channels: 3 });
  let left = 0;
  for (const { color, share } of await extractPalette(picture)) {
    const right = left + share * width;
    for (let y = Math.round(0.8 * height); y < height; y++) {
      for (let x = Math.round(left); x < Math.round(right); x++) data.set(color, 3 * (y * width + x));
    }
    left = right;
  }
  return { data, width, height, channels: 3 };
}

/** The main colour and the accent side by side, above the six named swatches. A role that is not filled stays white. */
async function themeCard(picture: Image): Promise<Image> {
  const { main, accent, ...named } = await extractTheme(picture);
  const rows = [[main, main, accent], Object.values(named)];
  const [width, height] = [216, 216];
  const data = new Uint8Array(width * height * 3).fill(255);
  for (let i = 0; i < width * height; i++) {
    const row = rows[i < 0.6 * width * height ? 0 : 1]!;
    data.set(row[Math.floor(((i % width) * row.length) / width)]?.color ?? [], 3 * i);
  }
  return { data, width, height, channels: 3 };
}

function fadeOutside(picture: Image, mask: Image): Image {
  return {
    ...picture,
    data: picture.data.map((value, i) => (mask.data[Math.floor(i / 3)]! > 0 ? value : 230 + value / 10)),
  };
}

export async function drawAnalysis(): Promise<void> {
  const [coffee, cat, rocket] = [
    await readSample('coffee.png'),
    await readSample('chelsea.png'),
    await readSample('rocket.jpg'),
  ];
  await writeSheet('palettes.jpg', [await Promise.all([coffee, cat, rocket].map(withPalette))]);
  const themed = [coffee, cat, rocket, await readSample('astronaut.png')];
  await writeSheet('themes.jpg', [themed, await Promise.all(themed.map(themeCard))], [216, 216]);
  await writeSheet('quantize.jpg', [[rocket, await quantize(rocket, 6), await quantize(rocket, 6, { dither: true })]]);

  const labels = await watershed(coffee);
  const regions = await paintRegions(coffee, labels, await regionColors(coffee, labels), {});
  const subject = await grabCut(coffee, { rect: { x: 70, y: 10, width: 420, height: 385 } });
  await writeSheet('regions.jpg', [[coffee, regions, fadeOutside(coffee, subject)]]);
}
