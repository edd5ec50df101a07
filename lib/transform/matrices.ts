import { badArgument, checkList, checkNumber, checkNumbers } from '../core/check';
import { createError } from '../core/errors';
import { LUMA_WEIGHTS } from './conversions';
import { checkPerChannel } from './fields';
import type { PerChannel } from './types';

/** A matrix transform with a full 4×4 `matrix` and four numbers in `offset`, for RGBA. */
export interface BuiltMatrix {
  type: 'matrix';
  matrix: number[];
  offset: number[];
}

function build(entry: (row: number, column: number) => number, offset: number[] = [0, 0, 0, 0]): BuiltMatrix {
  return { type: 'matrix', matrix: Array.from({ length: 16 }, (_, i) => entry(i >> 2, i & 3)), offset };
}

function identity(): BuiltMatrix {
  return build((row, column) => Number(row === column));
}

function scale(factors: PerChannel): BuiltMatrix {
  const diagonal = checkPerChannel('factors', factors, 1);
  return build((row, column) => (row === column ? diagonal[row]! : 0));
}

function fit(oldMin: PerChannel, oldMax: PerChannel, newMin: PerChannel, newMax: PerChannel): BuiltMatrix {
  const [fromLow, fromHigh] = [checkPerChannel('oldMin', oldMin, 0), checkPerChannel('oldMax', oldMax, 1)];
  const [toLow, toHigh] = [checkPerChannel('newMin', newMin, 0), checkPerChannel('newMax', newMax, 1)];
  const slopes = fromLow.map((low, c) => {
    if (low === fromHigh[c])
      throw createError('ERR_OUT_OF_RANGE', `oldMin[${c}] and oldMax[${c}] must differ, got ${low} for both`);
    return (toHigh[c]! - toLow[c]!) / (fromHigh[c]! - low);
  });
  return { ...scale(slopes), offset: slopes.map((slope, c) => toLow[c]! - slope * fromLow[c]!) };
}

function saturation(amount: number, luma: readonly number[] = LUMA_WEIGHTS.bt709): BuiltMatrix {
  checkNumber('amount', amount);
  const weights = checkNumbers('luma', luma, [3]);
  return build((row, column) => {
    const kept = Number(row === column);
    return row === 3 || column === 3 ? kept : (1 - amount) * weights[column]! + amount * kept;
  });
}

function view(channels: readonly (boolean | number)[], luma: readonly number[] = LUMA_WEIGHTS.bt709): BuiltMatrix {
  if (checkList('channels', channels).length !== 4)
    throw badArgument('ERR_INVALID_VALUE', 'channels', 'four flags, for R, G, B and A', channels);
  const weights = checkNumbers('luma', luma, [3]).map((weight, c) => (channels[c] ? weight : 0));
  if (channels.every(Boolean)) return identity();
  if (channels[3]) return build((_, column) => Number(column === 3));
  const total = weights.reduce((sum, weight) => sum + weight) || 1;
  return build((row, column) => (row === 3 || column === 3 ? Number(row === column) : weights[column]! / total));
}

/** Functions that build common matrix transforms, as OpenColorIO's do. Luma weights default to those of Rec.709. */
export const matrices = {
  /** Maps each channel's old range onto its new range, without clamping. */
  fit,
  /** Changes nothing. */
  identity,
  /** Scales saturation. An `amount` of 0 gives grey, and 1 changes nothing. */
  saturation,
  /** Multiplies each channel by its factor. */
  scale,
  /**
   * Shows chosen channels, like a viewer's R, G, B and A buttons. With all four on, nothing changes. Otherwise, if A is
   * on the result is alpha, and if not it is the luma of the chosen channels.
   */
  view,
} as const;
