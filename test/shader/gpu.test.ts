// Shaders run in Chromium, and are held to the engine.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  applyTransform,
  createShader,
  exportTransform,
  fitMatch,
  type Image,
  loadConfig,
  readImage,
  resize,
  type Transform,
  type TransformInput,
} from '../../lib';
import { FIELDS } from '../../lib/transform/fields';
import { normalizeTransform, partsOf } from '../../lib/transform/normalize';
import { describeWithChromium } from '../support/browser';
import { fixture, useFolders } from '../support/files';
import { maxDifference, maxScaledDifference } from '../support/images';
import { CASES } from './cases';
import { cube, onGpu, SCENE_COLORS, UNIT_COLORS, useWebglPage, WIDE_COLORS } from './support';

/** Half of an 8-bit code. A GPU's powers and logarithms are less exact than a CPU's. */
const TOLERANCE = 2e-3;
const newFolder = useFolders();

async function pictures() {
  const shot = await resize(await readImage(fixture('images', 'coffee.png')), { width: 120 });
  return { shot, reference: await readImage(fixture('images', 'chelsea.png')) };
}

test('the cases cover every type of transform that needs no file or view', () => {
  const covered = CASES.flatMap(([, transform]) => partsOf(normalizeTransform(transform)).map(({ type }) => type));
  expect(Object.keys(FIELDS).filter((type) => !covered.includes(type))).toEqual(['display', 'file', 'truelight']);
});

describeWithChromium('on the GPU', () => {
  const page = useWebglPage();

  async function differenceOf(transform: TransformInput, colors: Image) {
    const shader = await createShader(transform, { onWarning: () => undefined });
    expect(shader).toMatchObject({ exact: true, error: { max: 0, mean: 0 } });
    return maxScaledDifference(await onGpu(page(), shader, colors), (await applyTransform(colors, transform)).data);
  }

  test.each(CASES.map(([name, transform, colors = WIDE_COLORS]) => ({ name, transform, colors })))(
    '$name',
    async ({ transform, colors }) => {
      expect(await differenceOf(transform, colors)).toBeLessThan(TOLERANCE);
    },
  );

  test('every view of the embedded config', async () => {
    const config = await loadConfig();
    const faults = [];
    for (const display of config.displays) {
      for (const view of config.views(display)) {
        const difference = await differenceOf({ type: 'display', src: 'ACEScg', display, view }, SCENE_COLORS);
        if (!(difference < TOLERANCE)) faults.push({ display, view, difference });
      }
    }
    expect(faults).toEqual([]);
  });

  test('every colour space of the embedded config', async () => {
    const faults = [];
    for (const src of (await loadConfig()).colorSpaces) {
      const difference = await differenceOf({ type: 'colorSpace', src, dst: 'ACEScg' }, UNIT_COLORS);
      if (!(difference < TOLERANCE)) faults.push({ src, difference });
    }
    expect(faults).toEqual([]);
  });

  test('a LUT file', async () => {
    const src = join(newFolder(), 'look.cube');
    writeFileSync(src, await exportTransform(cube(5, 'linear'), 'cube', { size: 9 }));
    expect(await differenceOf({ type: 'file', src, interpolation: 'best' }, WIDE_COLORS)).toBeLessThan(TOLERANCE);
  });

  test.each([
    { method: 'mkl' },
    { method: 'reinhard' },
    { method: 'hm-mkl-hm' },
    { method: 'lab-ab-quantile' },
    { smooth: true, strength: 0.7 },
  ] as const)('a match fitted with %j', async (options) => {
    const { shot, reference } = await pictures();
    const colors = await applyTransform(shot, [], { channels: 4, depth: 'float32' });
    expect(await differenceOf(await fitMatch(shot, reference, options), colors)).toBeLessThan(TOLERANCE);
  });

  test('an idt match differs only in the few colours whose rounding it magnifies, and warns of that', async () => {
    const { shot, reference } = await pictures();
    const match = await fitMatch(shot, reference, { method: 'idt' });
    const onWarning = jest.fn();
    const actual = await onGpu(page(), await createShader(match, { onWarning }), shot);
    const { data } = await applyTransform(shot, match, { channels: 4, depth: 'float32' });
    expect(actual.filter((value, i) => !(Math.abs(value - data[i]) < TOLERANCE)).length / data.length).toBeLessThan(
      0.01,
    );
    expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('smooth'));
  });

  test('uniforms start at the values of the transform, and then give the result of other values', async () => {
    const view = (exposure: number, contrast: number, gamma: number): Transform => ({
      type: 'display',
      src: 'ACEScg',
      view: 'ACES 2.0 SDR',
      linearCC: { type: 'exposureContrast', exposure, contrast, dynamic: ['exposure', 'contrast'] },
      displayCC: { type: 'exposureContrast', gamma, pivot: 1, dynamic: ['gamma'] },
    });
    const shader = await createShader(view(0.5, 1, 1));
    for (const [uniforms, same] of [
      [{}, view(0.5, 1, 1)],
      [{ exposure: -1.5, contrast: 1.2, gamma: 1.3 }, view(-1.5, 1.2, 1.3)],
    ] as const) {
      const { data } = await applyTransform(SCENE_COLORS, same);
      expect(maxDifference(await onGpu(page(), shader, SCENE_COLORS, uniforms), data)).toBeLessThan(TOLERANCE);
    }
  });

  test('a baked shader stays within its stated error', async () => {
    const view: Transform = { type: 'display', src: 'ACEScg', view: 'ACES 2.0 SDR' };
    const shader = await createShader(view, { size: 17, shaper: 'ACEScct' });
    const colors = await applyTransform(UNIT_COLORS, { type: 'exponent', value: 2.2 });
    const difference = maxDifference(await onGpu(page(), shader, colors), (await applyTransform(colors, view)).data);
    expect(shader.exact).toBe(false);
    expect(difference).toBeGreaterThan(TOLERANCE);
    expect(difference).toBeLessThan(shader.error.max);
  });
});
