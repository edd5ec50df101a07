// Types and helpers that the metadata code of every file format shares.
import type { ImageMetadata } from '../../core/metadata';
import type { TagTree } from './ifd';

/**
 * Metadata as a file holds it, not yet checked. It is filled in as the file is read, so damage loses only what follows.
 */
export interface RawMetadata {
  exif?: Buffer;
  xmp?: string;
  iptc?: Buffer;
  /** The resolution of the stored pixels, before any rotation. */
  resolution?: ImageMetadata['resolution'];
}

/** Metadata that has been updated for the new picture and is ready to embed. */
export interface PreparedMetadata {
  exif?: TagTree;
  /** The XML, without a packet's wrapper. */
  xmp?: string;
  iptc?: Buffer;
  resolution?: ImageMetadata['resolution'];
  /** Call this for anything that the format cannot hold. */
  leaveOut: (what: string, why: string) => void;
}

export const GAIN_MAP = 'its HDR gain map';
export const LATER_FRAMES = 'every frame after the first';

export function startsWith(bytes: Buffer, text: string): boolean {
  return bytes.toString('latin1', 0, text.length) === text;
}

export const EXIF_PREFIX = 'Exif\0\0';

/** Some programs put JPEG's prefix on the block in other containers too. */
export function withoutExifPrefix(bytes: Buffer): Buffer {
  return startsWith(bytes, 'Exif\0') ? bytes.subarray(EXIF_PREFIX.length) : bytes;
}

const IPTC_RESOURCE = 0x0404;

/** Finds the IPTC records among Photoshop's image resources. */
export function iptcOfResources(resources: Buffer): Buffer | undefined {
  for (let at = 0; at + 12 <= resources.length;) {
    // A resource has a signature, an ID, a name that is padded to an even length, and a size.
    const sizeAt = at + 6 + ((resources[at + 6]! + 2) & ~1);
    if (sizeAt + 4 > resources.length) break;
    const size = resources.readUInt32BE(sizeAt);
    if (resources.readUInt16BE(at + 4) === IPTC_RESOURCE) return resources.subarray(sizeAt + 4, sizeAt + 4 + size);
    at = sizeAt + 4 + size + (size % 2);
  }
  return undefined;
}

export function resourcesOfIptc(iptc: Buffer): Buffer {
  const head = Buffer.alloc(12);
  head.write('8BIM');
  head.writeUInt16BE(IPTC_RESOURCE, 4);
  head.writeUInt32BE(iptc.length, 8);
  return Buffer.concat([head, iptc, Buffer.alloc(iptc.length % 2)]);
}
