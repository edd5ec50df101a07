// Updates an XMP packet for a new picture. A property may be an attribute or an element, under any prefix.
import type { QualifiedTag } from 'sax';

import { createError } from '../../core/errors';
import { damageError } from '../reader';
import { fractionOf } from './exif';
import type { PictureFacts } from './facts';

/** A property's new value, or null to remove it. */
type Change = string | number | null | undefined;
export type XmpEdit = (namespace: string, name: string) => Change;

const DEEPEST = 256;
const TIFF_STORAGE =
  /^(?:BitsPerSample|Compression|PhotometricInterpretation|SamplesPerPixel|PlanarConfiguration|YCbCr\w+|TransferFunction|WhitePoint|PrimaryChromaticities|ReferenceBlackWhite|NativeDigest)$/;
/** These describe a gain map or a clip that followed the old picture in its file, or a second part of the packet. */
const ATTACHMENTS = [
  'http://ns.adobe.com/hdr-gain-map/1.0/',
  'http://ns.apple.com/HDRGainMap/1.0/',
  'http://ns.google.com/photos/1.0/container/',
  'http://ns.adobe.com/xmp/note/',
];

function changesFor(facts: PictureFacts): Map<string, Change> {
  const { width, height, resolution } = facts;
  const within = (namespace: string, changes: Record<string, Change>): [string, Change][] =>
    Object.entries(changes).map(([name, change]) => [namespace + name, change]);
  return new Map([
    ...within('http://ns.adobe.com/tiff/1.0/', {
      Orientation: 1,
      ImageWidth: width,
      ImageLength: height,
      XResolution: resolution && fractionOf(resolution.x).join('/'),
      YResolution: resolution && fractionOf(resolution.y).join('/'),
      ResolutionUnit: resolution && 2,
    }),
    ...within('http://ns.adobe.com/exif/1.0/', {
      PixelXDimension: width,
      PixelYDimension: height,
      ColorSpace: facts.exifColorSpace,
      NativeDigest: null,
    }),
    ...within('http://cipa.jp/exif/1.0/', { InteroperabilityIndex: facts.interopIndex ?? null, Gamma: null }),
    ...within('http://ns.adobe.com/photoshop/1.0/', { ICCProfile: null, ColorMode: facts.isGray ? 1 : 3 }),
    ...within('http://ns.adobe.com/xap/1.0/', { Thumbnails: null }),
    ...within('http://purl.org/dc/elements/1.1/', { format: `image/${facts.format}` }),
  ]);
}

export function correctionFor(facts: PictureFacts): XmpEdit {
  const changes = changesFor(facts);
  return (namespace, name) => {
    if (ATTACHMENTS.includes(namespace)) return null;
    if (namespace === 'http://ns.adobe.com/tiff/1.0/' && TIFF_STORAGE.test(name)) return null;
    if (namespace === 'http://ns.google.com/photos/1.0/camera/' && /^(?:MotionPhoto|MicroVideo)/.test(name))
      return null;
    return changes.get(namespace + name);
  };
}

function escaped(text: string, special: RegExp): string {
  return text.replace(special, (character) => NAMED[character] ?? `&#x${character.charCodeAt(0).toString(16)};`);
}

const NAMED: Partial<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function openingOf({ name, attributes, isSelfClosing }: QualifiedTag, edit: XmpEdit, hasText: boolean): string {
  const kept = Object.values(attributes).flatMap((attribute) => {
    const change = edit(attribute.uri, attribute.local);
    return change === null
      ? []
      : [` ${attribute.name}="${escaped(String(change ?? attribute.value), /[&<"\t\n\r]/g)}"`];
  });
  return `<${name}${kept.join('')}${isSelfClosing && !hasText ? '/' : ''}>`;
}

/** Returns the packet's XML with the changes made, without its wrapper and padding. It fails for XML that is damaged. */
export async function editXmp(packet: string, edit: XmpEdit): Promise<string> {
  const parser = (await import('sax')).default.parser(true, { xmlns: true, position: false });
  const pieces: string[] = [];
  const open: QualifiedTag[] = [];
  /** The element that is being replaced or removed, whose content is skipped. */
  let skipped: QualifiedTag | undefined;
  parser.onerror = (error) => {
    throw damageError(`it is not well-formed XML: ${error.message.split('\n')[0]!.toLowerCase()}`);
  };
  parser.onopentag = (node) => {
    const tag = node as QualifiedTag;
    if (open.push(tag) > DEEPEST) throw createError('ERR_LIMIT', `its XMP is nested more than ${DEEPEST} deep`);
    if (skipped) return;
    const change = edit(tag.uri, tag.local);
    if (change === undefined) return void pieces.push(openingOf(tag, edit, false));
    skipped = tag;
    if (change !== null) pieces.push(openingOf(tag, edit, true), `${change}</${tag.name}>`);
  };
  parser.onclosetag = () => {
    const tag = open.pop()!;
    if (!skipped && !tag.isSelfClosing) pieces.push(`</${tag.name}>`);
    if (skipped === tag) skipped = undefined;
  };
  parser.ontext = parser.oncdata = (text) => {
    if (!skipped && open.length > 0) pieces.push(escaped(text, /[&<>\r]/g));
  };
  parser.write(packet.replaceAll('\0', '')).close();
  if (pieces.length === 0) throw damageError('it holds no XML');
  return pieces.join('');
}

export function wrapXmp(xml: string): Buffer {
  return Buffer.from(`<?xpacket begin="\uFEFF" id="W5M0MpCehiHzreSzNTczkc9d"?>\n${xml}\n<?xpacket end="w"?>`);
}

/** Puts the descriptions of a JPEG's extended packet into its main one. */
export function mergeXmp(main: string, extension: string): string {
  const start = extension.indexOf('<rdf:Description');
  const end = extension.lastIndexOf('</rdf:RDF>');
  const place = main.lastIndexOf('</rdf:RDF>');
  if (Math.min(start, end, place) < 0) throw damageError('its extended XMP has no descriptions');
  return main.slice(0, place) + extension.slice(start, end) + main.slice(place);
}
