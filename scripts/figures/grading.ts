import { applyTransform, type Image, matchColors, matrices } from 'tristim';

import { readSample, writeSheet } from './sheet';

export async function drawGrading(): Promise<void> {
  const [shot, reference] = [await readSample('chelsea.png'), await readSample('rocket.jpg')];
  await writeSheet('match.jpg', [[shot, reference, await matchColors(shot, reference)]]);

  const coffee = await readSample('coffee.png');
  const overexposed = (view: string): Promise<Image> =>
    applyTransform(coffee, { type: 'display', src: 'sRGB', view, linearCC: matrices.scale(4) });
  await writeSheet('views.jpg', [[coffee, await overexposed('Standard'), await overexposed('ACES 1.0 SDR')]]);
}
