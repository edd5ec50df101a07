// Works out a file's colour space from its tags.
import type { NativeColorTags } from '../../typings/io';
import type { Depth } from '../core/image';
import {
  ACES2065,
  ADOBE_RGB_1998,
  DATA,
  describeColorimetry,
  describeInteropId,
  describeName,
  LINEAR_REC709,
  REC709_VIDEO,
  SRGB,
} from './catalog';
import { colorimetryOfCodes, UNSPECIFIED } from './code-points';
import { type ColorDescription, isHdr, isSamePrimaries, isSameSpace, isSameTransfer } from './description';
import { isSoundPrimaries, type Primaries, REC709 } from './primaries';
import { describeProfile, type Profile } from './profile';

/** Everything that an image, a file or a video says about its own colour space. */
export interface SourceColor {
  /** The colour space in its tags, or undefined if it is untagged. */
  tagged?: ColorDescription;
  /** The tag that says so, such as `'ICC profile'`. */
  tag?: string;
  /** True if the tag is EXR's `chromaticities`, which programs often copy to files where it no longer applies. */
  isOftenStale?: boolean;
  /** Its profile, if that is what describes it. */
  profile?: Profile;
  /** True for CMYK, which reading always converts to sRGB. */
  isCmyk?: boolean;
  /** True if its channel names show that it is data, whatever the rest of the file is. */
  isDataLayer?: boolean;
  /** The conventional space for its kind: linear for an EXR, Rec.709 for a video, and sRGB for anything else. */
  usual: ColorDescription;
  /** True for an EXR, or an image known to be linear or log. These need a view transform before they are shown. */
  holdsLight: boolean;
  /** Says why a tag that it has could not be used. */
  problem?: string;
  /** True for a DPX. A pipeline's LUTs expect its stored values, as they do a video's. */
  isDpx?: boolean;
  /** Set if it is untagged and may not be in the usual space. `looksWrong` means that it certainly is not. */
  doubt?: { reason: string; looksWrong?: boolean };
}

/** The attributes of an EXR part that say its colour space. */
export interface ExrColorTags {
  isAcesContainer?: boolean;
  interopId?: string;
  chromaticities?: number[];
}

type TagReading = Omit<SourceColor, 'usual' | 'holdsLight'>;

function primariesOf(chromaticities: number[]): Primaries {
  return [0, 2, 4, 6].map((i) => [chromaticities[i]!, chromaticities[i + 1]!] as const);
}

/** The order is that of the Color Interop Forum's "Identifying the Color Space of OpenEXR Files". */
function readExrTags({ isAcesContainer, interopId, chromaticities }: ExrColorTags): TagReading {
  if (isAcesContainer) return { tagged: ACES2065, tag: 'ACES container flag' };
  if (interopId === 'unknown') return {};
  if (interopId !== undefined) return { tagged: describeInteropId(interopId), tag: 'colorInteropID' };
  if (!chromaticities) return {};
  const primaries = primariesOf(chromaticities);
  if (!isSoundPrimaries(primaries)) return { problem: 'its chromaticities describe no colour space' };
  return { tagged: describeColorimetry({ primaries, transfer: 'linear' }), tag: 'chromaticities', isOftenStale: true };
}

function readCicp({ cicp, peakNits }: NativeColorTags, depth: Depth): TagReading | undefined {
  const [primaries = UNSPECIFIED, transfer = UNSPECIFIED, , fullRange] = cicp ?? [];
  if (transfer === UNSPECIFIED) return undefined;
  const colorimetry = colorimetryOfCodes(primaries === UNSPECIFIED ? 'bt709' : primaries, transfer);
  if (!colorimetry) return { problem: `its cICP primaries ${primaries} and transfer ${transfer} are not supported` };
  const tagged = { ...describeColorimetry(colorimetry), peakNits };
  const code = depth === 'uint8' ? 1 / 255 : 256 / 65535;
  return { tagged: fullRange === 0 ? { ...tagged, levels: [16 * code, 235 * code] } : tagged, tag: 'cICP tag' };
}

/** Many programs write gamma 2.2 and Rec.709 primaries on every PNG, so that pair says nothing. */
function readGammaChunks({ gamma, chromaticities }: NativeColorTags): TagReading | undefined {
  const primaries = chromaticities ? primariesOf(chromaticities) : REC709;
  if (!isSoundPrimaries(primaries)) return { problem: 'its cHRM chunk describes no colour space' };
  if (isSamePrimaries(primaries, REC709) && Math.abs((gamma ?? 2.2) - 2.2) < 0.03) return undefined;
  if (gamma !== undefined && (gamma < 0.1 || gamma > 10)) return { problem: 'its gAMA chunk is out of range' };
  const transfer = gamma !== undefined && isSameTransfer(gamma, 1) ? 'linear' : (gamma ?? 'srgb');
  return { tagged: describeColorimetry({ primaries, transfer }), tag: 'gAMA and cHRM chunks' };
}

function readProfile({ profile, isCmyk }: Pick<NativeColorTags, 'profile' | 'isCmyk'>): TagReading | undefined {
  if (!profile) return undefined;
  if (isCmyk) return { tagged: {}, tag: 'CMYK profile', profile, isCmyk };
  const tagged = describeProfile(profile);
  return { tagged, tag: 'ICC profile', profile: isHdr(tagged) ? undefined : profile };
}

function readMarks(tags: NativeColorTags): TagReading | undefined {
  if (tags.hasSrgbChunk) return { tagged: SRGB, tag: 'sRGB chunk' };
  const chunks = readGammaChunks(tags);
  if (chunks) return chunks;
  if (tags.exifSaysAdobeRgb) return { tagged: ADOBE_RGB_1998, tag: 'Exif' };
  return tags.exifSaysSrgb ? { tagged: SRGB, tag: 'Exif' } : undefined;
}

/** The order is that of the PNG specification: cICP, the profile, sRGB, then gAMA and cHRM. Exif comes last. */
function readPictureTags(tags: NativeColorTags, depth: Depth): TagReading {
  const byCicp = readCicp(tags, depth);
  const byProfile = readProfile(tags);
  if (byCicp?.tagged)
    return byProfile && !isHdr(byCicp.tagged) && isSameSpace(byCicp.tagged, byProfile.tagged) ? byProfile : byCicp;
  return byProfile ?? { ...byCicp, ...readMarks(tags) };
}

/** Describes a picture of any format but EXR. */
export function colorOfFile(tags: NativeColorTags, depth: Depth): SourceColor {
  return { ...readPictureTags(tags, depth), usual: SRGB, holdsLight: false };
}

/** @param isData - True for a data layer, such as depth or normals, whatever the rest of the file is. */
export function colorOfExrLayer(tags: ExrColorTags, isData: boolean): SourceColor {
  const tag = tags.interopId === DATA.interopId ? 'colorInteropID' : 'channel names';
  const reading = isData ? { tagged: DATA, tag, isDataLayer: true } : readExrTags(tags);
  return { ...reading, usual: LINEAR_REC709, holdsLight: true };
}

/** Describes an image in memory, from its `colorSpace` and the profile that its `icc` holds. */
export function colorOfImage(colorSpace: string | undefined, profile: Profile | undefined): SourceColor {
  const byProfile = readProfile({ profile, isCmyk: false });
  if (byProfile) return { ...byProfile, usual: SRGB, holdsLight: false };
  const tagged = describeName(colorSpace);
  if (!tagged) {
    const problem = colorSpace === undefined ? undefined : `its colorSpace "${colorSpace}" is not a known name`;
    return { problem, usual: SRGB, holdsLight: false };
  }
  const holdsLight = !tagged.colorimetry || tagged.colorimetry.transfer === 'linear';
  return { tagged, tag: 'colorSpace', usual: holdsLight ? LINEAR_REC709 : SRGB, holdsLight };
}

/**
 * Describes a video from ffmpeg's names for its tags. If only some tags are present, the rest get the defaults that
 * players use.
 */
export function colorOfVideo(tags: { primaries?: string; transfer?: string; matrix: string }): SourceColor {
  const plain = { usual: REC709_VIDEO, holdsLight: false };
  const isRec2020 = tags.matrix === 'bt2020' || tags.transfer === 'smpte2084' || tags.transfer === 'arib-std-b67';
  if ((tags.primaries ?? tags.transfer) === undefined && !isRec2020) return plain;
  const { primaries = isRec2020 ? 'bt2020' : 'bt709', transfer = 'bt709' } = tags;
  const colorimetry = colorimetryOfCodes(primaries, transfer);
  if (!colorimetry) return { ...plain, problem: `its tags ${primaries} and ${transfer} are not supported` };
  return { ...plain, tagged: describeColorimetry(colorimetry), tag: 'video tags' };
}
