// Identifies the colour space of an ICC profile, and creates a profile for a colour space.
import type { NativeProfile } from '../../typings/io';
import { callNative } from '../core/job';
import { describeColorimetry, SRGB } from './catalog';
import { colorimetryOfCodes } from './code-points';
import { COMMON_TRANSFERS, decodeColor } from './curves';
import { type ColorDescription, type Colorimetry, isHdr, type Transfer } from './description';
import { BRADFORD, COMMON_PRIMARIES, REC709, rgbToRgb } from './primaries';

/** A profile that can be used. It has `curves` and `matrix` unless it is sRGB or is made of tables. */
export type Profile = NativeProfile;

const HEADER_BYTES = 128;
const TAG_ENTRY_BYTES = 12;
/** Profiles of the same space can differ this much, through rounding, white adaptation and short tables. */
const SAME_MATRIX = 0.004;
const SAME_LIGHT = 1.5e-3;
const CURVE_PROBES = 32;
const SRGB_CURVE = [2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045];

function textAt(icc: Uint8Array, offset: number): string {
  return String.fromCharCode(...icc.subarray(offset, offset + 4));
}

export function isProfile(bytes: Uint8Array): boolean {
  return bytes.length >= HEADER_BYTES && textAt(bytes, 36) === 'acsp';
}

/** Returns the kind of image that a profile is for, such as `'RGB '` or `'GRAY'`. */
export function profileSpace(icc: Uint8Array): string {
  return textAt(icc, 16);
}

/** ICC 4.4 added this tag, since curves and a matrix cannot describe HDR. */
function cicpTagOf(icc: Uint8Array): Colorimetry | undefined {
  const view = new DataView(icc.buffer, icc.byteOffset, icc.byteLength);
  const first = HEADER_BYTES + 4;
  const end = icc.length < first ? 0 : Math.min(icc.length, first + TAG_ENTRY_BYTES * view.getUint32(HEADER_BYTES));
  for (let entry = first; entry + TAG_ENTRY_BYTES <= end; entry += TAG_ENTRY_BYTES) {
    if (textAt(icc, entry) !== 'cicp') continue;
    const offset = view.getUint32(entry + 4);
    return colorimetryOfCodes(icc[offset + 8] ?? 0, icc[offset + 9] ?? 0);
  }
  return undefined;
}

function followsTransfer(curves: Float32Array, transfer: Transfer): boolean {
  const steps = curves.length / 3 - 1;
  for (let probe = 0; probe <= CURVE_PROBES; probe++) {
    const entry = Math.round((probe * steps) / CURVE_PROBES);
    const wanted = decodeColor(Array<number>(3).fill(entry / steps), transfer);
    if (wanted.some((light, c) => Math.abs(light - curves[3 * entry + c]!) > SAME_LIGHT)) return false;
  }
  return true;
}

/**
 * Identifies a profile by comparing its numbers with those of the common spaces. The name in the profile is ignored.
 */
export function describeProfile({ bytes, isSrgb, curves, matrix }: Profile): ColorDescription {
  const colorimetry = cicpTagOf(bytes);
  if (colorimetry && isHdr({ colorimetry })) return describeColorimetry(colorimetry);
  if (isSrgb) return SRGB;
  if (!curves || !matrix) return {};
  const transfer = COMMON_TRANSFERS.find((candidate) => followsTransfer(curves, candidate));
  const primaries = COMMON_PRIMARIES.find((candidate) =>
    rgbToRgb(candidate, REC709, BRADFORD).every((entry, i) => Math.abs(entry - matrix[i]!) < SAME_MATRIX),
  );
  return transfer !== undefined && primaries ? describeColorimetry({ primaries, transfer }) : {};
}

/** Makes a profile for a space with the sRGB curve or a plain gamma, and returns undefined for any other. */
export function createProfile(space: ColorDescription, isGray: boolean): Uint8Array | undefined {
  const { primaries, transfer } = space.colorimetry ?? {};
  if (!primaries || (transfer !== 'srgb' && typeof transfer !== 'number')) return undefined;
  return callNative('writeIccProfile', {
    name: space.name === 'Rec.2020' || space.name === 'Rec.709' ? `${space.name}, gamma 2.4` : (space.name ?? 'RGB'),
    primaries: primaries.flat(),
    curve: transfer === 'srgb' ? SRGB_CURVE : [transfer, 1, 0, 0, 0],
    isGray,
  });
}
