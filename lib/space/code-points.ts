// The code points of ITU-T H.273, which PNG, HEIF and video share. Each has its number and ffmpeg's name for it.
import { type Colorimetry, isSamePrimaries, isSameTransfer, type Transfer } from './description';
import { P3_D65, P3_DCI, type Primaries, REC2020, REC709 } from './primaries';

type CodePoint<Meaning> = readonly [code: number, name: string, meaning: Meaning];

/** Where several have the same meaning, the first is written. */
const PRIMARIES: readonly CodePoint<Primaries>[] = [
  [1, 'bt709', REC709],
  [9, 'bt2020', REC2020],
  [11, 'smpte431', P3_DCI],
  [12, 'smpte432', P3_D65],
  // Standard-definition primaries are close to Rec.709's, and players show them as such.
  [5, 'bt470bg', REC709],
  [6, 'smpte170m', REC709],
  [7, 'smpte240m', REC709],
];

/** The camera curves of SDR video are shown with the gamma of BT.1886. */
const TRANSFERS: readonly CodePoint<Transfer>[] = [
  [1, 'bt709', 2.4],
  [4, 'bt470m', 2.2],
  [5, 'bt470bg', 2.8],
  [8, 'linear', 'linear'],
  [13, 'iec61966-2-1', 'srgb'],
  [16, 'smpte2084', 'pq'],
  [18, 'arib-std-b67', 'hlg'],
  [6, 'smpte170m', 2.4],
  [7, 'smpte240m', 2.4],
  [11, 'iec61966-2-4', 2.4],
  [14, 'bt2020-10', 2.4],
  [15, 'bt2020-12', 2.4],
];

/** The code point that means "not stated". */
export const UNSPECIFIED = 2;

function meaningOf<Meaning>(table: readonly CodePoint<Meaning>[], key: number | string): Meaning | undefined {
  return table.find(([code, name]) => code === key || name === key)?.[2];
}

/** Takes numbers or ffmpeg's names. Returns undefined unless both are known. */
export function colorimetryOfCodes(
  primariesKey: number | string,
  transferKey: number | string,
): Colorimetry | undefined {
  const primaries = meaningOf(PRIMARIES, primariesKey);
  const transfer = meaningOf(TRANSFERS, transferKey);
  return primaries && transfer !== undefined ? { primaries, transfer } : undefined;
}

function codePointsOf(colorimetry: Colorimetry): [CodePoint<Primaries> | undefined, CodePoint<Transfer> | undefined] {
  return [
    PRIMARIES.find(([, , primaries]) => isSamePrimaries(primaries, colorimetry.primaries)),
    TRANSFERS.find(([, , transfer]) => isSameTransfer(transfer, colorimetry.transfer)),
  ];
}

/** Returns the numbers of the primaries and the transfer, or undefined unless both have one. */
export function codesOf(colorimetry: Colorimetry): [primaries: number, transfer: number] | undefined {
  const [primaries, transfer] = codePointsOf(colorimetry);
  return primaries && transfer ? [primaries[0], transfer[0]] : undefined;
}

/** Returns ffmpeg's names, with `unknown` for what has none. */
export function videoTagsOf(colorimetry: Colorimetry | undefined): { primaries: string; transfer: string } {
  const [primaries, transfer] = colorimetry ? codePointsOf(colorimetry) : [];
  return { primaries: primaries?.[1] ?? 'unknown', transfer: transfer?.[1] ?? 'unknown' };
}
