// The build adds these warnings, so they are tested on the built package.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import type * as Library from '../../lib';
import { root } from '../support/files';
import { noiseImage } from '../support/images';
import { failure } from '../support/runtime';

const load = (entry: string) => jest.requireActual(join(root, 'dist', entry));
const tristim: typeof Library = load('index.js');
const image = noiseImage(16, 16, 3, 'uint8');

async function warningsOf(call: (options: object) => unknown, options: object) {
  const warnings: string[] = [];
  await call({ ...options, onWarning: (message: string) => warnings.push(message) });
  return warnings;
}

const read = async (options: object) => tristim.readImage(await tristim.encodeImage(image, 'png'), options);
const match = (options: object) => tristim.matchColors(image, image, options);
const cluster = (options: object) => tristim.kmeans(image, options);
const palette = (options: object) => tristim.extractPalette(image, options);

test.each([
  ['maxpixels', 'maxPixels', read],
  ['max_pixels', 'maxPixels', read],
  ['limitInputPixels', 'maxPixels', read],
  ['strenght', 'strength', match],
  ['nKnots', 'knots', match],
  ['nClusters', 'clusters', cluster],
  ['threshold_error', 'epsilon', cluster],
  ['nClusters', 'colors', palette],
  ['colours', 'colors', palette],
  ['spcae', 'space', (options: object) => tristim.deltaE('#000', '#fff', options)],
])('%s gets one warning, which suggests %s', async (typed, meant, call) => {
  expect(await warningsOf(call, { [typed]: 1 })).toEqual([
    expect.stringMatching(`^\\w+ ignores the unknown option "${typed}"; did you mean "${meant}"\\?$`),
  ]);
});

test("a name that is like none of the function's own is compared with the others', or else answered with a list", async () => {
  expect(await warningsOf(palette, { qualty: 1, zzzzzz: 1 })).toEqual([
    expect.stringContaining('did you mean "quality", which other functions take?'),
    expect.stringMatching(/its options are colors, .*mask, .*space/),
  ]);
});

test("another function's option is silent, and so is one that is undefined", async () => {
  expect(await warningsOf(match, { quality: 80, maxPixels: 9, concurrency: 2, cmap: 'x', typo: undefined })).toEqual(
    [],
  );
});

test('the result is the same as without the option', async () => {
  expect(await palette({ colours: 2, onWarning: () => undefined })).toEqual(await palette({}));
});

test("a processor's methods warn too, and once however many frames there are", async () => {
  const processor = await tristim.createProcessor({ type: 'cdl', slope: 2 });
  const threeFrames = async (options: object) => {
    for (let frame = 0; frame < 3; frame++) await processor.apply(image, { ...options });
  };
  expect(await warningsOf(threeFrames, { dpeth: 'uint8' })).toEqual([expect.stringContaining('"depth"')]);
  const oneColor = (options: object) => processor.applyColor([0], options);
  expect(await warningsOf(oneColor, { dpeth: 'uint8' })).toHaveLength(1);
});

test('every function that the reference shows with options warns', async () => {
  // A long signature has a line for each parameter.
  const reference = readFileSync(join(root, 'docs', 'api.md'), 'utf8')
    .replaceAll('(\n  ', '(')
    .replaceAll(',\n  ', ', ');
  const functions = { ...tristim, ...load('queue/index.js') };
  const shown = [...reference.matchAll(/^function (\w+)\((.*?)\boptions\??:/gm)].filter(
    ([, name]) => name in functions,
  );
  expect(shown.length).toBeGreaterThan(80);
  for (const [, name, before] of shown) {
    const others = Array.from(before.matchAll(/(?:^|, )\w+\??:/g), () => undefined);
    const stop = new Error('warned');
    const onWarning = () => {
      throw stop;
    };
    const call = async () => functions[name](...others, { zzzzzz: 1, onWarning });
    expect([name, await call().catch((error) => error)]).toEqual([name, stop]);
  }
});

test('a listener that throws makes an asynchronous function reject', async () => {
  const onWarning = (message: string) => {
    throw new Error(message);
  };
  await expect(palette({ colours: 2, onWarning })).rejects.toThrow('"colours"');
});

test('an object with thousands of names gets a hundred warnings', async () => {
  const options = Object.fromEntries(Array.from({ length: 5000 }, (_, i) => [`key${i}`, 1]));
  expect(await warningsOf(palette, options)).toHaveLength(100);
});

test('without a listener there is one process warning', () => {
  const script = `process.on('warning', ({ name, message }) => console.log(name, message));
    for (let i = 0; i < 3; i++) require('tristim/color').wcagLevel('#000', '#fff', { larg: true });`;
  expect(execFileSync(process.execPath, ['--no-warnings', '-e', script], { cwd: root, encoding: 'utf8' })).toBe(
    'TristimWarning wcagLevel ignores the unknown option "larg"; did you mean "large"?\n',
  );
});

test('functions keep their names, and are the same from either entry point', () => {
  expect(tristim.readImage.name).toBe('readImage');
  expect(tristim.deltaE).toBe(load('color/index.js').deltaE);
});

test('tristim/sim still refuses an unknown option', async () => {
  await expect(load('sim/index.js').mosaic(image, { patern: 'rggb' })).rejects.toEqual(failure('ERR_UNKNOWN_NAME'));
});
