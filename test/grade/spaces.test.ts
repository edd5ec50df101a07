// The right values are oiiotool's, or come from the published matrices and curves.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  applyTransform,
  encodeImage,
  gradeFiles,
  gradeImage,
  type Image,
  meanColor,
  planGrade,
  probeImage,
  readImage,
  writeImage,
} from '../../lib';
import { describeWithExternal, external, useFolders } from '../support/files';
import { makeImage, maxDifference, rowOf } from '../support/images';
import { testWithFfmpeg } from '../support/systems';
import { configText, externalFile, gainCube, near, spaceText } from '../transform/support';
import { chunkOf, codes, graded, interopIdOf, pixelAt, still } from './support';

const newFolder = useFolders();
const folder = newFolder();
const identity = still('id.cube');
/** P3's own red, and sRGB's red as P3 stores it. */
const REDS = [255, 0, 0, 234, 51, 35];
const p3 = join(folder, 'p3.png');
beforeAll(() =>
  writeImage(p3, { data: Uint8Array.from(REDS), width: 2, height: 1, channels: 3, colorSpace: 'Display P3' }),
);

function saved(name: string, text: string) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

describe('a default that is data', () => {
  const config = still('raw.ocio');

  test('an EXR takes scene_linear', async () => {
    const { first, warnings } = await graded(folder, still('lin709.exr'), 'a.png', { config, to: 'video', depth: 8 });
    expect([first, warnings]).toEqual([[186, 90, 65], []]);
  });

  test('any other picture needs from, unless nothing is converted', async () => {
    await expect(graded(folder, still('plain.png'), 'a.png', { config, to: 'video' })).rejects.toMatchObject({
      code: 'ERR_CONFIG',
      message: expect.stringContaining('--from'),
    });
    for (const options of [{ lut: identity }, { to: 'raw' }])
      expect((await graded(folder, still('plain.png'), 'a.png', { config, ...options })).first).toEqual([200, 60, 50]);
  });

  test('a name that happens to hold "raw" does not make a picture data', async () => {
    copyFileSync(still('lin709.exr'), join(folder, 'strawberry.exr'));
    expect(
      (await graded(folder, join(folder, 'strawberry.exr'), 'a.png', { config, to: 'video', depth: 8 })).first,
    ).toEqual([186, 90, 65]);
  });

  test('tags that the config cannot place give a warning', async () => {
    const { warnings } = await graded(folder, still('ap0.exr'), 'a.png', { config, to: 'video' });
    expect(warnings).toEqual([expect.stringMatching(/ACES2065-1.*taken to be linear; --from/)]);
  });
});

describe('tags are believed', () => {
  test.each([
    ['ap0.exr', [188, 89, 63]],
    ['adobe_dcf.jpg', [233, 56, 46]],
    // P3's 200 60 50, by the matrix of SMPTE RP 177.
    ['p3cicp.png', [217, 42, 39]],
    ['gamma1.png', [118, 118, 118]],
  ])('%s looks like %j', async (name, color) => {
    expect((await graded(folder, still(name), 'a.png', { depth: 8 })).first).toEqual(codes(...color));
  });

  test('our own EXR comes back as the picture that it was made from', async () => {
    for (const to of ['ACES2065-1', 'ACEScct', 'Display P3', 'S-Log3 S-Gamut3']) {
      const { output } = await graded(folder, still('plain.png'), 'b.exr', { to });
      expect([to, (await graded(folder, output, 'a.png', { depth: 8 })).first]).toEqual([to, [200, 60, 50]]);
    }
  });

  test('from overrules them', async () => {
    expect((await graded(folder, still('ap0.exr'), 'a.png', { depth: 8, from: 'linear' })).first).toEqual([
      141, 101, 71,
    ]);
  });

  test('an EXR keeps a tag that is known, and never gains a guess', async () => {
    const tagAfter = async (name: string, options = {}) =>
      interopIdOf((await graded(folder, still(name), 'a.exr', { cdl: { type: 'cdl', slope: 2 }, ...options })).output);
    expect(await tagAfter('ap0.exr')).toBe('lin_ap0_scene');
    expect(await tagAfter('lin709.exr')).toBeUndefined();
    expect(await tagAfter('lin709.exr', { from: 'ACEScg' })).toBe('lin_ap1_scene');
    expect(await tagAfter('lin709.exr', { view: 'ACES 1.0 SDR' })).toBe('srgb_rec709_display');
  });

  test('a layer of normals is never converted', async () => {
    const { first, warnings } = await graded(folder, still('aov.exr'), 'a.exr', {
      layer: 'N',
      from: 'ACEScg',
      to: 'ACES2065-1',
    });
    expect(first).toEqual(pixelAt(await readImage(still('aov.exr'), { layer: 'N' })));
    expect(warnings).toEqual([expect.stringContaining('holds data')]);
  });

  test('an EXR is matched to one in another space by colour, and stays in its own', async () => {
    const scene = makeImage(32, 32, 3, 'float32', (x, y, c) => 0.05 + ((x * (c + 3) + y * (7 - c * c)) % 32) / 40);
    await writeImage(join(folder, 'cg.exr'), { ...scene, colorSpace: 'ACEScg' });
    await writeImage(
      join(folder, 'aces.exr'),
      await applyTransform(scene, { type: 'colorSpace', src: 'ACEScg', dst: 'ACES2065-1' }),
    );
    const { image } = await graded(folder, join(folder, 'cg.exr'), 'a.exr', { match: join(folder, 'aces.exr') });
    expect(maxDifference(image.data, scene.data)).toBeLessThan(1e-3);
    expect(image.colorSpace).toBe('ACEScg');
  });
});

describe('matching across colour spaces', () => {
  const scene = makeImage(24, 24, 3, 'float32', (x, y, c) => 0.2 + ((x * (c + 3) + y * (7 - c * c)) % 24) / 48);
  const look = makeImage(
    24,
    24,
    3,
    'float32',
    (x, y, c) => 0.2 + 0.1 * c + ((x * (5 - c) + y * (c * c + 1)) % 24) / 80,
  );
  const savedIn = async (image: Image, dst: string, name: string, isTagged = true) => {
    const stored = await applyTransform(image, { type: 'colorSpace', src: 'sRGB', dst });
    await writeImage(join(folder, name), isTagged ? stored : { ...stored, colorSpace: undefined }, { force: true });
    return join(folder, name);
  };
  const meanOf = async (path: string) =>
    meanColor(
      await applyTransform(
        await readImage(path),
        { type: 'colorSpace', src: (await probeImage(path)).colorSpace ?? 'sRGB', dst: 'sRGB' },
        { depth: 'float32' },
      ),
    );

  test.each([
    ['Rec.2100 PQ', 'in.png', 'sRGB', 'ref.png', 'out.exr', {}],
    ['Rec.2100 HLG', 'in.png', 'sRGB', 'ref.png', 'out.png', { to: 'input' }],
    ['Rec.2100 PQ', 'in.png', 'Rec.2100 PQ', 'ref.png', 'out.png', { to: 'input' }],
    ['Rec.2100 PQ', 'in.png', 'Rec.2100 HLG', 'ref.png', 'out.exr', {}],
    ['ACEScg', 'in.exr', 'Linear Rec.709', 'ref.exr', 'out.png', {}],
  ])(
    "%s (%s) matched to %s (%s) takes the reference's colour, in %s with %j",
    async (from, input, space, name, output, options) => {
      const match = await savedIn(look, space, name, space.startsWith('Rec'));
      const result = await graded(folder, await savedIn(scene, from, input), output, { match, ...options });
      expect(maxDifference(await meanOf(result.output), await meanColor(look))).toBeLessThan(0.01);
    },
  );

  testWithFfmpeg('an HDR video is a reference as it looks', async () => {
    // The video is 4:2:0, which holds a gradient but not colours that change at every pixel.
    const gradient = makeImage(24, 24, 3, 'float32', (x, y, c) => 0.2 + 0.1 * c + (x * (3 - c) + y * c) / 240);
    const [picture, match] = [await savedIn(gradient, 'Rec.2100 PQ', 'ref.png'), join(folder, 'ref.mkv')];
    await gradeFiles([picture, picture], { to: 'input', codec: 'ffv1', output: match, onWarning: () => undefined });
    const { output } = await graded(folder, await savedIn(scene, 'sRGB', 'in.png'), 'out.png', { match });
    expect(maxDifference(await meanOf(output), await meanColor(gradient))).toBeLessThan(0.01);
  });
});

describe('no tag is untrue', () => {
  test.each(['Linear Rec.709', 'input'])(
    'a LUT that renders an EXR, with to: %s, leaves a picture untagged',
    async (to) => {
      expect(
        (await graded(folder, still('lin709.exr'), 'a.png', { lut: identity, to, from: 'linear' })).image.colorSpace,
      ).toBeUndefined();
    },
  );

  test('a resized EXR keeps chromaticities that are still true', async () => {
    const { output } = await graded(folder, still('plate.exr'), 'a.exr', { resize: '8x', config: still('raw.ocio') });
    expect(readFileSync(output).includes('chromaticities')).toBe(true);
  });

  test('a log space is recognised in an old config, and an EXR that cannot be tagged says so', async () => {
    const spaces =
      spaceText('grading', '!<BuiltinTransform> {style: ACEScct_to_ACES2065-1, direction: inverse}') +
      spaceText('odd', '!<LogTransform> {base: 7}');
    const config = saved('log.ocio', configText(spaces).replace('roles: {', 'roles: {aces_interchange: lin, '));
    expect((await graded(folder, still('ap0.exr'), 'a.exr', { config, to: 'grading' })).image.colorSpace).toBe(
      'ACEScct',
    );
    expect((await graded(folder, still('ap0.exr'), 'a.exr', { config, to: 'odd' })).warnings).toContainEqual(
      expect.stringContaining('cannot be tagged as odd'),
    );
  });

  test('a film of frames in two spaces is refused', async () => {
    const { files } = await gradeFiles([p3, still('plain.png')], {
      to: 'input',
      resize: '8x',
      output: join(folder, 'two.mp4'),
      onFile: () => undefined,
    });
    expect(files[0].error?.message).toContain('comes out in sRGB');
  });
});

describe('under a studio config', () => {
  const rules =
    'file_rules:\n  - !<Rule> {name: Plates, colorspace: cg, pattern: "*_cg", extension: exr}\n  - !<Rule> {name: EXR, colorspace: cg, pattern: "*", extension: exr}\n  - !<Rule> {name: Default, colorspace: lin}';
  const spaces = spaceText('cg', '!<BuiltinTransform> {style: ACEScg_to_ACES2065-1, direction: inverse}');
  const config = saved('studio.ocio', configText(spaces, rules).replace('roles: {', 'roles: {aces_interchange: lin, '));
  const decide = async (path: string) => {
    const onWarning = jest.fn();
    const [{ colorSpace, reason }] = (await planGrade(path, { config, onWarning })).files;
    return [colorSpace, reason, onWarning.mock.calls.flat()];
  };

  test('a rule that names the file wins, then tags, then a rule for the extension', async () => {
    copyFileSync(still('ap0.exr'), join(folder, 'shot_cg.exr'));
    expect(await decide(join(folder, 'shot_cg.exr'))).toEqual([
      'cg',
      expect.stringContaining('"Plates"'),
      [expect.stringContaining('but is ACES2065-1')],
    ]);
    expect(await decide(still('ap0.exr'))).toEqual(['ACES2065-1', 'its ACES container flag', []]);
    expect(await decide(still('lin709.exr'))).toEqual(['cg', expect.stringContaining('"EXR"'), []]);
  });

  test('chromaticities only give a warning', async () => {
    expect(await decide(still('plate.exr'))).toEqual([
      'cg',
      expect.any(String),
      [expect.stringContaining('by its chromaticities')],
    ]);
  });

  test('a P3 picture reaches ACEScg, though the config has no P3', async () => {
    // The first column of the Bradford matrix from P3-D65 to AP1.
    expect((await graded(folder, p3, 'a.exr', { config, to: 'cg' })).first).toEqual(near([0.7358, 0.0472, 0.0036], 3));
  });
});

describe("colours outside a LUT's domain", () => {
  test.each(['Display P3', 'input'])('survive an identity LUT on the way to %s', async (to) => {
    const { image, warnings } = await graded(folder, p3, 'a.png', { lut: identity, to });
    expect([[...image.data], image.colorSpace, warnings]).toEqual([codes(...REDS), 'Display P3', []]);
  });

  test('stay grey through a black-and-white LUT', async () => {
    const rows = Array.from({ length: 8 }, (_, i) =>
      Array(3)
        .fill(((i & 1) + ((i >> 1) & 1) + (i >> 2)) / 3)
        .join(' '),
    );
    const { first } = await graded(folder, p3, 'a.png', {
      lut: saved('gray.cube', `LUT_3D_SIZE 2\n${rows.join('\n')}\n`),
      to: 'input',
    });
    expect(first).toEqual(codes(first[0], first[0], first[0]));
  });

  test('are clipped, with a warning, in sRGB', async () => {
    const { image, warnings } = await graded(folder, p3, 'a.png', {
      lut: saved('dim.cube', gainCube([0.8, 0.8, 0.8])),
    });
    expect([[...image.data], warnings]).toEqual([
      codes(204, 0, 0, 204, 0, 0),
      [expect.stringContaining('clips wider colours; --to input')],
    ]);
  });

  test('highlights survive in an EXR and clip in a PNG, and both give a warning', async () => {
    const exr = await graded(folder, still('hot.exr'), 'a.exr', { lut: identity });
    expect([exr.first, exr.warnings]).toEqual([
      near([8, 4, 2], 2),
      [expect.stringContaining("outside the LUT's domain")],
    ]);
    const png = await graded(folder, still('hot.exr'), 'a.png', { lut: identity, to: 'sRGB' });
    expect(png.warnings).toEqual([expect.stringContaining('the LUT clips them')]);
    expect((await graded(folder, still('lin709.exr'), 'a.exr', { lut: identity })).warnings).toEqual([]);
  });
});

describe("to: 'input'", () => {
  test('keeps the values and the tags of a picture that is only copied', async () => {
    for (const name of ['p3cicp.png', 'pq.png', 'gamma1.png', 'plain.png', 'adobe_dcf.jpg']) {
      const [{ image }, original] = [
        await graded(folder, still(name), 'a.png', { to: 'input' }),
        await readImage(still(name)),
      ];
      expect([image.data, image.colorSpace]).toEqual([original.data, original.colorSpace]);
    }
  });

  test('corrects in sRGB, so a LUT looks as it does on any other picture', async () => {
    const lut = saved('half.cube', gainCube([0.5, 0.5, 0.5]));
    const { output } = await graded(folder, still('adobe_dcf.jpg'), 'a.tif', { lut, to: 'input', depth: 16 });
    expect((await probeImage(output)).colorSpace).toBe('Adobe RGB');
    expect(pixelAt(await readImage(output, { depth: 'uint8' }))).toEqual(codes(233 / 2, 56 / 2, 46 / 2));
  });
});

describe('HDR', () => {
  const pq = (nits: number) =>
    ((107 / 128 + (2413 / 128) * (nits / 1e4) ** (1305 / 8192)) / (1 + (2392 / 128) * (nits / 1e4) ** (1305 / 8192))) **
    (2523 / 32);
  const ramp = {
    ...rowOf([203 * 0.18, 203, 500, 1000].map((nits) => Array(3).fill(pq(nits)))),
    colorSpace: 'Rec.2100 PQ',
  };
  const grays = async (options = {}) =>
    [...(await gradeImage(ramp, { ...options, depth: 8 })).image.data].filter((_, i) => i % 3 === 1);

  test('grey stays, white is near white, and highlights roll off', async () => {
    for (const options of [{}, { to: 'sRGB' }, { to: 'Display P3' }, { display: 'sRGB' }, { from: 'Rec.2100 PQ' }]) {
      const [gray, white, bright, peak] = await grays(options);
      expect([gray, peak]).toEqual([118, 255]);
      expect(white).toBeGreaterThan(225);
      expect(bright).toBeGreaterThan(white + 10);
    }
    expect((await grays({ peak: 203 }))[1]).toBe(255);
    expect((await graded(folder, still('pq.png'), 'a.png', { depth: 8 })).first[0]).toBeGreaterThan(225);
  });

  test('an EXR gets the light itself, and HLG gets reference white at 75%', async () => {
    expect((await graded(folder, still('pq.png'), 'a.exr')).first).toEqual(near([1, 1, 1], 2));
    expect((await grays({ to: 'Rec.2100 HLG' }))[1]).toEqual(codes(191)[0]);
  });

  test('a view for the PQ display is tagged', async () => {
    const { output } = await graded(folder, still('lin709.exr'), 'a.png', { display: 'PQ', view: 'ACES 1.1 HDR' });
    expect(chunkOf(output, 'cICP')).toEqual([9, 16, 0, 1]);
  });

  test.each(['pq.png', 'p3cicp.png'])('the grade exported from %s gives that picture again', async (name) => {
    const path = join(folder, 'grade.json');
    const { first } = await graded(folder, still(name), 'a.png', { cdl: { type: 'cdl', slope: 0.8 }, export: path });
    expect((await graded(folder, still(name), 'b.png', { transform: path })).first).toEqual(first);
  });
});

describeWithExternal("other people's files", () => {
  const picture = (name: string) => join(external, 'icc', name);

  test('a P3 JPEG keeps both of its reds through an identity LUT', async () => {
    const { image } = await graded(folder, picture('p3.jpg'), 'a.png', { lut: identity, to: 'Display P3' });
    expect([pixelAt(image), pixelAt(image, image.width - 1)]).toEqual([codes(254, 0, 0), codes(234, 51, 35)]);
  });

  test('a ProPhoto TIFF keeps its values and its profile, also through an identity LUT', async () => {
    const original = await readImage(picture('prophoto.tif'), { icc: 'keep' });
    expect((await graded(folder, picture('prophoto.tif'), 'a.tif', { to: 'input' })).image).toEqual(original);
    const { image } = await graded(folder, picture('prophoto.tif'), 'a.tif', { to: 'input', lut: identity });
    expect(image.icc).toEqual(original.icc);
    expect(maxDifference(image.data, original.data) / (original.data.BYTES_PER_ELEMENT === 1 ? 1 : 257)).toBeLessThan(
      0.2,
    );
  });

  test.each([
    'studio-config-v1.0.0_aces-v1.3_ocio-v2.1.ocio',
    'cg-config-v2.2.0_aces-v1.3_ocio-v2.4.ocio',
    'cg-config-v4.0.0_aces-v2.0_ocio-v2.5.ocio',
  ])('under %s a P3 JPEG goes to ACEScg, and that is read as ACEScg', async (name) => {
    const config = externalFile(name);
    const { first, output, warnings } = await graded(folder, picture('p3.jpg'), 'a.exr', { config, to: 'ACEScg' });
    expect([first, interopIdOf(output), warnings]).toEqual([
      near(
        [0.7358, 0.0472, 0.0036].map((value) => value * 0.9911),
        3,
      ),
      'lin_ap1_scene',
      [],
    ]);
    expect((await graded(folder, output, 'b.exr', { config, to: 'ACEScg' })).first).toEqual(near(first));
  });

  test('an upload keeps its profile through a LUT at 60%', async () => {
    const { image } = await gradeImage(readFileSync(picture('p3.jpg')), {
      lut: readFileSync(still('warm.cube')),
      lutStrength: 0.6,
      to: 'input',
    });
    expect(await probeImage(await encodeImage(image, 'webp'))).toMatchObject({
      hasProfile: true,
      colorSpace: 'Display P3',
    });
  });
});
