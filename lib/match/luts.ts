import type { CurveTable, IdtRound } from '../../typings/match';
import { diagonal, inverse, type Matrix3, multiply } from '../space/primaries';
import type { Lut1dTransform, Transform } from '../transform/types';

type Pace = () => Promise<void> | undefined;

/** Eight decimals are as much as a float holds near white, and take half the text of its exact value. */
const DECIMALS = 1e8;
const ENTRIES_BETWEEN_PAUSES = 4096;

function copyRounded(curves: Float32Array[], from: number, to: number, values: number[]): void {
  for (const [c, curve] of curves.entries()) {
    for (let i = from; i < to; i++)
      values[i * curves.length + c] = Math.round(curve[Math.min(i, curve.length - 1)]! * DECIMALS) / DECIMALS;
  }
}

/** Returns a plain array, which can be saved as JSON. */
export function roundedList(values: Float32Array): number[] {
  const list = [0.5];
  list.length = values.length;
  copyRounded([values], 0, values.length, list);
  return list;
}

function longestOf(curves: Float32Array[]): number {
  return Math.max(...curves.map((curve) => curve.length));
}

/** Builds a 1D LUT from one curve, or from one per channel. A shorter curve repeats its last entry. */
async function interleave(curves: Float32Array[], pace: Pace): Promise<Lut1dTransform> {
  const length = longestOf(curves);
  // Starting with a fraction spares V8 from converting the whole array at the first one.
  const values = [0.5];
  values.length = length * curves.length;
  for (let first = 0; first < length; first += ENTRIES_BETWEEN_PAUSES) {
    await pace();
    copyRounded(curves, first, Math.min(first + ENTRIES_BETWEEN_PAUSES, length), values);
  }
  return { type: 'lut1d', channels: curves.length === 1 ? 1 : 3, values };
}

/** Returns a matrix that maps each table's range to 0–1. */
function shaperOf(tables: CurveTable[]): { type: 'matrix'; matrix: Matrix3; offset: number[] } {
  const channels = [0, 1, 2].map((c) => tables[c % tables.length]!);
  const matrix = diagonal(channels.map(({ low, high }) => 1 / (high - low)));
  return { type: 'matrix', matrix, offset: channels.map(({ low, high }) => (0 - low) / (high - low)) };
}

/** Returns the transforms that apply one table per channel, or one table to all. */
export async function lutsOf(tables: CurveTable[], pace: Pace): Promise<Transform[]> {
  const curves = tables.map(({ values }) => values);
  const lut = await interleave(curves, pace);
  const { places, halfDomain } = tables[0]!;
  // Tables that are indexed by code value already span 0–1.
  if (!places?.length) return [lut];

  const placer = await interleave(
    tables.map((table) => table.places!),
    pace,
  );
  // Besides scaling, this matrix keeps OpenColorIO from resampling the two LUTs into one.
  const perEntry = 1 / (longestOf(curves) - 1);
  const scale: Transform = { type: 'matrix', matrix: diagonal([perEntry, perEntry, perEntry]) };
  return [shaperOf(tables), halfDomain ? { ...placer, halfDomain } : placer, scale, lut];
}

/**
 * Returns the transforms of IDT's rounds. One matrix leads from each round's axes to the next round's tables. The last
 * round's axes are R, G and B.
 */
export async function lutsOfIdt(rounds: IdtRound[], pace: Pace): Promise<Transform[]> {
  const transforms: Transform[] = [];
  let back = diagonal([1, 1, 1]);
  for (const { rotation, tables } of rounds) {
    const shaper = shaperOf(tables);
    const lut = await interleave(
      tables.map(({ values }) => values),
      pace,
    );
    transforms.push({ ...shaper, matrix: multiply(shaper.matrix, rotation, back) }, lut);
    back = inverse(rotation);
  }
  return transforms;
}
