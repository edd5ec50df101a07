// Every tool takes a picture as it looks, whatever colour space its tags name.
import { join } from 'node:path';

import {
  analyzeImage,
  animateFiles,
  applyTransform,
  compareFiles,
  extractTheme,
  groupByLighting,
  hexToRgb,
  measurePalette,
  readImage,
  readPicture,
  segmentFile,
  writeImage,
} from '../../lib';
import { bytesImage, pixelAt } from '../analysis/support';
import { fixture, useFolders } from '../support/files';
import { maxDifference } from '../support/images';
import { allFrames } from '../video/clips';

const folder = useFolders()();
const at = (name: string) => join(folder, name);
const [BRICK, TEAL] = [
  [200, 60, 50],
  [60, 140, 150],
];
const plain = bytesImage(96, 96, (x, y) => (Math.max(Math.abs(x - 48), Math.abs(y - 48)) < 24 ? BRICK : TEAL));

beforeAll(() => writeImage(at('plain.png'), plain));

describe.each([
  ['ACES2065-1', 'ap0.exr', 'float32'],
  ['ACEScg', 'ap1.exr', 'float32'],
  ['Display P3', 'p3.png', 'uint16'],
] as const)('a copy in %s', (dst, name, depth) => {
  const path = at(name);
  const convert = () => applyTransform(plain, { type: 'colorSpace', src: 'sRGB', dst }, { depth });
  const expectLike = (color: ArrayLike<number>, wanted: number[], codes = 1) =>
    expect(maxDifference(color, wanted)).toBeLessThanOrEqual(codes);
  beforeAll(async () => writeImage(path, await convert()));

  test("has the original's theme and palette, as a file and in memory", async () => {
    for (const source of [path, await convert()]) {
      expectLike(hexToRgb((await extractTheme(source)).main!.hex), BRICK);
      expectLike(hexToRgb((await measurePalette(source))[0].hex), TEAL);
      expectLike(hexToRgb((await analyzeImage(source)).dominant.hex), TEAL);
    }
  });

  test('compares and groups as the original', async () => {
    expect((await compareFiles(at('plain.png'), path)).nrmseSimilarity).toBeCloseTo(1, 2);
    expect(await groupByLighting([at('plain.png'), path], { sensitivity: 5 })).toHaveLength(1);
  });

  test('keeps its look when it is cut out or animated', async () => {
    for (const output of [at(`${name}.cut.png`), at(`${name}.cut.exr`)]) {
      await segmentFile(path, output, { method: 'grabcut' });
      expectLike(pixelAt(await readPicture(output, { depth: 'uint8' }), 48, 48), [...BRICK, 255]);
    }
    await animateFiles(path, at(`${name}.mp4`), { crf: 0 });
    // Limited-range Y′CbCr has fewer codes.
    expectLike(pixelAt((await allFrames(at(`${name}.mp4`)))[0], 48, 48), BRICK, 2);
  });
});

test('two EXRs in different spaces are compared as they look', async () => {
  expect((await compareFiles(at('ap0.exr'), at('ap1.exr'))).nrmseSimilarity).toBeCloseTo(1, 3);
});

test('a cut from one EXR into another keeps its values', async () => {
  await segmentFile(at('ap0.exr'), at('exact.exr'), { method: 'grabcut' });
  const [cut, source] = [await readImage(at('exact.exr')), await readImage(at('ap0.exr'))];
  expect([...pixelAt(cut, 48, 48)]).toEqual([...pixelAt(source, 48, 48), 1]);
});

test("a PQ picture's diffuse white is near white", async () => {
  const [{ hex }] = await measurePalette(fixture('stills', 'pq.png'));
  expect(Math.min(...hexToRgb(hex))).toBeGreaterThan(220);
});
