import { applyTransform, createShader, exportTransform, lutFormats, parseLut, type Transform } from '../../lib';
import { maxScaledDifference, rowOf } from '../support/images';
import { failure } from '../support/runtime';
import { colorThrough, near, stepsOf } from './support';

const gamma = (value: number, negativeStyle: string, direction = 'forward') =>
  ({ type: 'exponent', value, negativeStyle, direction }) as Transform;

describe.each([
  ['passThru', 'passThru'],
  ['passThru', 'clamp'],
  ['clamp', 'passThru'],
  ['mirror', 'mirror'],
])('a %s gamma of 2.2, then the inverse of a %s gamma of 2.4,', (first, second) => {
  const chain = [gamma(2.2, first), gamma(2.4, second, 'inverse')];
  const color = [0.25, 0.5, 0.75];
  const expected = color.map((value) => value ** (2.2 / 2.4));

  test.each(['default', 'lossless'] as const)('is a gamma of 2.2 / 2.4 with %s optimisation', async (optimization) => {
    expect(await colorThrough(chain, color, { optimization })).toEqual(near(expected));
  });

  test.each([
    ['clf', {}],
    ['resolve_cube', {}],
    ['cube', {}],
    ['csp', { shaper: gamma(2, 'passThru', 'inverse') }],
  ])('is exported as such to %s', async (format, options) => {
    const lut = await parseLut(await exportTransform(chain, format, options), { format });
    expect(await colorThrough(lut, color)).toEqual(near(expected, 3));
  });

  test('is not given to a shader with its power upside down', async () => {
    const powers = (await createShader(chain)).code.match(/\d\.\d{3}/g)!.map(Number);
    const has = (wanted: number) => powers.some((power) => Math.abs(power - wanted) < 2e-3);
    expect(has(2.2 / 2.4) || (has(2.2) && has(1 / 2.4))).toBe(true);
  });
});

test.each([
  ['linear', 1, 1.3],
  ['linear', 1, 1],
  ['video', 1 / 1.83, 0.7],
  ['video', 1 / 1.83, 1],
] as const)(
  'a %s exposureContrast, encoded by %f, with contrast %f follows its formula',
  async (style, power, contrast) => {
    const transform = { type: 'exposureContrast', style, exposure: 0.6, contrast, pivot: 0.3 } as const;
    const [gain, pivot] = [2 ** (0.6 * power), 0.3 ** power];
    const values = [0, 0.01, 0.18, 0.9, 12];
    const graded = values.map((value) => pivot * ((value * gain) / pivot) ** contrast);
    const through = async (input: number[], direction: 'forward' | 'inverse') =>
      (await applyTransform(rowOf(input.map((value) => [value])), { ...transform, direction }, { channels: 1 })).data;
    expect(await stepsOf(transform)).not.toContain('opencolorio');
    expect(maxScaledDifference(await through(values, 'forward'), graded)).toBeLessThan(2e-6);
    expect(maxScaledDifference(await through(graded, 'inverse'), values)).toBeLessThan(2e-6);
    expect((await through([-0.5], 'forward'))[0]).toBeCloseTo(contrast === 1 ? -0.5 * gain : 0, 6);
  },
);

const writesSpi1d = lutFormats().some(({ name, writable }) => name === 'spi1d' && writable);

(writesSpi1d ? test : test.skip)('spi1d takes a curve, and refuses a transform that mixes channels', async () => {
  const lut = await parseLut(await exportTransform(gamma(2, 'clamp'), 'spi1d'));
  expect(await colorThrough(lut, [0.25, 0.5, 1])).toEqual(near([0.0625, 0.25, 1], 4));
  await expect(exportTransform({ type: 'cdl', saturation: 0.5 }, 'spi1d')).rejects.toEqual(
    failure('ERR_UNSUPPORTED_TRANSFORM', 'only curves'),
  );
});
