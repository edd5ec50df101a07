// An EXR that is graded into an EXR keeps all that it had.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  type Compression,
  gradeFiles,
  type GradeFilesOptions,
  gradeImage,
  planGrade,
  readImage,
  setThreads,
} from '../../lib';
import { isDataName } from '../../lib/io/pass-names';
import { fixture, useFolders } from '../support/files';
import { maxDifference } from '../support/images';
import { failure } from '../support/runtime';
import {
  attributesOf,
  type ChannelSpec,
  floats,
  headersOf,
  ints,
  makeExr,
  type PartSpec,
  samplesOf,
} from './exr-files';
import { graded, still } from './support';

const newFolder = useFolders();
const plate = (name: string) => fixture('plates', name);
const make = (...parts: PartSpec[]) => makeExr(join(newFolder(), 'in.exr'), ...parts);
const grade = (input: string, options: GradeFilesOptions = {}) => graded(newFolder(), input, 'out.exr', options);
const unpacked = async (input: string) => (await grade(input, { compression: 'none' })).output;

/** These are TRA_1 and TRA_2 of the Academy's S-2014-004, and Rec.709 to ACEScg with Bradford adaptation. */
const AP0_TO_AP1 = [
  1.4514393161, -0.2365107469, -0.2149285693, -0.0765537734, 1.1762296998, -0.0996759264, 0.0083161484, -0.0060324498,
  0.9977163014,
];
const AP1_TO_AP0 = [
  0.6954522414, 0.1406786965, 0.1638690622, 0.0447945634, 0.8596711185, 0.0955343182, -0.0055258826, 0.0040252103,
  1.0015006723,
];
const REC709_TO_AP1 = [
  0.6130974, 0.3395231, 0.0473795, 0.0701937, 0.9163539, 0.0134524, 0.0206156, 0.1095698, 0.8698146,
];
const TO_AP0 = { from: 'ACEScg', to: 'ACES2065-1' };
const DOUBLE = { type: 'cdl', slope: 2 } as const;
const COLOR = [0.5, 0.25, 0.125];
const AP0_PRIMARIES: [string, Buffer] = [
  'chromaticities',
  floats(0.7347, 0.2653, 0, 1, 0.0001, -0.077, 0.32168, 0.33767),
];

type Samples = Record<string, number[]>;
const times = (matrix: number[], [r, g, b]: number[]) =>
  [0, 3, 6].map((i) => matrix[i] * r + matrix[i + 1] * g + matrix[i + 2] * b);
const acescct = (linear: number) => (Math.log2(linear) + 9.72) / 17.52;
const near = (values: number[], digits = 4) => values.map((value) => expect.closeTo(value, digits));
const rgb = (prefix = '', [r, g, b]: (number | ChannelSpec)[] = COLOR) => ({
  [`${prefix}R`]: r,
  [`${prefix}G`]: g,
  [`${prefix}B`]: b,
});
const colorAt = (samples: Samples, prefix = '', pixel = 0) => ['R', 'G', 'B'].map((c) => samples[prefix + c][pixel]);
/** These are finite halves with no pattern, which any lossy method would change. */
const noise = (seed: number): ChannelSpec => ({
  type: 'half',
  at: (x, y) => 0x3000 + (Math.imul(x + 97 * y + seed, 0x9e3779b1) >>> 20),
});
const floatNoise: ChannelSpec = { at: (x, y) => Math.sin(x + 7.3 * y) * 1000 };

function expectConverted(before: Samples, after: Samples, prefix: string, matrix: number[]) {
  const errors = before[`${prefix}R`].map((_, pixel) => {
    const wanted = times(matrix, colorAt(before, prefix, pixel));
    return maxDifference(colorAt(after, prefix, pixel), wanted) / Math.max(...wanted.map(Math.abs), 1e-3);
  });
  // A half has 11 bits.
  expect(Math.max(...errors)).toBeLessThan(2 ** -10);
}

test('a plate keeps its overscan, which is converted too, and all attributes but its old colour tag', async () => {
  const { output, image, warnings } = await grade(still('plate.exr'), { from: 'ACES2065-1', to: 'ACEScg' });
  const { chromaticities, ...kept } = attributesOf(still('plate.exr'));
  expect(chromaticities).toBeDefined();
  expect(attributesOf(output)).toEqual({ ...kept, colorInteropID: 'lin_ap1_scene' });
  const [[before], [after]] = [samplesOf(await unpacked(still('plate.exr'))), samplesOf(await unpacked(output))];
  expect(after.R).toHaveLength(40 * 24);
  expectConverted(before, after, '', AP0_TO_AP1);
  expect([image.width, image.height, warnings]).toEqual([32, 16, []]);
});

test("a render's colour layers are converted, and its normals and depth are not, even when picked by name", async () => {
  const source = await unpacked(still('aov.exr'));
  const { output } = await grade(still('aov.exr'), { ...TO_AP0, compression: 'none' });
  for (const prefix of ['', 'diffuse.'])
    expectConverted(samplesOf(source)[0], samplesOf(output)[0], prefix, AP1_TO_AP0);
  const [[before], [after]] = [samplesOf(source, 'bits'), samplesOf(output, 'bits')];
  for (const name of ['A', 'N.X', 'N.Y', 'N.Z', 'Z']) expect(after[name]).toEqual(before[name]);
  const normals = await grade(source, { ...TO_AP0, layer: 'N' });
  expect(samplesOf(normals.output, 'bits')).toEqual([{ R: before['N.X'], G: before['N.Y'], B: before['N.Z'] }]);
  expect(attributesOf(normals.output).colorInteropID).toBe('data');
});

test.each(['blender-3.4.exr', 'blender-5.2.exr'])('every pass of %s is converted or copied', async (name) => {
  const source = await unpacked(plate(name));
  const { output } = await grade(plate(name), { to: 'ACEScg', compression: 'none' });
  const [before, after, bitsBefore, bitsAfter] = [
    samplesOf(source),
    samplesOf(output),
    samplesOf(source, 'bits'),
    samplesOf(output, 'bits'),
  ].map((parts): Samples => Object.assign({}, ...parts));
  expect(Object.keys(after)).toEqual(Object.keys(before));
  for (const channel of Object.keys(before)) {
    if (!/\.[RGB]$/.test(channel) || /AO|Occlusion/.test(channel))
      expect(bitsAfter[channel]).toEqual(bitsBefore[channel]);
    else if (channel.endsWith('R')) expectConverted(before, after, channel.slice(0, -1), REC709_TO_AP1);
  }
  expect(headersOf(output).parts.map(({ attributes }) => attributes.colorInteropID)).not.toContain('lin_rec709_scene');
});

test("Blender's DWA render stays DWA, and its vectors, whose Y DWA takes for luminance, stay exact", async () => {
  const { output, warnings } = await grade(plate('blender-3.4.exr'), { to: 'ACEScg', colorLayers: ['AO'] });
  expect([attributesOf(output).compression, warnings]).toEqual(['compression:08', []]);
  for (const layer of ['Normal', 'Position', 'Vector', 'CryptoObject00'])
    expect((await readImage(output, { layer })).data).toEqual(
      (await readImage(plate('blender-3.4.exr'), { layer })).data,
    );
});

describe('what holds data', () => {
  test.each([
    'N P Z Pref ID motionvector crypto_object00 crypto_material AA_inv_density volume_Z shadow_mask cputime N_noice',
    'VRayZDepth VRayNormals VRayBumpNormals VRayVelocity VRayObjectID VRayMtlID MultiMatteElement VRaySamplerInfo worldPositions',
    'MotionVectors PuzzleMatte ObjectPosition ObjectBumpNormal AO __Pworld __Nworld __depth __st Nn Po dPdtime motionFore',
    'depth forward backward disparityL rotopaint_mask uv UVs IDs worldnormals IndexOB Mist diffuse_var stmap id2',
  ])('%s are data', (names) => expect(names.split(' ').filter((name) => !isDataName(name))).toEqual([]));

  test.each([
    'diffuse specular_indirect sss albedo coat emission volume transmission RGBA_key RGBA_mask Combined_depth fluid',
    'VRayLighting VRayGlobalIllumination VRayShadows VRayReflection DiffuseLighting GI Ci Emit DiffCol Env',
    'mattePainting motion_blur depthOfField lid grid video sun_p background',
  ])('%s are colour', (names) => expect(names.split(' ').filter(isDataName)).toEqual([]));

  test('data under R, G and B, integers, lone channels, subsampled channels and odd floats pass bit for bit', async () => {
    const odd: ChannelSpec = { type: 'half', at: (x) => [0x7c01, 0x8000, 0xfc00, 0x0001][x] };
    const id: ChannelSpec = { type: 'uint', at: (x) => 2 ** 31 - 1 - x };
    const data = {
      ...rgb('P.'),
      ...rgb('who.', [id, id, id]),
      ...rgb('odd00.'),
      ...rgb('wet.'),
      'warp.R': 0.3,
      'warp.G': 0.6,
      'hair.R': 0.3,
      'grey.Y': 0.3,
      Z: odd,
      coarse: { ...floatNoise, sampling: 2 },
    };
    const input = make({
      channels: { ...rgb(), ...rgb('mask_lit.'), ...data },
      attributes: { 'cryptomatte/a1/name': 'odd' },
    });
    const { output } = await grade(input, {
      from: 'ACEScg',
      to: 'ACEScct',
      depth: 16,
      dataLayers: ['w*t'],
      colorLayers: ['mask_lit'],
    });
    const [[before], [after]] = [samplesOf(input, 'bits'), samplesOf(output, 'bits')];
    for (const name of Object.keys(data)) expect([name, after[name]]).toEqual([name, before[name]]);
    for (const prefix of ['', 'mask_lit.'])
      expect(colorAt(samplesOf(output)[0], prefix)).toEqual(near(COLOR.map(acescct), 3));
    expect(headersOf(output).parts[0].channels).toContainEqual({ name: 'R', type: 'half', sampling: 1 });
  });

  test('a Cryptomatte is not divided by its fourth channel, and is not taken for the picture', async () => {
    const input = make({ channels: { ...rgb('crypto00.'), 'crypto00.A': 0.5, ...rgb('sky.', [1, 2, 3]) } });
    expect([...(await readImage(input, { layer: 'crypto00' })).data.slice(0, 4)]).toEqual([...COLOR, 0.5]);
    expect([...(await readImage(input)).data.slice(0, 3)]).toEqual([1, 2, 3]);
  });
});

describe('which steps a layer gets', () => {
  const views: [string, Buffer] = [
    'stringvector',
    Buffer.concat([ints(4), Buffer.from('left'), ints(5), Buffer.from('right')]),
  ];
  const stereo = () =>
    make({
      channels: { ...rgb(), ...rgb('right.'), ...rgb('diffuse.right.'), ...rgb('N.right.') },
      attributes: { multiView: views },
    });

  test('a correction reaches the picture in each view, a conversion every colour layer, and the plan says so', async () => {
    const options = { ...TO_AP0, cdl: DOUBLE };
    const [after] = samplesOf((await grade(stereo(), options)).output);
    const converted = times(AP1_TO_AP0, COLOR);
    for (const prefix of ['', 'right.'])
      expect(colorAt(after, prefix)).toEqual(near(converted.map((value) => 2 * value)));
    expect([colorAt(after, 'diffuse.right.'), colorAt(after, 'N.right.')]).toEqual([near(converted), COLOR]);
    const { files } = await planGrade(stereo(), { ...options, output: join(newFolder(), 'out.exr') });
    expect(Object.fromEntries(files[0].layers!.map(({ name, action }) => [name, action]))).toEqual({
      RGB: 'grade',
      right: 'grade',
      'diffuse.right': 'convert',
      'N.right': 'copy',
    });
  });

  test('a regrained match gives what it gives in memory, and reaches the overscan and no other layer', async () => {
    const channels = { ...rgb('', [noise(1), noise(2), noise(3)]), A: 0.5, ...rgb('diffuse.') };
    const input = make({ channels, window: [-2, -2, 24, 20] });
    const options = {
      match: still('sky.exr'),
      method: 'hm',
      regrain: true,
      depth: 32,
      onWarning: () => undefined,
    } as const;
    const { image } = await grade(input, options);
    expect(maxDifference(image.data, (await gradeImage(input, { ...options, format: 'exr' })).image.data)).toBeLessThan(
      1e-5,
    );
    expect(maxDifference(image.data, (await grade(input, { ...options, regrain: false })).image.data)).toBeGreaterThan(
      1e-3,
    );

    const overscanned = make({
      channels,
      window: [-2, -2, 24, 20],
      attributes: { displayWindow: ['box2i', ints(0, 0, 19, 15)] },
    });
    const [regrained] = samplesOf((await grade(overscanned, options)).output);
    const [plain] = samplesOf((await grade(overscanned, { ...options, regrain: false })).output);
    expect(maxDifference(regrained.R.slice(0, 24), plain.R.slice(0, 24))).toBeGreaterThan(1e-3);
    expect(colorAt(regrained, 'diffuse.')).toEqual(COLOR);
  });

  test('a saved transform that converts reaches every colour layer', async () => {
    const { output } = await grade(stereo(), { transform: { type: 'colorSpace', src: 'ACEScg', dst: 'ACES2065-1' } });
    expect(colorAt(samplesOf(output)[0], 'diffuse.right.')).toEqual(near(times(AP1_TO_AP0, COLOR)));
    expect(attributesOf(output).colorInteropID).toBe('lin_ap0_scene');
  });

  test('each part is converted from its own space, and one that is tagged as data is not', async () => {
    const tagged = (colorInteropID: string) => ({ channels: rgb(), attributes: { colorInteropID } });
    const input = make(
      { channels: { Z: 5 }, attributes: { colorInteropID: 'lin_ap0_scene' } },
      { channels: rgb() },
      tagged('lin_rec709_scene'),
      tagged('data'),
    );
    const { output } = await grade(input, { to: 'ACEScg' });
    expect(
      samplesOf(output)
        .slice(1)
        .map((part) => colorAt(part)),
    ).toEqual([near(times(AP0_TO_AP1, COLOR)), near(times(REC709_TO_AP1, COLOR)), COLOR]);
    const ids = (path: string) => headersOf(path).parts.map(({ attributes }) => attributes.colorInteropID);
    expect(ids(output)).toEqual(['lin_ap1_scene', 'lin_ap1_scene', 'lin_ap1_scene', 'data']);
    expect(ids((await grade(input, { cdl: DOUBLE })).output).slice(2)).toEqual(['lin_rec709_scene', 'data']);
    expect(colorAt(samplesOf((await grade(input, TO_AP0)).output)[3])).toEqual(COLOR);
  });

  test("a pass is unpremultiplied by its picture's alpha, in any part, unless alpha is kept", async () => {
    const displayWindow: [string, Buffer] = ['box2i', ints(0, 0, 3, 1)];
    const input = make(
      { channels: { ...rgb(), A: 0.5, ...rgb('diffuse.'), ...rgb('Env.') } },
      { channels: rgb(), window: [-1, 0, 4, 2], attributes: { name: 'specular', displayWindow } },
    );
    const log = { from: 'ACEScg', to: 'ACEScct' };
    const [covered, plain] = [near(COLOR.map((value) => acescct(value / 0.5) * 0.5)), near(COLOR.map(acescct))];
    const [first, second] = samplesOf((await grade(input, log)).output);
    expect([colorAt(first), colorAt(first, 'diffuse.'), colorAt(second, '', 1)]).toEqual([covered, covered, covered]);
    expect([colorAt(first, 'Env.'), colorAt(second, '', 0)]).toEqual([plain, plain]);
    const [kept] = samplesOf((await grade(input, { ...log, alpha: 'keep' })).output);
    expect([colorAt(kept), colorAt(kept, 'diffuse.')]).toEqual([plain, plain]);
  });

  test('a layer by itself is an ordinary picture, with the attributes of the file and of its part', async () => {
    const input = make(
      { channels: rgb(), attributes: { reelName: 'A001', BlenderMultiChannel: 'yes' } },
      { channels: rgb('sss.'), attributes: { own: 'x' } },
    );
    const { output } = await grade(input, { layer: 'sss', cdl: DOUBLE });
    expect(samplesOf(output).map((part) => colorAt(part))).toEqual([near([1, 0.5, 0.25])]);
    expect(attributesOf(output)).toMatchObject({ reelName: 'A001', own: 'x' });
    expect(attributesOf(output)).not.toHaveProperty('BlenderMultiChannel');
  });

  test('grey becomes RGB only if it is tinted, and luminance and chroma only if they change', async () => {
    const grey = make({ channels: { Y: 0.25, Z: 7 } });
    expect(Object.keys(samplesOf((await grade(grey, { cdl: DOUBLE })).output)[0])).toEqual(['Y', 'Z']);
    const [tinted] = samplesOf((await grade(grey, { cdl: { type: 'cdl', slope: [2, 1, 0.5] } })).output);
    expect([colorAt(tinted), tinted.Z[0]]).toEqual([near(COLOR), 7]);
    const chroma = fixture('io', 'luminance-chroma.exr');
    expect(readFileSync((await grade(chroma)).output).equals(readFileSync(chroma))).toBe(true);
    const { first, warnings } = await grade(chroma, { cdl: DOUBLE });
    expect([first, warnings]).toEqual([near([1, 0.5, 0.25], 1.5), [expect.stringContaining('written as R, G and B')]]);
  });

  test('a deep part is copied with a warning, and is not tagged as converted', async () => {
    const { output, first, warnings } = await grade(plate('with-deep.exr'), { to: 'ACEScg' });
    expect([first, warnings]).toEqual([near(times(REC709_TO_AP1, COLOR)), [expect.stringContaining('deep part')]]);
    expect(attributesOf(output, 1)).toEqual({ ...attributesOf(plate('with-deep.exr'), 1), colorInteropID: 'unknown' });
    expect(readFileSync(output).subarray(-120)).toEqual(readFileSync(plate('with-deep.exr')).subarray(-120));
  });
});

describe('attributes', () => {
  const attributes: PartSpec['attributes'] = {
    chromaticities: AP0_PRIMARIES,
    adoptedNeutral: ['v2f', floats(0.32168, 0.33767)],
    acesImageContainerFlag: ['int', ints(1)],
    whiteLuminance: ['float', floats(100)],
    'oiio:ColorSpace': 'ACES2065-1',
    'oiio:SHA-1': 'ABC',
    preview: ['preview', ints(1, 1, -1)],
    'caf\xe9': ['studioBlob', Buffer.of(0, 255, 1)],
  };
  const survivors = async (options: GradeFilesOptions) => {
    const { output, warnings } = await grade(make({ channels: rgb(), attributes }), options);
    const after = attributesOf(output);
    expect(after['caf\xe9']).toBe('studioBlob:00ff01');
    return { lost: Object.keys(attributes).filter((name) => !(name in after)), id: after.colorInteropID, warnings };
  };

  test('a correction keeps the colour tags, and drops what was computed from the pixels', async () => {
    expect(await survivors({})).toEqual({ lost: [], id: 'lin_ap0_scene', warnings: [] });
    expect(await survivors({ cdl: DOUBLE })).toMatchObject({
      lost: ['oiio:SHA-1', 'preview'],
      warnings: [expect.stringContaining('preview')],
    });
    expect((await survivors({ compression: 'piz' })).lost).toContain('acesImageContainerFlag');
  });

  test('a conversion, or a space that contradicts them, replaces the colour tags', async () => {
    const tags = ['chromaticities', 'adoptedNeutral', 'acesImageContainerFlag', 'oiio:ColorSpace'];
    expect(await survivors({ from: 'ACEScg' })).toMatchObject({ lost: tags, id: 'lin_ap1_scene' });
    expect((await survivors({ to: 'ACEScg' })).lost).toEqual([...tags, 'oiio:SHA-1', 'preview']);
    expect((await survivors({ to: 'ACEScct' })).lost).toContain('whiteLuminance');
  });
});

describe('storage', () => {
  const METHODS = ['none', 'rle', 'zips', 'zip', 'piz', 'pxr24', 'b44', 'b44a', 'dwaa', 'dwab'] as const;
  const window: PartSpec['window'] = [-3, -5, 521, 35];
  const render = (more = {}, attributes = {}) =>
    make({ channels: { ...rgb('', [noise(1), noise(2), noise(3)]), ...more }, window, attributes });

  test.each(METHODS)('data comes through %s exactly, or its part becomes ZIP with a warning', async (compression) => {
    const input = render({ 'N.X': noise(4), 'N.Y': noise(5), 'N.Z': noise(6), Z: floatNoise });
    const packed = await grade(input, { compression });
    const { output } = await grade(packed.output, TO_AP0);
    const givesWay = ['pxr24', 'b44', 'b44a'].includes(compression);
    expect(packed.warnings).toEqual(givesWay ? [expect.stringContaining('compressed with zip')] : []);
    expect(attributesOf(output).compression).toBe(`compression:0${METHODS.indexOf(givesWay ? 'zip' : compression)}`);
    const [[before], [after]] = [samplesOf(input), samplesOf(await unpacked(output))];
    for (const name of ['N.X', 'N.Y', 'N.Z', 'Z']) expect(maxDifference(after[name], before[name])).toBe(0);
    if (!compression.startsWith('dwa')) expectConverted(before, after, '', AP1_TO_AP0);
  });

  test('DWA keeps its level, and gives way if data has the names and the type of colour', async () => {
    const sizeAt = async (level: number) => {
      const { output } = await grade(render({}, { dwaCompressionLevel: ['float', floats(level)] }), {
        compression: 'dwaa',
      });
      return readFileSync((await grade(output, TO_AP0)).output).length;
    };
    expect(await sizeAt(2000)).toBeLessThan(0.8 * (await sizeAt(5)));
    const { output, warnings } = await grade(render(rgb('P.', [noise(4), noise(5), noise(6)])), {
      compression: 'dwaa',
    });
    expect([attributesOf(output).compression, warnings]).toEqual(['compression:03', [expect.stringContaining('P.B')]]);
  });

  test.each(['plates/mipmap.exr', 'plates/tiles-piz.exr', 'io/bottom-up.exr'])(
    '%s keeps its tiles and its line order',
    async (name) => {
      const input = fixture(name);
      const { output, image } = await grade(input, { cdl: DOUBLE });
      const { tiles, lineOrder, compression } = attributesOf(input);
      expect(attributesOf(output)).toMatchObject({ ...(tiles && { tiles }), lineOrder, compression });
      expect(
        maxDifference(
          image.data,
          (await readImage(input)).data.map((value) => 2 * value),
        ),
      ).toBeLessThan(1e-4);
    },
  );

  test("a mipmap's smallest level is graded too", async () => {
    const lastHalves = (path: string) => [6, 4, 2].map((back) => readFileSync(path).subarray(-back).readUInt16LE());
    const { output } = await grade(plate('mipmap.exr'), { cdl: DOUBLE });
    expect(lastHalves(output)).toEqual(lastHalves(plate('mipmap.exr')).map((bits) => bits + 0x400));
  });

  test('a small effort does not pack a lossy or a deep part again', async () => {
    const input = plate('blender-3.4.exr');
    expect(readFileSync((await grade(input, { effort: 'small' })).output).equals(readFileSync(input))).toBe(true);
    expect((await grade(plate('with-deep.exr'), { effort: 'small' })).first).toEqual(COLOR);
  });

  test('the bytes are the same at any thread count', async () => {
    const input = render({ Z: floatNoise }, { lineOrder: ['lineOrder', Buffer.of(1)] });
    const bytesWith = async (threads: number) => {
      setThreads(threads);
      return readFileSync((await grade(input, { ...TO_AP0, compression: 'zips' })).output);
    };
    expect((await bytesWith(1)).equals(await bytesWith(5))).toBe(true);
  });

  test('a file whose offset table was never filled in is graded, and a damaged one leaves no output', async () => {
    const input = make({ channels: rgb() }, { channels: { Z: 1 } });
    const { bytes, tables } = headersOf(input);
    writeFileSync(input, Buffer.from(bytes).fill(0, tables, tables + 32));
    expect((await grade(input, { cdl: DOUBLE })).first).toEqual(near([1, 0.5, 0.25]));
    writeFileSync(input, bytes.subarray(0, -3));
    const folder = newFolder();
    await expect(graded(folder, input, 'out.exr')).rejects.toMatchObject({ code: 'ERR_IMAGE_DECODE' });
    expect(readdirSync(folder)).toEqual([]);
  });

  test('a TIFF takes the compressions that it has, and refuses the others before any work', async () => {
    const sizeWith = async (compression: Compression) =>
      readFileSync((await graded(newFolder(), still('sky.exr'), 'a.tif', { compression })).output).length;
    expect(await sizeWith('zip')).toBeLessThan((await sizeWith('none')) / 2);
    await expect(gradeFiles(still('sky.exr'), { output: 'a.tif', compression: 'piz' })).rejects.toEqual(
      failure('ERR_INVALID_VALUE', 'none or zip'),
    );
  });
});
