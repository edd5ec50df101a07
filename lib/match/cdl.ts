import { checkImage, depthOf, type Image, type ImageInput } from '../core/image';
import { runJob } from '../core/job';
import { checkMask, type Mask } from '../core/mask';
import { beginTask, createPacer, type TaskOptions } from '../core/task';
import type { Cdl } from '../transform/cdl';
import { LUMA_WEIGHTS } from '../transform/conversions';
import { applyTransform } from '../transform/processor';
import type { TransformOptions } from '../transform/resolve';
import type { TransformInput } from '../transform/types';
import { noPixels } from './gaussian';
import { minimizeSquares, type Residuals } from './least-squares';

export interface FitCdlOptions extends TransformOptions {
  /** The part of the image whose colours matter. */
  mask?: Mask;
}

export interface CdlFit {
  /** In the default style, which does not clamp. */
  cdl: Cdl;
  /** The absolute difference from the transform, on the image's colours: 1/255 is one 8-bit code value. */
  error: { max: number; mean: number };
}

/** Some of an image's colours, which outlive it. */
export interface ColorSample {
  colors: Image;
  /** They came from integers, so results outside 0–1 would be clipped. */
  clips: boolean;
}

const MEASURED_COLORS = 32768;
const FITTED_COLORS = 2048;
const NO_CHANGE = [1, 1, 1, 0, 0, 0, 1, 1, 1, 1];
const FLOORS = [0, 0, 0, -Infinity, -Infinity, -Infinity, 0.05, 0.05, 0.05, 0];
/** Holds still whatever the colours leave undecided, as saturation is for a grey picture. */
const RESTRAINT = 0.01;

function cdlOf(numbers: readonly number[]): Cdl {
  return {
    type: 'cdl',
    slope: numbers.slice(0, 3),
    offset: numbers.slice(3, 6),
    power: numbers.slice(6, 9),
    saturation: numbers[9]!,
  };
}

const clip = (value: number): number => Math.min(Math.max(value, 0), 1);

/** Where the wanted value is clipped, any result beyond it is as good. */
function miss(value: number, wanted: number, clips: boolean): number {
  if (!clips) return value - wanted;
  return wanted <= 0 ? Math.max(value, 0) : wanted >= 1 ? Math.min(value - 1, 0) : value - wanted;
}

function residualsFor({ colors, clips }: ColorSample, wanted: Image): Residuals {
  const count = Math.min(colors.width, FITTED_COLORS);
  const graded = new Float64Array(3);
  return (numbers) => {
    const residuals = new Float64Array(3 * count + numbers.length);
    for (let i = 0; i < count; i++) {
      const at = 3 * Math.floor((i * colors.width) / count);
      let luma = 0;
      for (let c = 0; c < 3; c++) {
        const value = colors.data[at + c]! * numbers[c]! + numbers[3 + c]!;
        graded[c] = value > 0 ? Math.exp(Math.log(value) * numbers[6 + c]!) : value;
        luma += graded[c]! * LUMA_WEIGHTS.bt709[c]!;
      }
      for (let c = 0; c < 3; c++)
        residuals[3 * i + c] = miss(luma + numbers[9]! * (graded[c]! - luma), wanted.data[at + c]!, clips) || 0;
    }
    numbers.forEach((value, p) => (residuals[3 * count + p] = RESTRAINT * (value - NO_CHANGE[p]!)));
    return residuals;
  };
}

export async function sampleForCdl(
  image: Image,
  mask: Mask | undefined,
  { signal }: TaskOptions,
): Promise<ColorSample> {
  const data = await runJob('drawColors', { image, mask, count: MEASURED_COLORS, seed: 0 }, { signal });
  if (data.length === 0) throw noPixels('image');
  return { colors: { data, width: data.length / 3, height: 1, channels: 3 }, clips: depthOf(image) !== 'float32' };
}

export async function fitCdlToSample(
  sample: ColorSample,
  transform: TransformInput,
  options: TransformOptions,
): Promise<CdlFit> {
  const { config, context, signal, onWarning } = options;
  const wanted = await applyTransform(sample.colors, transform, { config, context, signal, onWarning });
  const numbers = await minimizeSquares(residualsFor(sample, wanted), NO_CHANGE, FLOORS, options);
  const cdl = cdlOf(numbers.map((value) => Number(value.toFixed(6)) + 0));

  const { data } = await applyTransform(sample.colors, cdl, { signal, onProgress: options.onProgress });
  let max = 0;
  let sum = 0;
  const pace = createPacer(signal);
  for (let i = 0; i < data.length; i++) {
    if (i % FITTED_COLORS === 0) await pace();
    const difference =
      Math.abs(sample.clips ? clip(data[i]!) - clip(wanted.data[i]!) : data[i]! - wanted.data[i]!) || 0;
    max = Math.max(max, difference);
    sum += difference;
  }
  return { cdl, error: { max, mean: sum / data.length } };
}

/**
 * The ASC CDL that comes closest to a transform on the colours of an image, by least squares. Ten numbers cannot hold
 * every match, so look at the error, which is measured on 32,768 pixels. For an integer image both results are clipped.
 *
 * @example
 * const { cdl, error } = await fitCdl(shot, await fitMatch(shot, reference));
 * await writeFile('look.cc', formatCdl(cdl));
 */
export async function fitCdl(
  image: ImageInput,
  transform: TransformInput,
  options: FitCdlOptions = {},
): Promise<CdlFit> {
  beginTask(options);
  const source = checkImage('image', image);
  return fitCdlToSample(
    await sampleForCdl(source, checkMask('mask', options.mask, source), options),
    transform,
    options,
  );
}
