import type { Image } from '../core/image';
import { warn } from '../core/task';
import { fitTargets } from '../match/cards/chart';
import { maskOf, missingPatches } from '../match/cards/masks';
import { pairWithTarget, photographedTargets, readTarget, type Target } from '../match/cards/targets';
import { fitTransform } from '../match/match';
import type { MatchColorsOptions } from '../match/options';
import type { Transform } from '../transform';
import { MATCH_SAMPLES } from '../video/match';
import type { GradeOptions } from './options';

/** Returns how many frames of a video a match is fitted on. A chart is detected in only one. */
export function framesToMatch({ cards }: GradeOptions): number {
  return cards ? 1 : MATCH_SAMPLES;
}

/** Fits one picture to the reference. */
export type Matcher = (image: Image, name: string) => Promise<Transform>;

function optionsFor(name: string, options: GradeOptions): MatchColorsOptions & Pick<GradeOptions, 'corners'> {
  const { signal, method, strength, smooth, regrain, corners } = options;
  const onWarning = (message: string): void => warn(options, `${name}: ${message}`);
  return { signal, onWarning, method, strength, smooth, regrain, corners };
}

function pairPatches(targets: Target[], options: GradeOptions): Matcher {
  return async (image, name) => (await fitTargets(targets, image, optionsFor(name, options))).transform;
}

function compareCards(targets: Target[], reference: Image, options: GradeOptions): Matcher {
  return async (image, name) => {
    const own = optionsFor(name, options);
    const { card, target } = await pairWithTarget(name, image, targets, own);
    const without = missingPatches(card, target.photographed!, own);
    const sourceMask = await maskOf(card, image, own, without);
    const referenceMask = await maskOf(target.photographed!, reference, own, without);
    return fitTransform(image, reference, { ...own, sourceMask, referenceMask });
  };
}

/**
 * Returns a function that fits a picture to the reference. If `cards` is set, the reference's cards are found here, once,
 * and their patches are paired with the picture's, unless a method asks for statistics.
 */
export async function createMatcher(reference: Image, label: string, options: GradeOptions): Promise<Matcher> {
  if (!options.cards) return (image, name) => fitTransform(image, reference, optionsFor(name, options));
  const { signal, onWarning, matchCorners } = options;
  const targets = await photographedTargets(label, reference, matchCorners, '--match-corners', { signal, onWarning });
  return options.method === undefined ? pairPatches(targets, options) : compareCards(targets, reference, options);
}

export async function createChartMatcher(options: GradeOptions): Promise<Matcher> {
  return pairPatches([await readTarget(options.chart, options)], options);
}
