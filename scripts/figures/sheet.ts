import { join } from 'node:path';

import { convertImage, type Image, readImage, writeImage } from 'tristim';

const root = join(__dirname, '..', '..');
const GAP = 6;

export function readSample(name: string): Promise<Image> {
  return readImage(join(root, 'assets', 'samples', name));
}

/** The middle of an 8-bit RGB picture, averaged down to fill the cell. */
function drawCell(
  sheet: Image,
  picture: Image,
  left: number,
  top: number,
  [width, height]: readonly [number, number],
): void {
  const scale = Math.min(picture.width / width, picture.height / height);
  const [startX, startY] = [(picture.width - width * scale) / 2, (picture.height - height * scale) / 2];
  const taps = Math.ceil(scale) + 1;
  for (let i = 0; i < width * height * 3; i++) {
    const [c, x, y] = [i % 3, Math.floor(i / 3) % width, Math.floor(i / 3 / width)];
    let sum = 0;
    for (let tap = 0; tap < taps * taps; tap++) {
      const column = Math.floor(startX + (x + ((tap % taps) + 0.5) / taps) * scale);
      const row = Math.floor(startY + (y + (Math.floor(tap / taps) + 0.5) / taps) * scale);
      sum += picture.data[(row * picture.width + column) * 3 + c]!;
    }
    sheet.data[((top + y) * sheet.width + left + x) * 3 + c] = Math.round(sum / (taps * taps));
  }
}

/** Writes rows of pictures, each cropped to one cell size, to docs/images. */
export async function writeSheet(
  name: string,
  rows: Image[][],
  cell: readonly [number, number] = [300, 200],
): Promise<void> {
  const width = Math.max(...rows.map((row) => row.length)) * (cell[0] + GAP) - GAP;
  const height = rows.length * (cell[1] + GAP) - GAP;
  const sheet: Image = { data: new Uint8Array(width * height * 3).fill(255), width, height, channels: 3 };
  for (const [y, row] of rows.entries()) {
    for (const [x, picture] of row.entries()) {
      drawCell(
        sheet,
        await convertImage(picture, { depth: 'uint8', channels: 3 }),
        x * (cell[0] + GAP),
        y * (cell[1] + GAP),
        cell,
      );
    }
  }
  await writeImage(figurePath(name), sheet, { force: true });
}

export function figurePath(name: string): string {
  return join(root, 'docs', 'images', name);
}
