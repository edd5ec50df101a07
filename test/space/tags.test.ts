import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  applyTransform,
  convertImage,
  encodeImage,
  linearToSrgb,
  loadConfig,
  matchColors,
  parseConfig,
  probeImage,
  probeVideo,
  readImage,
  readPicture,
  srgbToLinear,
  type Transform,
  writeImage,
} from '../../lib';
import { CATALOG } from '../../lib/space/catalog';
import { toLinear } from '../../lib/transform/spaces/formulas';
import { ACES_AP0 } from '../../lib/space/primaries';
import { chunkOf, codes, interopIdOf, pixelAt, still, withChunks, words } from '../grade/support';
import { describeWithExternal, external, useFolders } from '../support/files';
import { makeImage, maxDifference, noiseImage, rowOf } from '../support/images';
import { colorThrough, configText, externalFile, near, spaceText } from '../transform/support';

const newFolder = useFolders();
const flat = (color: number[]) => makeImage(16, 16, color.length as 3, 'uint8', (_x, _y, c) => color[c] / 255);
const to = (dst: string, src = 'sRGB'): Transform => ({ type: 'colorSpace', src, dst });
const P3_CHRM = words(31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000);

test("every named space's formula is the embedded config's, and the config has no space that the catalogue lacks", async () => {
  const named = CATALOG.filter(({ name, isData }) => name !== undefined && !isData);
  for (const space of named) {
    const color = [0.6, 0.35, 0.2];
    expect([space.name, await colorThrough(toLinear(space, ACES_AP0), color)]).toEqual([
      space.name,
      near(await colorThrough(to('ACES2065-1', space.name), color), 3),
    ]);
  }
  for (const dst of (await loadConfig()).colorSpaces)
    expect([dst, (await applyTransform(rowOf([[0.5, 0.5, 0.5]]), to(dst))).colorSpace]).toEqual([
      dst,
      expect.any(String),
    ]);
});

describe('reading', () => {
  test.each([
    ['plain.png', undefined],
    ['lin709.exr', undefined],
    ['ap0.exr', 'ACES2065-1'],
    ['plate.exr', 'ACES2065-1'],
    ['adobe_dcf.jpg', 'Adobe RGB'],
    ['p3cicp.png', 'Display P3'],
    ['pq.png', 'Rec.2100 PQ'],
    ['gamma1.png', 'Linear Rec.709'],
  ])('%s is %s', async (name, colorSpace) => {
    expect([(await probeImage(still(name))).colorSpace, (await readImage(still(name))).colorSpace]).toEqual([
      colorSpace,
      colorSpace,
    ]);
  });

  test('a tag that is not a profile leaves the stored values, and readPicture gives them as they look', async () => {
    expect(pixelAt(await readImage(still('gamma1.png')))).toEqual([11796, 11796, 11796]);
    expect(pixelAt(await readImage(still('adobe_dcf.jpg')))).toEqual(codes(201, 60, 50));
    const looks = async (name: string) => pixelAt(await readPicture(still(name), { depth: 'uint8' }));
    expect((await readPicture(still('plain.png'), { depth: 'float32' })).colorSpace).toBe('sRGB');
    expect(await looks('gamma1.png')).toEqual([118, 118, 118]);
    expect(await looks('adobe_dcf.jpg')).toEqual(codes(233, 56, 46));
    expect(await looks('ap0.exr')).toEqual(codes(188, 89, 63));
    expect(await looks('lin709.exr')).toEqual(codes(188, 89, 63));
  });

  test("a PNG's chunks rank as its specification says", async () => {
    const plain = await encodeImage(flat([200, 60, 50]), 'png');
    const adobe = await encodeImage({ ...flat([200, 60, 50]), colorSpace: 'Adobe RGB' }, 'png');
    const linear = { gAMA: words(100000) };
    const spaceOf = async (png: Uint8Array, chunks: Record<string, Uint8Array>) =>
      (await probeImage(withChunks(png, chunks))).colorSpace;
    expect(await spaceOf(plain, { ...linear, cHRM: P3_CHRM })).toBe('Linear P3');
    expect(await spaceOf(plain, { ...linear, sRGB: Uint8Array.of(0) })).toBe('sRGB');
    expect(await spaceOf(plain, { gAMA: words(45455) })).toBeUndefined();
    expect(await spaceOf(adobe, linear)).toBe('Adobe RGB');
    const outranked = await readImage(withChunks(adobe, { cICP: Uint8Array.of(9, 18, 0, 1) }));
    expect([outranked.colorSpace, outranked.icc, pixelAt(outranked)]).toEqual([
      'Rec.2100 HLG',
      undefined,
      [200, 60, 50],
    ]);
  });

  test('narrow range is expanded, and a tag that cannot be used gives a warning', async () => {
    const png = await encodeImage(flat([235, 16, 16]), 'png');
    expect(pixelAt(await readPicture(withChunks(png, { cICP: Uint8Array.of(1, 13, 0, 0) })))).toEqual([255, 0, 0]);
    for (const chunks of [{ cICP: Uint8Array.of(1, 9, 0, 1) }, { cHRM: words(0, 0, 0, 0, 0, 0, 0, 0) }]) {
      const onWarning = jest.fn();
      expect(pixelAt(await readPicture(withChunks(png, chunks), { onWarning }))).toEqual([235, 16, 16]);
      expect(onWarning.mock.calls).toEqual([[expect.stringContaining('taken to be sRGB')]]);
    }
  });

  test("a layer of normals is data, and a canvas's colorSpace is understood", async () => {
    expect((await readImage(still('aov.exr'), { layer: 'N' })).colorSpace).toBe('Raw');
    const canvas = { data: new Uint8ClampedArray(4), width: 1, height: 1, colorSpace: 'display-p3' };
    expect(chunkOf(await encodeImage(canvas, 'png'), 'cICP')).toEqual([12, 13, 0, 1]);
  });

  test.each([
    [[], undefined],
    [['-color_primaries', 'bt709', '-color_trc', 'bt709'], 'Rec.709'],
    [['-color_primaries', 'bt2020', '-color_trc', 'arib-std-b67'], 'Rec.2100 HLG'],
  ])('a video tagged %j is %s', async (tags, colorSpace) => {
    const path = join(newFolder(), 'clip.mp4');
    const marks =
      tags.length === 0 ? [] : ['-vf', `setparams=color_primaries=${tags[1]}:color_trc=${tags[3]}`, ...tags];
    execFileSync('ffmpeg', ['-v', 'error', '-f', 'lavfi', '-i', 'testsrc=size=32x32:duration=0.1', ...marks, path]);
    expect((await probeVideo(path)).colorSpace).toBe(colorSpace);
  });
});

describe('writing', () => {
  test.each(['Display P3', 'Adobe RGB', 'ProPhoto RGB', 'Rec.2020', 'Rec.709'])(
    'a colour in %s comes back from every format',
    async (space) => {
      const wide = await applyTransform(flat([230, 26, 26]), to(space), { depth: 'uint16' });
      for (const format of ['png', 'tiff', 'webp', 'jpeg', 'exr'] as const) {
        const file = await encodeImage(wide, format, { lossless: true, quality: 100 });
        expect([format, (await probeImage(file)).colorSpace]).toEqual([format, space]);
        // Eight bits of a wide space are coarse in sRGB's shadows.
        const allowed = format === 'webp' || format === 'jpeg' ? 6 : 0;
        expect(maxDifference(pixelAt(await readPicture(file, { depth: 'uint8' })), [230, 26, 26])).toBeLessThanOrEqual(
          allowed,
        );
      }
    },
  );

  test('a grey picture gets a grey profile', async () => {
    const file = await encodeImage({ ...flat([128]), colorSpace: 'ProPhoto RGB' }, 'png');
    // (128 / 255) ** 1.8 is 0.2892, which sRGB encodes as 146.4.
    expect(pixelAt(await readImage(file))).toEqual(codes(146));
  });

  test('linear values come back as they were written, and a guess is never written', async () => {
    const folder = newFolder();
    const linear = await applyTransform(flat([200, 60, 50]), to('Linear Rec.709'), { depth: 'uint16' });
    for (const format of ['png', 'tiff'] as const)
      expect((await readImage(await encodeImage(linear, format))).data).toEqual(linear.data);
    await writeImage(join(folder, 'a.exr'), linear);
    await writeImage(join(folder, 'b.exr'), await readImage(still('lin709.exr')));
    expect(['a.exr', 'b.exr'].map((name) => interopIdOf(join(folder, name)))).toEqual(['lin_rec709_scene', undefined]);
    expect(readFileSync(join(folder, 'a.exr')).includes('chromaticities')).toBe(false);
  });

  test('HDR in a format that cannot say so gives a warning', async () => {
    const onWarning = jest.fn();
    await encodeImage(await readImage(still('pq.png')), 'jpeg', { onWarning });
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('cannot be tagged as Rec.2100 PQ')]]);
  });
});

describe('transforms', () => {
  const p3 = { ...flat([200, 60, 50]), colorSpace: 'Display P3' };
  const spaceAfter = async (transform: Transform | Transform[], options = {}) =>
    (await applyTransform(p3, transform, options)).colorSpace;

  test('a correction passes the space on, a conversion sets it, and an unnamed curve forgets it', async () => {
    expect(await spaceAfter({ type: 'cdl', slope: 2 })).toBe('Display P3');
    expect(await spaceAfter([to('ACEScct'), { type: 'cdl', slope: 2 }])).toBe('ACEScct');
    expect(await spaceAfter({ ...to('ACEScg'), direction: 'inverse' })).toBe('sRGB');
    expect(await spaceAfter({ type: 'display', src: 'ACEScg', display: 'PQ' })).toBe('Rec.2100 PQ');
    expect(await spaceAfter([to('ACEScg'), { type: 'log' }])).toBeUndefined();
    expect(await spaceAfter({ type: 'exponent', value: 2.2, direction: 'inverse' })).toBeUndefined();
    expect(await spaceAfter({ type: 'exponent', value: 1.1 })).toBe('Display P3');
    expect((await convertImage(p3, { depth: 'float32' })).colorSpace).toBe('Display P3');
    expect((await srgbToLinear(p3)).colorSpace).toBe('Linear P3');
    expect((await linearToSrgb(await srgbToLinear(p3))).colorSpace).toBe('Display P3');
    expect(
      (
        await matchColors(noiseImage(8, 8, 3, 'uint8'), {
          ...noiseImage(8, 8, 3, 'uint8', 2),
          colorSpace: 'Display P3',
        })
      ).colorSpace,
    ).toBe('Display P3');
  });

  test("a config's space is known by what it does, and its name proves nothing", async () => {
    const text = configText(
      spaceText('Display P3', '!<ExponentTransform> {value: 3}') +
        spaceText('working', '!<BuiltinTransform> {style: ACEScg_to_ACES2065-1, direction: inverse}'),
    ).replace('roles: {', 'roles: {aces_interchange: lin, ');
    const config = await parseConfig(text);
    expect(await spaceAfter(to('Display P3', 'lin'), { config })).toBeUndefined();
    expect(await spaceAfter(to('working', 'lin'), { config })).toBe('ACEScg');
  });
});

describeWithExternal("other people's files", () => {
  test.each([
    ['p3.jpg', 'Display P3'],
    ['adobe_icc.jpg', 'Adobe RGB'],
    ['prophoto.tif', 'ProPhoto RGB'],
  ])('the profile of %s is recognised as %s', async (name, colorSpace) => {
    const path = join(external, 'icc', name);
    expect((await probeImage(path)).colorSpace).toBe(colorSpace);
    expect([(await readImage(path)).colorSpace, (await readImage(path, { icc: 'keep' })).colorSpace]).toEqual([
      'sRGB',
      colorSpace,
    ]);
  });

  test.each([
    ['sRGB - Texture', 'sRGB'],
    ['Linear P3-D65', 'Linear P3'],
    ['ACEScct', 'ACEScct'],
    ['ARRI LogC3 (EI800)', 'ARRI LogC3'],
    ['Rec.1886 Rec.709 - Display', 'Rec.709'],
    ['Rec.2100-PQ - Display', 'Rec.2100 PQ'],
    ['Rec.2100-HLG - Display', 'Rec.2100 HLG'],
    ['P3-D65 - Display', 'g26_p3d65_display'],
    ['Camera Rec.709', undefined],
  ])('in an ACES config with no interop IDs, %s is measured to be %s', async (dst, colorSpace) => {
    const config = externalFile('studio-config-v1.0.0_aces-v1.3_ocio-v2.1.ocio');
    expect((await applyTransform(flat([9, 9, 9]), to(dst, 'ACEScg'), { config })).colorSpace).toBe(colorSpace);
  });
});
