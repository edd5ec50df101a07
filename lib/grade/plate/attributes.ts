// Carries a part's attributes to the output, less those that the grade has made untrue.
import { type ExrAttribute, type ExrPart, textAttribute } from '../../io/exr-header';

/** What becomes of the attributes that name a part's colour space. */
export interface Retagging {
  /** The old ones are still true. */
  keepsOld: boolean;
  /** White is as bright as it was. */
  keepsWhite: boolean;
  interopId?: string;
}

export interface PartChanges {
  tags: Retagging;
  /** Some pixel may differ. */
  changesPixels: boolean;
  /** Its compression or its channels differ. */
  changesStorage: boolean;
  /** Every part must agree with the first on `chromaticities`, so they go from all parts if they go from that one. */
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
/** These describe the stored colours too. A camera's own colour space is history, and is not among them. */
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
/** These describe layers that an extracted one leaves behind. */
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
 * Returns the attributes of a layer that becomes a file by itself. The first part speaks for the whole file, so the layer
 * inherits its timecode, camera and so on.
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

/** `dropped` names what was left out with nothing in its place. */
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
