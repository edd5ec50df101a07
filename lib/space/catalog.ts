// The colour spaces that have a name in the embedded config, or an ID from the ASWF Color Interop Forum. IDs that start
// with `ocio:` are those of OpenColorIO's ACES configs, and those that start with `tristim:` are ours.
import { type ColorDescription, type Colorimetry, isSameColorimetry, type Transfer } from './description';
import { ACES_AP0, ACES_AP1, ADOBE_RGB, P3_D65, type Primaries, PROPHOTO, REC2020, REC709 } from './primaries';

function rgb(name: string | undefined, interopId: string, primaries: Primaries, transfer: Transfer): ColorDescription {
  return { name, interopId, colorimetry: { primaries, transfer } };
}

function log(name: string, interopId: string, builtin: string): ColorDescription {
  return { name, interopId: `ocio:${interopId}_scene`, builtin: `${builtin}_to_ACES2065-1` };
}

export const SRGB: ColorDescription = rgb('sRGB', 'srgb_rec709_scene', REC709, 'srgb');
export const ADOBE_RGB_1998: ColorDescription = rgb('Adobe RGB', 'g22_adobergb_scene', ADOBE_RGB, 563 / 256);
export const REC709_VIDEO: ColorDescription = rgb('Rec.709', 'g24_rec709_display', REC709, 2.4);
export const LINEAR_REC709: ColorDescription = rgb('Linear Rec.709', 'lin_rec709_scene', REC709, 'linear');
export const ACES2065: ColorDescription = rgb('ACES2065-1', 'lin_ap0_scene', ACES_AP0, 'linear');
export const DATA: ColorDescription = { name: 'Raw', interopId: 'data', isData: true };

export const CATALOG: readonly ColorDescription[] = [
  SRGB,
  rgb('Display P3', 'srgb_p3d65_scene', P3_D65, 'srgb'),
  ADOBE_RGB_1998,
  rgb('ProPhoto RGB', 'tristim:g18_prophoto_scene', PROPHOTO, 1.8),
  REC709_VIDEO,
  rgb('Rec.2020', 'tristim:g24_rec2020_display', REC2020, 2.4),
  rgb('Rec.2100 PQ', 'pq_rec2020_display', REC2020, 'pq'),
  rgb('Rec.2100 HLG', 'hlg_rec2020_display', REC2020, 'hlg'),
  LINEAR_REC709,
  rgb('Linear P3', 'lin_p3d65_scene', P3_D65, 'linear'),
  rgb('Linear Rec.2020', 'lin_rec2020_scene', REC2020, 'linear'),
  ACES2065,
  rgb('ACEScg', 'lin_ap1_scene', ACES_AP1, 'linear'),
  log('ACEScct', 'acescct_ap1', 'ACEScct'),
  log('ACEScc', 'acescc_ap1', 'ACEScc'),
  log('ARRI LogC3', 'arrilogc3_awg3', 'ARRI_ALEXA-LOGC-EI800-AWG'),
  log('ARRI LogC4', 'arrilogc4_awg4', 'ARRI_LOGC4'),
  log('Canon Log 2', 'canonlog2_cgamutd55', 'CANON_CLOG2-CGAMUT'),
  log('Canon Log 3', 'canonlog3_cgamutd55', 'CANON_CLOG3-CGAMUT'),
  log('Panasonic V-Log', 'vlog_vgamut', 'PANASONIC_VLOG-VGAMUT'),
  log('RED Log3G10', 'redlog3g10_rwg', 'RED_LOG3G10-RWG'),
  log('Sony S-Log3 S-Gamut3', 'slog3_sgamut3', 'SONY_SLOG3-SGAMUT3'),
  log('Sony S-Log3 S-Gamut3.Cine', 'slog3_sgamut3cine', 'SONY_SLOG3-SGAMUT3.CINE'),
  DATA,
  rgb(undefined, 'lin_adobergb_scene', ADOBE_RGB, 'linear'),
  rgb(undefined, 'g22_rec709_scene', REC709, 2.2),
  rgb(undefined, 'g18_rec709_scene', REC709, 1.8),
  rgb(undefined, 'srgb_ap1_scene', ACES_AP1, 'srgb'),
  rgb(undefined, 'g22_ap1_scene', ACES_AP1, 2.2),
  rgb(undefined, 'g26_p3d65_display', P3_D65, 2.6),
  rgb(undefined, 'pq_p3d65_display', P3_D65, 'pq'),
];

/** The embedded config's displays have colour spaces of their own, with the same values as these. */
const DISPLAY_SPACES = new Map([
  ['sRGB - Display', 'sRGB'],
  ['P3 - Display', 'Display P3'],
  ['Rec.1886 - Display', 'Rec.709'],
  ['PQ - Display', 'Rec.2100 PQ'],
  ['HLG - Display', 'Rec.2100 HLG'],
]);

/** Strips an ID's `_scene` or `_display` suffix, since both variants decode in the same way. */
function encodingOf(interopId: string): string {
  return interopId.replace(/_(?:scene|display)$/, '').replace(/^srgbe_/, 'srgb_');
}

function findById(interopId: string): ColorDescription | undefined {
  return CATALOG.find((space) => encodingOf(space.interopId!) === encodingOf(interopId));
}

/** The Forum's rule: an ID that is not known is tried again without its first namespace. */
export function idsToTry(interopId: string): string[] {
  const colon = interopId.indexOf(':');
  return colon < 0 ? [interopId] : [interopId, interopId.slice(colon + 1)];
}

/** An ID that is not in the catalogue is still kept, since a config may know it. */
export function describeInteropId(interopId: string): ColorDescription {
  const [known] = idsToTry(interopId.toLowerCase()).flatMap((id) => findById(id) ?? []);
  return { ...known, interopId };
}

/** Describes a space of the embedded config, by its full name. */
export function describeEmbedded(name: string): ColorDescription | undefined {
  const twin = DISPLAY_SPACES.get(name);
  const found = CATALOG.find((space) => space.name === (twin ?? name));
  return found && twin !== undefined ? { ...found, interopId: `${encodingOf(found.interopId!)}_display` } : found;
}

/** Describes the value of `Image.colorSpace`, which is a name or an ID. Returns undefined for any other text. */
export function describeName(name: string | undefined): ColorDescription | undefined {
  if (name === undefined) return undefined;
  return describeEmbedded(name) ?? (/^[\w:.-]+_(?:scene|display)$/.test(name) ? describeInteropId(name) : undefined);
}

export function describeColorimetry(colorimetry: Colorimetry): ColorDescription {
  return (
    CATALOG.find((space) => space.colorimetry && isSameColorimetry(space.colorimetry, colorimetry)) ?? { colorimetry }
  );
}
