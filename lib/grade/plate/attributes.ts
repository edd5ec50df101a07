// Copies a part's attributes to the output, except those that no longer apply after the grade.
import { type ExrAttribute, type ExrPart, textAttribute } from '../../io/exr-header';

/** What happens to the attributes that name a part's colour space. */
export interface Retagging {
  /** True if the old attributes still apply. */
  keepsOld: boolean;
  /** True if white is as bright as it was. */
  keepsWhite: boolean;
  interopId?: string;
}

export interface PartChanges {
  tags: Retagging;
  /** True if any pixel may change. */
  changesPixels: boolean;
  /** True if the compression or the channels change. */
  changesStorage: boolean;
  /** Every part must agree with the first on `chromaticities`, so if the first part loses them, all do. */
  losesChromaticities: boolean;
}

/** `colorInteropID` takes the place of these. */
const STANDARD_TAGS = new Set([
  'acesImageContainerFlag',
  'adoptedNeutral',
  'chromaticities',
  'colorInteropID',
  'oiio:ColorSpace',
  'oiio:Gamma',
]);
/**
 * These describe the stored colours too. A camera's original colour space only records history, so it is not listed.
 */
const OTHER_TAGS =
  /^(?:renderingTransform|lookModTransform|ICCProfile|CICP|unreal\/colorSpace\/.*|(?:(?:ocio|exr|arnold|nuke|rs|vray)[:/])?colou?r[ _]?space)$/i;
/** These are computed from the pixels. */
const DIGESTS = new Set([
  'headerChecksum',
  'imageChecksum',
  'nuke/node_hash',
  'oiio:AverageColor',
  'oiio:ConstantColor',
  'oiio:SHA-1',
]);
/** These describe the file's other layers, so an extracted layer drops them. */
const OF_LAYERS = /^(?:BlenderMultiChannel|multiView|idManifest|cryptomatte\/.*)$/;
/** These describe how one part is stored, or what it alone holds. */
const OF_ONE_PART = new Set(['dwaCompressionLevel', 'envmap', 'maxSamplesPerPixel', 'tiles', 'version', 'view']);

function isUntrue({ name, type }: ExrAttribute, changes: PartChanges): boolean {
  const { tags, changesPixels, changesStorage, losesChromaticities } = changes;
  if (type === 'preview' || DIGESTS.has(name)) return changesPixels;
  if (name === 'whiteLuminance') return !tags.keepsWhite;
  if (name === 'chromaticities') return !tags.keepsOld || losesChromaticities;
  // An ACES container is uncompressed half floats, with its chromaticities.
  if (name === 'acesImageContainerFlag') return !tags.keepsOld || losesChromaticities || changesStorage;
  return !tags.keepsOld && (STANDARD_TAGS.has(name) || OTHER_TAGS.test(name));
}

/**
 * Returns the attributes of a layer that becomes a file by itself. The first part's attributes apply to the whole file,
 * so the layer inherits its timecode, camera and so on.
 */
export function attributesOfExtracted(parts: readonly ExrPart[], index: number, keepsNames: boolean): ExrAttribute[] {
  const part = parts[index]!;
  const hasOwnSpace = part.interopId !== undefined;
  const inherited = [...parts[0]!.attributes.values()].filter(({ name, type }) => {
    const isOfPixels = type === 'preview' || DIGESTS.has(name) || OF_ONE_PART.has(name);
    const isOfSpace = STANDARD_TAGS.has(name) || OTHER_TAGS.test(name);
    return !part.attributes.has(name) && !isOfPixels && !(isOfSpace && hasOwnSpace);
  });
  return [...part.attributes.values(), ...inherited].filter(({ name }) => keepsNames || !OF_LAYERS.test(name));
}

/** Returns the attributes to write. `dropped` names those that were removed with no replacement. */
export function carryAttributes(
  given: readonly ExrAttribute[],
  changes: PartChanges,
): { attributes: Map<string, ExrAttribute>; dropped: string[] } {
  const attributes = new Map(given.map((attribute) => [attribute.name, attribute]));
  const untrue = given.filter((attribute) => isUntrue(attribute, changes)).map(({ name }) => name);
  for (const name of untrue) attributes.delete(name);
  // The addon counts the chunks itself.
  attributes.delete('chunkCount');
  const { interopId } = changes.tags;
  if (interopId !== undefined && !attributes.get('colorInteropID')?.value.length)
    attributes.set('colorInteropID', textAttribute('colorInteropID', interopId));
  const isReplaced = (name: string): boolean =>
    STANDARD_TAGS.has(name) && name !== 'acesImageContainerFlag' && interopId !== undefined;
  const isExpected = (name: string): boolean =>
    isReplaced(name) || DIGESTS.has(name) || (name === 'acesImageContainerFlag' && !changes.tags.keepsOld);
  return { attributes, dropped: untrue.filter((name) => !isExpected(name)) };
}
