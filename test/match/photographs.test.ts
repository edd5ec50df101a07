// Real photographs of cards. Their corner patches are model-labelled: a detector's output, checked on an overlay.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { applyTransform, createProcessor, detectCards, fitChart, type Image, type Patch, readImage } from '../../lib';
import { describeWithExternal, external } from '../support/files';

const CORNER_PATCHES = { darkSkin: 'dark skin', bluishGreen: 'bluish green', black: 'black', white: 'white' };
const ALL = { types: ['colorchecker24', 'spydercheckr24', 'colorchecker8'] } as const;

type Label = Record<keyof typeof CORNER_PATCHES, number[]> & { layout: 'colorchecker24' | 'spydercheckr24' };

/** The farthest that a corner patch is from its label, in steps from one patch to the next. */
function missOf(patches: Patch[], label: Label) {
  const misses = Object.entries(CORNER_PATCHES).map(([key, name]) => {
    const { x, y } = patches.find((patch) => patch.name === name)!;
    const [labelX, labelY] = label[key as keyof typeof CORNER_PATCHES];
    return Math.hypot(x - labelX, y - labelY);
  });
  return (5 * Math.max(...misses)) / Math.hypot(label.white[0] - label.black[0], label.white[1] - label.black[1]);
}

function relit(image: Image, [r, g, b]: number[]) {
  return applyTransform(image, [
    { type: 'colorSpace', src: 'sRGB', dst: 'linear' },
    { type: 'matrix', matrix: [r, 0, 0, 0, g, 0, 0, 0, b] },
    { type: 'colorSpace', src: 'linear', dst: 'sRGB' },
  ]);
}

describeWithExternal('photographs', () => {
  const read = (file: string) => readImage(join(external, 'charts', file));
  const labelled = () =>
    (JSON.parse(readFileSync(join(external, 'charts', 'charts.json'), 'utf8')) as { file: string; charts: Label[] }[])
      .filter(({ charts }) => charts.length > 0)
      .map(({ file, charts }) => ({ file, label: charts[0] }));

  test('each chart is found in its place, white stays white, and the mean ΔE is under 3', async () => {
    const fits = [];
    for (const { file, label } of labelled()) {
      const fit = await fitChart(await read(file), { chart: label.layout, onWarning: () => undefined });
      const white = (await createProcessor(fit.transform)).applyColor([1, 1, 1]);
      expect([file, missOf(fit.patches, label) < 0.25, Math.min(...white) > 0.999]).toEqual([file, true, true]);
      fits.push(fit);
    }
    expect(fits.length).toBeGreaterThanOrEqual(18);
    expect(fits.reduce((sum, { after }) => sum + after.mean, 0) / fits.length).toBeLessThan(3);
    expect(fits.reduce((sum, { leaveOneOut }) => sum + leaveOneOut.mean, 0) / fits.length).toBeLessThan(4.2);
  });

  test.each([
    ['four stops under', [0.06, 0.06, 0.06], 0],
    ['with almost no blue', [1, 0.45, 0.01], 0],
    // One chart is under glare and overexposed already.
    ['two stops over', [4, 4, 4], 1],
  ])('they are found in light %s', async (_name, gains, mostMissed) => {
    let missed = 0;
    for (const { file, label } of labelled()) {
      const cards = await detectCards(await relit(await read(file), gains), ALL);
      const misplaced = cards.filter(({ type, patches }) => type !== label.layout || missOf(patches, label) > 0.3);
      expect([file, misplaced.length]).toEqual([file, 0]);
      missed += Number(cards.length === 0);
    }
    expect(missed).toBeLessThanOrEqual(mostMissed);
  });

  test('the 8 cm card is found and measured, and other cards are not taken for ours', async () => {
    const [card, ...others] = await detectCards(await read('ascota_colorchecker8.png'), ALL);
    expect([card.type, others]).toEqual(['colorchecker8', []]);
    // Its targets are 714 pixels apart along it and 283 across, for 5 cm and 2 cm.
    expect(Math.abs(card.pixelsPerCm! - Math.sqrt((714 * 283) / 10))).toBeLessThan(1);
    for (const file of ['ascota_checker_cm.png', 'dazza_test.jpg'])
      expect(await detectCards(await read(file), ALL)).toEqual([]);
  });
});
