import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { applyTransform, createProcessor, loadConfig, parseConfig, type Transform, validateConfig } from '../../lib';
import { describeWithExternal, fixture, useFolders } from '../support/files';
import { maxScaledDifference, noiseImage } from '../support/images';
import { failure } from '../support/runtime';
import { colorThrough, configText, externalFile, gainCube, near, spaceText } from './support';

const newFolder = useFolders();
const to = (dst: string, src = 'lin'): Transform => ({ type: 'colorSpace', src, dst });

describe('the embedded config', () => {
  test('lists its displays and views, and all of it builds', async () => {
    const config = await loadConfig();
    expect(config.displays).toEqual(['sRGB', 'P3', 'Rec.1886', 'PQ', 'HLG']);
    expect(config.views('PQ')).toEqual([
      'Standard',
      'ACES 1.0 SDR',
      'ACES 1.1 HDR',
      'ACES 2.0 SDR',
      'ACES 2.0 HDR',
      'Raw',
    ]);
    expect(config.colorSpace('scene_linear')).toMatchObject({
      name: 'ACEScg',
      encoding: 'scene-linear',
      isData: false,
    });
    expect([config.warnings, await validateConfig(config)]).toEqual([[], []]);
  });

  test('gives published values', async () => {
    // CSS Color 4 gives sRGB's red in Display P3; BT.2408 puts 203 nits at 58% of PQ; ARRI puts middle grey at 0.2784.
    expect(await colorThrough(to('Display P3', 'sRGB'), [1, 0, 0])).toEqual(near([0.9175, 0.2003, 0.1386], 3));
    expect(await colorThrough({ type: 'display', src: 'sRGB', display: 'P3' }, [1, 0, 0])).toEqual(
      near([0.9175, 0.2003, 0.1386], 3),
    );
    expect(await colorThrough({ type: 'display', src: 'linear', display: 'PQ' }, [2.03])).toEqual(near([0.58], 2));
    expect(await colorThrough(to('LogC4', 'ACEScg'), [0.18])).toEqual(near([0.2784], 4));
    expect(await colorThrough(to('Rec.709', 'linear'), [0.18])).toEqual(near([0.18 ** (1 / 2.4)]));
  });

  test.each([
    [to('ACESgc', 'sRGB'), /colour space "ACESgc"; the nearest are .*"ACEScg"/],
    [{ type: 'display', src: 'sRGB', display: 'sRBG' }, /display "sRBG"; the nearest are "sRGB"/],
    [{ type: 'display', src: 'sRGB', view: 'ACES SDR' }, /view "ACES SDR"; the nearest are "ACES 1.0 SDR"/],
    [
      { type: 'look', src: 'sRGB', dst: 'sRGB', looks: '-gamut' },
      /look "gamut"; the nearest are "ACES 1.3 Gamut Compression"/,
    ],
  ])('answers a misspelt name with the nearest real ones (%#)', async (transform, message) => {
    await expect(createProcessor(transform as Transform)).rejects.toEqual(failure('ERR_UNKNOWN_NAME', message));
  });
});

describeWithExternal('the embedded config beside the ACES Studio config', () => {
  const config = externalFile('studio-config-v1.0.0_aces-v1.3_ocio-v2.1.ocio');
  const image = noiseImage(200, 1, 3, 'float32');
  const difference = async (ours: Transform, theirs: Transform) =>
    maxScaledDifference(
      (await applyTransform(image, ours)).data,
      (await applyTransform(image, theirs, { config })).data,
    );

  test.each([
    ['sRGB', 'sRGB - Texture'],
    ['Linear Rec.709', 'Linear Rec.709 (sRGB)'],
    ['Linear P3', 'Linear P3-D65'],
    ['Linear Rec.2020', 'Linear Rec.2020'],
    ['Rec.709', 'Gamma 2.4 Rec.709 - Texture'],
    ['ACEScg', 'ACEScg'],
    ['ACEScct', 'ACEScct'],
    ['ACEScc', 'ACEScc'],
    ['ARRI LogC3', 'ARRI LogC3 (EI800)'],
    ['ARRI LogC4', 'ARRI LogC4'],
    ['Canon Log 3', 'CanonLog3 CinemaGamut D55'],
    ['V-Log', 'V-Log V-Gamut'],
    ['Log3G10', 'Log3G10 REDWideGamutRGB'],
    ['S-Log3 S-Gamut3', 'S-Log3 S-Gamut3'],
    ['S-Log3 S-Gamut3.Cine', 'S-Log3 S-Gamut3.Cine'],
  ])('%s is its %s', async (ours, theirs) => {
    expect(await difference(to('ACES2065-1', ours), to('ACES2065-1', theirs))).toBeLessThan(1e-4);
  });

  test.each([
    ['sRGB', 'Standard', 'sRGB - Display', 'Un-tone-mapped'],
    ['sRGB', 'ACES 1.0 SDR', 'sRGB - Display', 'ACES 1.0 - SDR Video'],
    ['Rec.1886', 'ACES 1.0 SDR', 'Rec.1886 Rec.709 - Display', 'ACES 1.0 - SDR Video'],
    ['PQ', 'ACES 1.1 HDR', 'Rec.2100-PQ - Display', 'ACES 1.1 - HDR Video (1000 nits & Rec.2020 lim)'],
  ])('%s through %s is its %s through %s', async (display, view, theirDisplay, theirView) => {
    const src = 'ACEScct';
    expect(
      await difference(
        { type: 'display', src, display, view },
        { type: 'display', src, display: theirDisplay, view: theirView },
      ),
    ).toBeLessThan(1e-6);
  });
});

describe("a studio's config", () => {
  function show() {
    const folder = newFolder();
    for (const [shot, gain] of [
      ['a', 0.5],
      ['b', 0.25],
    ] as const) {
      mkdirSync(join(folder, 'shots', shot), { recursive: true });
      writeFileSync(join(folder, 'shots', shot, 'grade.cube'), gainCube([gain, gain, gain]));
    }
    const head = `environment: {SHOT: a}
file_rules:
  - !<Rule> {name: plates, colorspace: graded, pattern: "*_plate*", extension: tif}
  - !<Rule> {name: Default, colorspace: default}
looks:
  - !<Look> {name: shot, process_space: lin, transform: !<FileTransform> {src: grade.cube}}
  - !<Look> {name: fallback, process_space: lin, transform: !<CDLTransform> {slope: [2, 2, 2]}}`;
    const graded = spaceText('graded', '!<FileTransform> {src: grade.cube}') + '    aliases: [dailies]\n';
    writeFileSync(join(folder, 'config.ocio'), configText(graded, head));
    return join(folder, 'config.ocio');
  }

  test('finds files on its search path, by the context of each processor', async () => {
    const config = await loadConfig(show());
    const [first, second] = await Promise.all([
      colorThrough(to('dailies'), [1], { config }),
      colorThrough(to('GRADED', 'scene_linear'), [1], { config, context: { SHOT: 'b' } }),
    ]);
    expect([first, second]).toEqual([[0.5], [0.25]]);
    expect(await colorThrough({ type: 'file', src: 'grade.cube' }, [1], { config })).toEqual([0.5]);
    await expect(createProcessor(to('graded'), { config, context: { SHOT: 'c' } })).rejects.toEqual(
      failure('ERR_FILE_NOT_FOUND', 'grade.cube'),
    );
  });

  test('falls back to the next look when a file is missing, in a look and in a display', async () => {
    const options = { config: show(), context: { SHOT: 'c' } };
    expect(
      await colorThrough({ type: 'look', src: 'lin', dst: 'lin', looks: 'shot|fallback' }, [0.25], options),
    ).toEqual([0.5]);
    expect(
      await colorThrough({ type: 'display', src: 'lin', looksOverride: 'shot|fallback' }, [0.25], options),
    ).toEqual([0.5]);
    expect(await colorThrough({ type: 'display', src: 'lin', looksOverride: 'shot|' }, [0.25], options)).toEqual([
      0.25,
    ]);
  });

  test('names colour spaces by its file rules', async () => {
    const config = await loadConfig(show());
    expect([await config.colorSpaceForFile('/x/ab_plate.1001.tif'), await config.colorSpaceForFile('ab.tif')]).toEqual([
      'graded',
      'lin',
    ]);
  });

  test('is found through $OCIO, which a transform that names nothing does not depend on', async () => {
    try {
      process.env.OCIO = show();
      expect(await colorThrough(to('graded'), [1])).toEqual([0.5]);
      process.env.OCIO = 'absent.ocio';
      await expect(loadConfig()).rejects.toEqual(failure('ERR_FILE_NOT_FOUND', /^\$OCIO: .*absent\.ocio/));
      expect(await colorThrough({ type: 'cdl', slope: 2 }, [1])).toEqual([2]);
    } finally {
      delete process.env.OCIO;
    }
  });

  test('is validated down to each LUT', async () => {
    const problems = await validateConfig(await loadConfig(show()), { context: { SHOT: 'c' } });
    expect(problems.map(({ subject, code }) => [subject, code])).toEqual([
      ['colour space "graded"', 'ERR_FILE_NOT_FOUND'],
      ['look "shot"', 'ERR_FILE_NOT_FOUND'],
    ]);
    const dangling = await parseConfig(configText('').replace('colorspace: lin', 'colorspace: gone'));
    expect(await validateConfig(dangling)).toContainEqual(
      expect.objectContaining({ subject: 'config', message: expect.stringContaining('gone') }),
    );
  });
});

test('what is defined in terms of itself fails where it is used, and the rest still works', async () => {
  const head = `environment: {LOOP: a$LOOP}
looks:
  - !<Look> {name: l, process_space: lin, transform: !<LookTransform> {src: lin, dst: lin, looks: -l}}`;
  const spaces =
    spaceText('a', '!<ColorSpaceTransform> {src: lin, dst: b}') +
    spaceText('b', '!<ColorSpaceTransform> {src: a, dst: lin, direction: inverse}') +
    spaceText('c', '!<FileTransform> {src: $LOOP.cube}') +
    spaceText('d', '!<ColorSpaceTransform> {src: d, dst: lin}') +
    '    to_reference: !<CDLTransform> {slope: [2, 2, 2]}\n';
  const config = await parseConfig(configText(spaces, head));
  const circular = failure('ERR_CONFIG', 'in terms of itself');
  await expect(createProcessor(to('a'), { config })).rejects.toEqual(circular);
  await expect(createProcessor({ type: 'display', src: 'lin', looksOverride: 'l' }, { config })).rejects.toEqual(
    circular,
  );
  await expect(createProcessor(to('c'), { config })).rejects.toEqual(failure('ERR_FILE_NOT_FOUND', '$LOOP'));
  await expect(createProcessor(to('d'), { config, context: { A: '${B}', B: 'x$A' } })).rejects.toEqual(
    failure('ERR_INVALID_VALUE', 'itself'),
  );
  await expect(createProcessor(to('d'), { config })).rejects.toEqual(circular);
  expect(await colorThrough(to('lin', 'd'), [1], { config })).toEqual([2]);
});

test('a view that is a named transform takes its input unconverted, with stages too', async () => {
  const head =
    'named_transforms:\n  - !<NamedTransform> {name: lift, transform: !<MatrixTransform> {offset: [0.25, 0, 0, 0]}}';
  const text = configText(spaceText('log', '!<LogTransform> {base: 2}'), head)
    .replace('colorspace: lin', 'colorspace: lift')
    .replace('roles: {', 'roles: {color_timing: log, ');
  const shown: Transform = { type: 'display', src: 'lin', colorTimingCC: { type: 'cdl', slope: 2 } };
  expect(await colorThrough(shown, [0.25, 0.25, 0.25], { config: await parseConfig(text) })).toEqual([0.75, 0.5, 0.5]);
});

test('a colour space that only works as a destination is valid', async () => {
  const config = await parseConfig(
    configText(spaceText('luma', '!<MatrixTransform> {matrix: [0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1]}')),
  );
  expect(await validateConfig(config)).toEqual([]);
});

test('a default view transform that is not the first is still the default', async () => {
  const head = `default_view_transform: b
view_transforms:
  - !<ViewTransform> {name: a, from_scene_reference: !<CDLTransform> {slope: [2, 2, 2]}}
  - !<ViewTransform> {name: b, from_scene_reference: !<CDLTransform> {slope: [3, 3, 3]}}
display_colorspaces:
  - !<ColorSpace> {name: shown}`;
  expect(await colorThrough(to('shown'), [1], { config: await parseConfig(configText('', head)) })).toEqual([3]);
});

test('under a version 1 config a CDL clamps only negatives, as OpenColorIO 1 did', async () => {
  const config = await loadConfig(fixture('ocio', 'legacy-v1.ocio'));
  expect(config).toMatchObject({
    version: '1.0',
    looks: ['warm', 'muted', 'shot', 'lift'],
    roles: { color_timing: 'log' },
  });
  expect(
    await colorThrough({ type: 'cdl', slope: 1.1, power: 2, style: 'asc' }, [-0.25, 0.5, 1.5], { config }),
  ).toEqual(near([0, 0.3025, 2.7225]));
});

test.each([
  ['a flow map', '!<TruelightTransform> {config_root: /tl, profile: monitor, direction: inverse}'],
  ['a block map', '!<TruelightTransform>\n      print: Kodak # 2383\n      cube_input: log'],
])('a config with a Truelight transform as %s loads, and fails only where that is used', async (_, truelight) => {
  const spaces = spaceText('film', truelight) + spaceText('double', '!<CDLTransform> {slope: [2, 2, 2]}');
  const config = await parseConfig(configText(spaces, '', '1'));
  expect(config.warnings).toEqual([expect.stringContaining('Truelight')]);
  expect(await colorThrough(to('double'), [0.25], { config })).toEqual([0.5]);
  await expect(createProcessor(to('film'), { config })).rejects.toEqual(failure('ERR_UNSUPPORTED_TRANSFORM', '.cub'));
  expect((await validateConfig(config)).map(({ subject }) => subject)).toEqual(['colour space "film"']);
});

test.each([
  ['', /not an OpenColorIO config/],
  [configText('', '', '3.0'), /profile version 3\.0/],
  [configText('\t- !<ColorSpace> {name: b}'), /:11: YAML must be indented with spaces/],
  [configText(spaceText('b', '!<NoSuchTransform> {}')), /:13: .*NoSuchTransform/],
])('broken config %# names its fault', async (text, message) => {
  await expect(parseConfig(text)).rejects.toEqual(failure('ERR_CONFIG', message));
});
