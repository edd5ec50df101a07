import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  applyTransform,
  createProcessor,
  exportTransform,
  formatCdl,
  loadConfig,
  matrices,
  readCdl,
  readCdlCollection,
  readImage,
  type Transform,
} from '../../lib';
import { fixture, useFolders } from '../support/files';
import { noiseImage } from '../support/images';
import { configText, spaceText } from '../transform/support';
import { altered, damaged, expectResultOrCause, holds } from './support';

const folder = useFolders()();
const quietly = { onWarning: () => undefined };
const image = noiseImage(5, 1, 4, 'float32');
const cdl: Transform = { type: 'cdl', slope: [1.1, 1, 0.9], power: 1.2, saturation: 0.8, id: 'a', description: 'b' };

function save(name: string, bytes: Uint8Array) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

test('a damaged picture gives pixels or a cause', async () => {
  const paths = readdirSync(fixture('io'), { recursive: true, encoding: 'utf8' }).map((name) => fixture('io', name));
  const seeds = paths
    .filter((path) => /\.(png|jpg|webp|gif|tif|exr)$/.test(path) && statSync(path).size < 30_000)
    .map((path) => readFileSync(path));
  expect(seeds.length).toBeGreaterThan(20);
  await holds(
    damaged(() => seeds),
    1500,
    ({ bytes }) => expectResultOrCause(() => readImage(bytes, { ...quietly, maxPixels: 1 << 20 })),
  );
});

test('a damaged LUT gives pixels or a cause', async () => {
  const formats = ['cube', 'cube', 'csp', 'itx', 'cub', 'lut', '3dl', 'clf', 'ctf', 'cc'];
  const texts = await Promise.all(
    formats.map((format, i) =>
      exportTransform(i < 7 ? matrices.saturation(0.5) : cdl, format, i < 7 ? { size: 2 } : {}),
    ),
  );
  texts[1] = `TITLE a\nLUT_1D_SIZE 2\nLUT_1D_INPUT_RANGE 0 2\n${texts[1].replace('\n', '\n0 0 0\n1 1 1\n')}`;
  const seeds = texts.map((text) => Buffer.from(text));
  await holds(
    damaged(() => seeds),
    400,
    ({ index, bytes }) =>
      expectResultOrCause(() =>
        applyTransform(image, { type: 'file', src: save(`a.${formats[index]}`, bytes) }, quietly),
      ),
  );
});

test('a damaged CDL gives a correction or a cause', async () => {
  const seeds = (['cc', 'ccc', 'cdl'] as const).map((format) => Buffer.from(formatCdl(cdl, { format })));
  await holds(
    damaged(() => seeds),
    300,
    ({ bytes }) => expectResultOrCause(() => readCdl(save('a.ccc', bytes), quietly)),
  );
});

test('a damaged EDL or ALE gives corrections that run, or a cause', async () => {
  const seeds = ['reel.edl', 'day.ale'].map((name) => readFileSync(fixture('editorial', name)));
  await holds(
    damaged(() => seeds),
    500,
    async ({ bytes }) => {
      let corrections: Transform[] = [];
      await expectResultOrCause(async () => (corrections = await readCdlCollection(save('a.edl', bytes), quietly)));
      await applyTransform(image, corrections);
    },
  );
});

test('a damaged config gives pixels or a cause', async () => {
  const spaces =
    spaceText('a', '!<BuiltinTransform> {style: DISPLAY - CIE-XYZ-D65_to_DisplayP3}') +
    spaceText('b', '!<CDLTransform> {slope: [1,5, 1, 1], sat: 0,5}') +
    spaceText('c', '!<TruelightTransform>\n      profile: monitor');
  const seeds = [Buffer.from(configText(spaces, '', '2.4'))];
  await holds(
    damaged(() => seeds),
    300,
    ({ bytes }) =>
      expectResultOrCause(async () =>
        applyTransform(
          image,
          { type: 'colorSpace', src: 'a', dst: 'b' },
          { config: await loadConfig(save('a.ocio', bytes)) },
        ),
      ),
  );
});

test('an altered transform gives pixels or a cause', async () => {
  const seeds: Transform[] = [
    cdl,
    matrices.saturation(2),
    { type: 'allocation', allocation: 'lg2', vars: [-8, 5, 0.01] },
    { type: 'exponentWithLinear', gamma: [2, 2, 2, 1], offset: 0.1, direction: 'inverse' },
    { type: 'logCamera', base: 10, linSideBreak: 0.1, linearSlope: 2, linSideSlope: [1, 2, 3], logSideSlope: 0.3 },
    { type: 'range', minIn: 0, maxIn: 1, minOut: 0.1, maxOut: 0.9 },
    { type: 'lut1d', values: [0, 0.2, 0.7, 1], channels: 1, direction: 'inverse' },
    { type: 'lut3d', values: Float32Array.from({ length: 24 }, (_, i) => i / 24), size: 2, interpolation: 'best' },
    { type: 'fixedFunction', style: 'ACES_GamutComp13', params: [1.147, 1.264, 1.312, 0.815, 0.803, 0.88, 1.2] },
    {
      type: 'gradingRgbCurve',
      master: {
        points: [
          [0, 0],
          [0.4, 0.6],
          [1, 1],
        ],
        slopes: [1, 1, 0.5],
      },
    },
    { type: 'gradingTone', shadows: { rgb: [1, 1.2, 1], start: 0.5, width: 0 }, sContrast: 1.1 },
    {
      type: 'group',
      transforms: [{ type: 'display', src: 'sRGB', view: 'Standard', looksOverride: '', linearCC: { type: 'log' } }],
    },
  ];
  await holds(
    altered(() => seeds),
    600,
    ({ value }) => expectResultOrCause(async () => (await createProcessor(value)).apply(image)),
  );
});
