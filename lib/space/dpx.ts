// The transfer and colorimetric codes of DPX. Those above 12 are from SMPTE ST 268-2.
import { describeColorimetry, describeInteropId, LINEAR_REC709, SRGB } from './catalog';
import { type ColorDescription, isSamePrimaries, isSameTransfer, type Transfer } from './description';
import { ACES_AP0, P3_D65, P3_DCI, type Primaries, REC2020, REC709 } from './primaries';
import type { SourceColor } from './reading';

export interface DpxCodes {
  transfer: number;
  colorimetric: number;
  bits: number;
  /** True if its reference codes are video's narrow range: 64 and 940, in 10 bits. */
  isNarrow: boolean;
  /** Only a file that we wrote has one. */
  interopId?: string;
}

const USER_DEFINED = 0;
const LINEAR = 2;
const LOGARITHMIC = 3;

/** Where several have the same meaning, the first is written. Each implies primaries, for a file that states none. */
const TRANSFERS: readonly (readonly [code: number, transfer: Transfer, primaries: Primaries])[] = [
  ...[6, 5, 7, 8, 9, 10].map((code) => [code, 2.4, REC709] as const),
  [14, 2.4, REC2020],
  [17, 'pq', REC2020],
  [19, 'hlg', REC2020],
  [21, 2.6, P3_DCI],
  [22, 'srgb', REC709],
];

const PRIMARIES: readonly (readonly [code: number, primaries: Primaries])[] = [
  ...[6, 5, 7, 8, 9, 10].map((code) => [code, REC709] as const),
  [14, REC2020],
  [15, P3_D65],
  [16, P3_DCI],
  [18, ACES_AP0],
];

/** These codes say that the values are not for display, but not which curve or primaries they have. */
const LOG_KINDS: Partial<Record<number, string>> = { 1: 'printing density', 3: 'logarithmic', 13: 'ADX density' };

function spaceOfCodes({ transfer: transferCode, colorimetric }: DpxCodes): ColorDescription | undefined {
  const [, transfer, implied] = TRANSFERS.find(([code]) => code === transferCode) ?? [];
  if (transfer === undefined || !implied) return undefined;
  return describeColorimetry({
    transfer,
    primaries: PRIMARIES.find(([code]) => code === colorimetric)?.[1] ?? implied,
  });
}

function doubtAbout({ transfer, colorimetric }: DpxCodes): SourceColor['doubt'] {
  const kind = LOG_KINDS[transfer] ?? (colorimetric === 3 ? undefined : LOG_KINDS[colorimetric]);
  if (kind !== undefined) return { reason: `its header says only that it is ${kind}`, looksWrong: true };
  // ffmpeg writes "linear" on every DPX, whatever it holds.
  if (transfer === LINEAR) return { reason: 'its header says "linear", which many programs write on any DPX' };
  return { reason: 'its header names no colour space' };
}

export function colorOfDpx(codes: DpxCodes): SourceColor {
  const { interopId, isNarrow, bits } = codes;
  const space = interopId === undefined ? spaceOfCodes(codes) : describeInteropId(interopId);
  if (!space) return { usual: SRGB, holdsLight: false, isDpx: true, doubt: doubtAbout(codes) };
  const holdsLight = !space.colorimetry || space.colorimetry.transfer === 'linear';
  const code = 2 ** (bits - 8) / (2 ** bits - 1);
  return {
    tagged: isNarrow && !holdsLight ? { ...space, levels: [16 * code, 235 * code] } : space,
    tag: 'DPX header',
    usual: holdsLight ? LINEAR_REC709 : SRGB,
    holdsLight,
    isDpx: true,
  };
}

/** A space that the codes cannot state in full is "user defined", so that no reader takes it for another. */
export function dpxCodesFor({ colorimetry, builtin }: ColorDescription): [transfer: number, colorimetric: number] {
  if (!colorimetry) return [builtin === undefined ? USER_DEFINED : LOGARITHMIC, USER_DEFINED];
  const colorimetric = PRIMARIES.find(([, primaries]) => isSamePrimaries(primaries, colorimetry.primaries))?.[0];
  if (colorimetry.transfer === 'linear') return [LINEAR, colorimetric ?? USER_DEFINED];
  const transfer = TRANSFERS.find(([, each]) => isSameTransfer(each, colorimetry.transfer))?.[0];
  return transfer === undefined || colorimetric === undefined ? [USER_DEFINED, USER_DEFINED] : [transfer, colorimetric];
}
