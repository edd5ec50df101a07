import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { detectFormat, gradeFiles, type Image, probeImage, readImage, writeImage } from '../../lib';
import { codes, graded, pixelAt } from '../grade/support';
import { damaged, expectResultOrCause, holds } from '../properties/support';
import { tristim } from '../support/cli';
import { describeWithExternal, external, useFolders } from '../support/files';
import { makeImage, maxDifference } from '../support/images';
import { failure } from '../support/runtime';
import { exiftool, tagsOf } from './exiftool';
import { ffmpeg, rawBytes } from './pattern';

const newFolder = useFolders();

const ramps = (channels: 3 | 4, depth: 'uint8' | 'uint16') =>
  makeImage(96, 64, channels, depth, (x, y, c) => [0.2 + x / 160, 0.2 + y / 120, 0.7 - x / 200, 0.1 + y / 80][c]);

async function heifEnc(image: Image, name: string, flags: string, tags: string[] = []) {
  const folder = newFolder();
  const [input, output] = [join(folder, tags.length > 0 ? 'in.jpg' : 'in.png'), join(folder, name)];
  await writeImage(input, image, { quality: 100 });
  if (tags.length > 0) exiftool(...tags, input);
  execFileSync('heif-enc', [...flags.split(' '), input, '-o', output], { stdio: 'pipe' });
  return output;
}

test.each([
  // heif-enc cuts samples to its depth and rounds them to Y′CbCr, which costs up to two of its codes.
  ['a.heic', 'uint8', '-L -p chroma=444', 1],
  ['a.heic', 'uint16', '-L -p chroma=444 -b 10', 128],
  ['a.avif', 'uint16', '-L -p chroma=444 -b 12', 32],
  // Halved chroma costs a little more on these ramps.
  ['a.heic', 'uint8', '-L -p chroma=420', 3],
] as const)('%s of %s with %s is read with its alpha', async (name, depth, flags, tolerance) => {
  const image = ramps(4, depth);
  const path = await heifEnc(image, name, flags);
  expect(detectFormat(readFileSync(path))).toBe(name.slice(2));
  expect(await probeImage(path)).toMatchObject({ width: 96, height: 64, channels: 4, depth });
  expect(maxDifference((await readImage(path)).data, image.data)).toBeLessThanOrEqual(tolerance);
});

/** The shares of red and blue in luma. */
const WEIGHTS = { '2020_ncl': [0.2627, 0.0593], '709': [0.2126, 0.0722] };

/** Makes narrow-range Y′CbCr of 10 bits as ITU-T H.273 says, and has ffmpeg store it losslessly. */
function avifByFfmpeg(image: Image, matrix: string, tags: string) {
  const [path, count, [kr, kb]] = [join(newFolder(), 'a.avif'), image.width * image.height, WEIGHTS[matrix]];
  const data = new Uint16Array(3 * count);
  for (let i = 0; i < count; i++) {
    const [r, g, b] = pixelAt(image, i).map((value) => value / 65535);
    const y = kr * r + (1 - kr - kb) * g + kb * b;
    [64 + 876 * y, 512 + (448 * (b - y)) / (1 - kb), 512 + (448 * (r - y)) / (1 - kr)].forEach(
      (value, plane) => (data[plane * count + i] = Math.round(value)),
    );
  }
  const input = `-f rawvideo -pix_fmt yuv444p10le -s ${image.width}x${image.height} -color_range tv ${tags} -i -`;
  const codec = '-c:v libaom-av1 -aom-params lossless=1 -cpu-used 8 -still-picture 1';
  ffmpeg(rawBytes({ ...image, data }), `${input} -color_range tv ${tags} ${codec} ${path}`);
  return path;
}

const REC2020 = '-colorspace bt2020nc -color_primaries bt2020 -color_trc';

test.each([
  ['2020_ncl', `${REC2020} smpte2084`, 'Rec.2100 PQ'],
  ['2020_ncl', `${REC2020} arib-std-b67`, 'Rec.2100 HLG'],
  ['709', '-colorspace bt709 -color_primaries smpte432 -color_trc iec61966-2-1', 'Display P3'],
])('a narrow-range AVIF with the matrix %s and %s gives its RGB, as %s', async (matrix, tags, colorSpace) => {
  const image = ramps(3, 'uint16');
  const read = await readImage(avifByFfmpeg(image, matrix, tags));
  expect(read.colorSpace).toBe(colorSpace);
  // Rounding to Y′CbCr costs 107, and libheif 1.15 adds a code and a half when it makes RGB of 10 bits.
  expect(maxDifference(read.data, image.data)).toBeLessThanOrEqual(192);
});

test('a graded PQ picture of 203 nits is near white', async () => {
  const path = avifByFfmpeg(
    makeImage(64, 64, 3, 'uint16', () => 0.5807),
    '2020_ncl',
    `${REC2020} smpte2084`,
  );
  expect(Math.min(...(await graded(newFolder(), path, 'a.png', { depth: 8 })).first)).toBeGreaterThan(220);
});

test('a turned HEIC comes out upright, and its Exif and XMP can be kept', async () => {
  const image = ramps(3, 'uint8');
  const path = await heifEnc(image, 'a.heic', '-L', ['-Orientation#=6', '-Artist=Ada', '-XMP:Title=Dusk']);
  // Older heif-encs write no rotation, so a property that is not needed is made into one: a quarter turn clockwise.
  const bytes = readFileSync(path);
  if (!bytes.includes('irot')) bytes.write('irot\x03', bytes.indexOf('pixi'));
  writeFileSync(path, bytes);
  const result = await graded(newFolder(), path, 'a.png', { keepMetadata: true });
  expect(result.image).toMatchObject({ width: 64, height: 96 });
  expect(maxDifference(result.first, pixelAt(image, 96 * 63))).toBeLessThanOrEqual(4);
  expect(tagsOf(result.output)).toMatchObject({ 'IFD0:Orientation': 1, 'IFD0:Artist': 'Ada', 'XMP-dc:Title': 'Dusk' });
});

test("a folder's HEIC becomes a PNG, and a second picture in it gets a warning", async () => {
  const [folder, output, onWarning] = [newFolder(), newFolder(), jest.fn()];
  const other = join(newFolder(), 'other.png');
  await writeImage(other, ramps(3, 'uint8'));
  writeFileSync(join(folder, 'IMG.HEIC'), readFileSync(await heifEnc(ramps(3, 'uint8'), 'a.heic', `-q 50 ${other}`)));
  const { files } = await gradeFiles(folder, { output, onWarning });
  expect(files).toMatchObject([{ status: 'done', output: join(output, 'IMG.png') }]);
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining('every picture but the main one is left behind')]]);
});

test('without libheif the error says how to get it, and the doctor reports it', async () => {
  const env = { TRISTIM_LIBHEIF: join(newFolder(), 'absent.so') };
  const path = await heifEnc(ramps(3, 'uint8'), 'a.heic', '-q 50');
  const { stderr } = await tristim(['grade', path, '-o', `${path}.png`], { env });
  expect(stderr).toMatch(/need libheif.*apt install.*brew install.*vcpkg install/s);
  expect((await tristim(['doctor'], { env })).stdout).toMatch(/missing +libheif/);
});

test('a damaged file gives a picture or a cause, and a large one is refused from its header', async () => {
  const seeds = [
    await heifEnc(ramps(4, 'uint8'), 'a.heic', '-q 30'),
    await heifEnc(ramps(3, 'uint8'), 'a.avif', '-q 30'),
  ].map((path) => readFileSync(path));
  await expect(readImage(seeds[0], { maxPixels: 100 })).rejects.toEqual(failure('ERR_LIMIT'));
  await expect(readImage(seeds[0].subarray(0, -40))).rejects.toEqual(failure('ERR_IMAGE_DECODE'));
  await holds(
    damaged(() => seeds),
    60,
    ({ bytes }) =>
      expectResultOrCause(() => readImage(bytes, { maxPixels: 1e6, keepMetadata: true, onWarning: () => undefined })),
  );
});

describeWithExternal('a Display P3 profile', () => {
  test.each(['p3.heic', 'p3.avif'])('is applied to %s as it is to the JPEG', async (name) => {
    const [path, jpeg] = [join(external, 'icc', name), join(external, 'icc', 'p3.jpg')];
    expect((await probeImage(path)).colorSpace).toBe('Display P3');
    expect(pixelAt(await readImage(path))).toEqual(codes(...pixelAt(await readImage(jpeg))));
  });
});
