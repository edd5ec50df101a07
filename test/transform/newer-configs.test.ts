import { applyTransform, createProcessor, loadConfig, parseConfig, type Transform, validateConfig } from '../../lib';
import { ocioCatalog } from '../../lib/transform/catalog';
import { describeWithExternal } from '../support/files';
import { maxScaledDifference, noiseImage } from '../support/images';
import { failure } from '../support/runtime';
import { colorThrough, configText, externalFile, near, spaceText } from './support';

const { minorVersion } = ocioCatalog();
const testBeforeAces2 = minorVersion < 4 ? test : test.skip;
const builtin = (style: string): Transform => ({ type: 'builtin', style });
const display = (name: string) => builtin(`DISPLAY - CIE-XYZ-D65_to_${name}`);
const D65 = [0.3127 / 0.329, 1, 0.3583 / 0.329];
const ACES2 = 'ACES-OUTPUT - ACES2065-1_to_CIE-XYZ-D65 - SDR-100nit-REC709_2.0';

describe('built-in transforms of later releases', () => {
  test.each(['sRGB', 'G2.2-REC.709', 'REC.1886-REC.709', 'REC.1886-REC.2020', 'G2.6-P3-D65'])(
    '%s with mirrored negatives is the plain one, made odd',
    async (name) => {
      const plain = await colorThrough(display(name), [0.3, 0.35, 0.2]);
      expect(await colorThrough(display(`${name} - MIRROR NEGS`), [0.3, 0.35, 0.2])).toEqual(near(plain));
      expect(await colorThrough(display(`${name} - MIRROR NEGS`), [-0.3, -0.35, -0.2])).toEqual(
        near(plain.map((value) => -value)),
      );
    },
  );

  test.each(['DisplayP3', 'DisplayP3-HDR'])('%s is P3-D65 with the sRGB curve', async (name) => {
    const linear = (await colorThrough(display('G2.6-P3-D65'), [0.3, 0.35, 0.2])).map((value) => value ** 2.6);
    expect(await colorThrough(display(name), [0.3, 0.35, 0.2])).toEqual(
      near(linear.map((value) => 1.055 * value ** (1 / 2.4) - 0.055)),
    );
  });

  test('the cinema encodings put white at their published code values', async () => {
    // SMPTE EG 432-1 gives D65 at 48 nits as 3883, 3960, 4092 of 4095; ST 2084 gives 100 nits as 0.5081.
    expect((await colorThrough(display('DCDM-D65'), D65)).map((value) => Math.round(value * 4095))).toEqual([
      3883, 3960, 4092,
    ]);
    expect(await colorThrough(display('ST2084-DCDM-D65'), [1])).toEqual(near([0.5081], 3));
  });

  test.each(['CLOG2', 'CLOG3'])(
    "Canon's %s curve treats each channel as the whole transform treats grey",
    async (name) => {
      const levels = [0.15, 0.4, 0.6];
      const grays = await Promise.all(
        levels.map((level) => colorThrough(builtin(`CANON_${name}-CGAMUT_to_ACES2065-1`), [level])),
      );
      expect(await colorThrough(builtin(`CURVE - CANON_${name}_to_LINEAR`), levels)).toEqual(near(grays.flat(), 4));
    },
  );

  test("Apple Log gives the white paper's values for black, middle grey and 90% white", async () => {
    expect(await colorThrough(builtin('CURVE - APPLE_LOG_to_LINEAR'), [0.150477, 0.488272, 0.681686])).toEqual(
      near([0, 0.18, 0.9], 4),
    );
    const viaRec2020: Transform[] = [
      builtin('CURVE - APPLE_LOG_to_LINEAR'),
      { type: 'colorSpace', src: 'Linear Rec.2020', dst: 'ACES2065-1' },
    ];
    expect(await colorThrough(builtin('APPLE_LOG_to_ACES2065-1'), [0.5, 0.4, 0.3])).toEqual(
      near(await colorThrough(viaRec2020, [0.5, 0.4, 0.3])),
    );
  });
});

describe('a config newer than the library', () => {
  const spaces =
    spaceText('p3', '!<BuiltinTransform> {style: DISPLAY - CIE-XYZ-D65_to_DisplayP3}') +
    spaceText('logc4', '!<BuiltinTransform>\n      style: "ARRI_LOGC4_to_ACES2065-1"\n      direction: inverse') +
    spaceText('aces2', `!<BuiltinTransform> {style: ${ACES2}}`) +
    spaceText('jmh', '!<FixedFunctionTransform> {style: ACES2_TonescaleCompress, params: [100]}');
  const looks = `looks:
  - !<Look> {name: new, process_space: lin, transform: !<ColorSpaceTransform> {src: lin, dst: jmh}}
  - !<Look> {name: old, process_space: lin, transform: !<CDLTransform> {sat: 0.5}}`;
  const load = () => parseConfig(configText(spaces, looks, '2.4'));

  test('works through substitutes, in both directions', async () => {
    const config = await load();
    expect(config.version).toBe('2.4');
    expect(await colorThrough({ type: 'colorSpace', src: 'lin', dst: 'p3' }, D65, { config })).toEqual(near([1, 1, 1]));
    expect(await colorThrough({ type: 'colorSpace', src: 'lin', dst: 'logc4' }, [0.18], { config })).toEqual(
      near([0.2784], 4),
    );
  });

  testBeforeAces2('reports each change once', async () => {
    const warnings = (await load()).warnings.join('\n');
    expect(warnings).toMatch(/^profile version 2\.4 is read as/);
    expect(warnings.split(ACES2)).toHaveLength(2);
    expect(warnings).toContain('the fixed function "ACES2_TonescaleCompress" is not available');
  });

  testBeforeAces2('fails by name on what has no substitute, and no look list skips past that', async () => {
    const config = await load();
    const unsupported = failure('ERR_UNSUPPORTED_TRANSFORM', /ACES2_TonescaleCompress.*CMAKE_PREFIX_PATH/);
    await expect(createProcessor({ type: 'colorSpace', src: 'lin', dst: 'jmh' }, { config })).rejects.toEqual(
      unsupported,
    );
    await expect(
      createProcessor({ type: 'look', src: 'lin', dst: 'lin', looks: 'new|old' }, { config }),
    ).rejects.toEqual(unsupported);
  });

  test('from 2.4 has PQ mirror negatives, as that release does', async () => {
    const pq = spaceText('pq', '!<BuiltinTransform> {style: CURVE - LINEAR_to_ST-2084}');
    const config = await parseConfig(configText(pq, '', '2.4'));
    expect(await colorThrough({ type: 'colorSpace', src: 'lin', dst: 'pq' }, [-1], { config })).toEqual(
      near([-0.5081], 3),
    );
  });

  test('is not what one of the same version is: nothing in that is adapted', async () => {
    expect((await parseConfig(configText('', '', `2.${minorVersion}`))).warnings).toEqual([]);
  });
});

describeWithExternal("the Academy's configs", () => {
  const image = noiseImage(100, 1, 3, 'float32');

  test.each(['cg-config-v2.1.0_aces-v1.3_ocio-v2.3.ocio', 'cg-config-v2.2.0_aces-v1.3_ocio-v2.4.ocio'])(
    'all of %s builds, and renders as the 2.1 config does',
    async (name) => {
      const config = await loadConfig(externalFile(name));
      expect(await validateConfig(config)).toEqual([]);
      const view: Transform = {
        type: 'display',
        src: 'ACEScct',
        display: 'sRGB - Display',
        view: 'ACES 1.0 - SDR Video',
      };
      const older = await applyTransform(image, view, {
        config: externalFile('cg-config-v1.0.0_aces-v1.3_ocio-v2.1.ocio'),
      });
      expect(maxScaledDifference((await applyTransform(image, view, { config })).data, older.data)).toBeLessThan(1e-6);
    },
  );

  test("our LogC4 is the Studio config's", async () => {
    const config = externalFile('studio-config-v1.0.0_aces-v1.3_ocio-v2.1.ocio');
    const theirs = await applyTransform(
      image,
      { type: 'colorSpace', src: 'ARRI LogC4', dst: 'ACES2065-1' },
      { config },
    );
    expect(
      maxScaledDifference((await applyTransform(image, builtin('ARRI_LOGC4_to_ACES2065-1'))).data, theirs.data),
    ).toBeLessThan(1e-5);
  });
});
