import type { Image } from '../core/image';
import { warn } from '../core/task';
import { fitMatch, type FitMatchOptions } from '../match';
import { fitChartTo } from '../match/cards/chart';
import { cardOf, locateChart } from '../match/cards/detect';
import type { Transform } from '../transform';
import { MATCH_SAMPLES } from '../video/match';
import type { GradeOptions } from './options';

/** Returns how many frames of a video a match is fitted on. A chart is looked for in just one. */
export function framesToMatch({ cards }: GradeOptions): number {
  return cards ? 1 : MATCH_SAMPLES;
}

/** Fits one picture to the reference. */
export type Matcher = (image: Image, name: string) => Promise<Transform>;

/** With `cards` the reference's chart is found here, once. Its patches are paired, unless a method asks for statistics. */
export async function createMatcher(reference: Image, label: string, options: GradeOptions): Promise<Matcher> {
  const { signal, onWarning, method, strength } = options;
  const task = { signal, onWarning };
  const optionsFor = (name: string): FitMatchOptions => ({
    signal,
    onWarning: (message) => warn(options, `${name}: ${message}`),
    method,
    strength,
  });
  if (!options.cards) return (image, name) => fitMatch(image, reference, optionsFor(name));

  const chart = await locateChart(label, reference, task);
  if (method === undefined) {
    const wanted = chart.patches.map(({ color }) => color);
    return async (image, name) => (await fitChartTo(wanted, image, optionsFor(name))).transform;
  }
  const { mask: referenceMask } = await cardOf(chart, reference, task);
  return async (image, name) => {
    const { mask: sourceMask } = await cardOf(await locateChart(name, image, task), image, task);
    return fitMatch(image, reference, { ...optionsFor(name), sourceMask, referenceMask });
  };
}
