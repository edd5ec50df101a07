import type { NativeCard } from '../../../typings/match';
import { checkNumber } from '../../core/check';
import { createError } from '../../core/errors';
import type { Image, ImageInput } from '../../core/image';
import { runJob } from '../../core/job';
import { beginTask, subtask, type TaskOptions, throwIfAborted, warn, type WarningOptions } from '../../core/task';
import { createProcessor } from '../../transform/processor';
import type { Transform } from '../../transform/types';
import { programOf } from '../chain';
import { warnIfNoisy } from '../noise';
import { correctionTransform, errorAfter, errorBetween } from './correction';
import { type ChartCorners, describeCard, type Patch } from './detect';
import { type CardType, LAYOUTS } from './layouts';
import type { ChartName } from './published';
import { checkColorImage, knownTarget, pairWithTarget, photographedTargets, type Target } from './targets';
import type { ChartValues } from './values';

export type { ChartName };

export interface FitChartOptions extends TaskOptions, WarningOptions {
  /**
   * The colours that the patches should become. Give a chart's name to use its published values, your own card's
   * measured values, or a reference photograph of the card. The default is `'colorchecker24'`.
   */
  chart?: ChartName | ChartValues | ImageInput;
  /**
   * The corners of the grid of patches, starting at any corner and going either way round. By default the chart is
   * detected.
   */
  corners?: ChartCorners;
  /** The corners of the grid of patches in the photograph that is given as `chart`. */
  chartCorners?: ChartCorners;
  /** How much of the correction to apply, from 0 to 1. The default is 1. */
  strength?: number;
}

/** The mean and the largest CIEDE2000 difference between the fitted patches and their target colours. */
interface PatchErrors {
  mean: number;
  max: number;
}

export interface ChartFit {
  /** The correction. It takes sRGB and returns sRGB. */
  transform: Transform;
  type: CardType;
  /** The error of the fitted patches before the correction. */
  before: PatchErrors;
  /** The error of the fitted patches after the correction, with the result clipped to sRGB. */
  after: PatchErrors;
  /**
   * The error when each patch is corrected by a fit to the other patches. This is the error to expect on other colours.
   */
  leaveOneOut: PatchErrors;
  /**
   * The names of the patches that are covered, clipped or out of frame, in the image or in the photograph given as
   * `chart`.
   */
  spoiled: string[];
  corners: ChartCorners;
  /**
   * The patches as they were found, each with its CIEDE2000 error. The error is NaN for a patch that is outside either
   * picture.
   */
  patches: (Patch & { before: number; after: number })[];
  /** The image's scale in pixels per centimetre, averaged over the card. It is absent if the card's size is unknown. */
  pixelsPerCm?: number;
}

/** A few vivid patches are outside sRGB, or nearly so, and it is normal for those to clip. */
const MOST_CLIPPED_PATCHES = 3;
/** With fewer good patches than this, clipped ones are used too. */
const LEAST_PATCHES = 4;
/** A fit is poor above this mean CIEDE2000. The limit leaves room for a camera's own rendering. */
const POOR_FIT = 4;

type Flaw = NativeCard['patches'][number]['flaw'];

interface Pair {
  name: string;
  seen: number[];
  wanted: number[];
  flaw: Flaw;
  /** True if the flaw is only in the reference photograph. */
  inReference: boolean;
}

function pairPatches(card: NativeCard, { colors, photographed }: Target): Pair[] {
  return card.patches.map(({ color, flaw }, i) => {
    const theirs = photographed?.patches[i]!.flaw ?? 'none';
    const inReference = flaw === 'none' ? theirs !== 'none' : flaw === 'clipped' && !['none', flaw].includes(theirs);
    const name = LAYOUTS[card.type].patchNames[i]!;
    return { name, seen: color, wanted: colors[i]!, flaw: inReference ? theirs : flaw, inReference };
  });
}

function choosePairs(pairs: Pair[]): Pair[] {
  const sound = pairs.filter(({ flaw }) => flaw === 'none');
  if (sound.length >= LEAST_PATCHES) return sound;
  const visible = pairs.filter(({ flaw }) => flaw === 'none' || flaw === 'clipped');
  if (visible.length >= LEAST_PATCHES) return visible;
  throw createError(
    'ERR_NO_CARD',
    `only ${visible.length} patches can be seen, and a correction needs ${LEAST_PATCHES}`,
  );
}

function warnOfSpoiled(pairs: Pair[], fitted: Pair[], options: WarningOptions): void {
  const leftOut = pairs
    .filter((pair) => !fitted.includes(pair))
    .map(({ name, flaw, inReference }) => `${name} (${flaw}${inReference ? ' in the reference' : ''})`);
  if (leftOut.length > 0) warn(options, `spoiled patches are left out of the fit: ${leftOut.join(', ')}`);
  const isCrushed = (color: number[]): boolean => color.some((value) => Math.abs(value) < 0.006);
  const clipped = pairs.filter(({ flaw, seen }) => flaw === 'clipped' || isCrushed(seen)).length;
  if (clipped > MOST_CLIPPED_PATCHES)
    warn(options, `${clipped} of the chart's patches are clipped, so colours like theirs cannot be corrected`);
}

function summarize(errors: number[]): PatchErrors {
  return { mean: errors.reduce((sum, error) => sum + error) / errors.length, max: Math.max(...errors) };
}

function warnIfPoor(errors: number[], fitted: Pair[], options: WarningOptions): void {
  const { mean, max } = summarize(errors);
  if (mean <= POOR_FIT) return;
  const worst = `${max.toFixed(1)} on ${fitted[errors.indexOf(max)]!.name}`;
  warn(
    options,
    `the chart fits poorly, with a mean ΔE of ${mean.toFixed(1)} and ${worst}; look for shadow or glare on it`,
  );
}

/** `regrain` means that the result will have its noise restored, so no warning about noise is needed. */
type FitOptions = FitChartOptions & { regrain?: boolean };

function strengthOf({ strength }: FitOptions): number {
  return checkNumber('strength', strength ?? 1, { min: 0, max: 1 });
}

/** Fits a card that has been found. */
export async function fitCard(
  card: NativeCard,
  target: Target,
  image: Image,
  options: Omit<FitOptions, 'chart'>,
): Promise<ChartFit> {
  const strength = strengthOf(options);
  const pairs = pairPatches(card, target);
  const fitted = choosePairs(pairs);
  warnOfSpoiled(pairs, fitted, options);

  const args = { pairs: fitted.map(({ seen, wanted }) => ({ seen, wanted })), clipsAt: card.clipsAt, strength };
  const correction = await runJob('fitCorrection', args, subtask(options, 0, 0.9));
  const errorsOf = (results: number[][]): number[] => results.map((result, i) => errorAfter(result, fitted[i]!.wanted));
  warnIfPoor(errorsOf(correction.atFullStrength), fitted, options);
  const transform = correctionTransform(correction);
  if (!options.regrain)
    await warnIfNoisy(
      image,
      await programOf([transform], options),
      'light the chart more brightly, or with whiter light',
      options,
    );

  const processor = await createProcessor(transform, { signal: options.signal });
  const found = describeCard(card, image, target.area);
  const patches = pairs.map(({ seen, wanted, flaw }, i) => ({
    ...found.patches[i]!,
    ...(flaw !== 'none' && { spoiled: flaw }),
    before: errorBetween(seen, wanted),
    after: flaw === 'outside' ? NaN : errorAfter(processor.applyColor(seen), wanted),
  }));
  const scored = patches.filter((_patch, i) => fitted.includes(pairs[i]!));
  throwIfAborted(options.signal);
  options.onProgress?.(1);
  return {
    transform,
    ...found,
    before: summarize(scored.map(({ before }) => before)),
    after: summarize(scored.map(({ after }) => after)),
    leaveOneOut: summarize(errorsOf(correction.leftOut)),
    spoiled: patches.filter(({ spoiled }) => spoiled).map(({ name }) => name),
    patches,
  };
}

/** Works like {@link fitChart} for targets that are already known, so that a batch reads its reference only once. */
export async function fitTargets(targets: Target[], input: ImageInput, options: FitOptions): Promise<ChartFit> {
  const image = checkColorImage('image', input);
  strengthOf(options);
  const { card, target } = await pairWithTarget('the image', image, targets, {
    ...options,
    ...subtask(options, 0, 0.7),
  });
  return fitCard(card, target, image, { ...options, ...subtask(options, 0.7, 1) });
}

/**
 * Fits a colour correction from a colour card in an sRGB photograph. The correction takes the card's patches to their
 * published or measured values, or to those in another photograph. It consists of a tone curve for each channel, a
 * matrix in linear light and a change of saturation, and it keeps blown highlights white.
 *
 * Patches that are covered, clipped or out of frame are left out, with a warning. It also warns if the mean CIEDE2000
 * error of the rest is still over 4. It fails with `ERR_NO_CARD` if no card is found.
 *
 * @example
 * const { transform, after, leaveOneOut, spoiled } = await fitChart(shot);
 * const corrected = await applyTransform(shot, transform);
 */
export async function fitChart(image: ImageInput, options: FitChartOptions = {}): Promise<ChartFit> {
  beginTask(options);
  const source = checkColorImage('image', image);
  const { chart = 'colorchecker24' } = options;
  const known = knownTarget(chart);
  if (known) return fitTargets([known], source, options);
  const targets = await photographedTargets('chart', chart, options.chartCorners, 'chartCorners', {
    ...options,
    ...subtask(options, 0, 0.5),
  });
  return fitTargets(targets, source, { ...options, ...subtask(options, 0.5, 1) });
}
