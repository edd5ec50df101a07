// In a TIFF, the Exif tags share the picture's own directory, and XMP and IPTC are tags too.
import { damageError, type Reader, readerOfBytes } from '../reader';
import { type RawMetadata, iptcOfResources, type PreparedMetadata } from './blocks';
import { CHROMA_POSITION, isDescriptive } from './exif';
import { entryOf, numbersOf, TiffReader, TYPE } from './ifd';
import { inOtherByteOrder, writeTree } from './ifd-writer';
import { wrapXmp } from './xmp';

const SUBFILE_TYPE = 254;
const STRIP_OFFSETS = 273;
const STRIP_SIZES = 279;
const XMP = 700;
const IPTC = 33723;
const PHOTOSHOP = 34377;
/** These flags mark a subfile as a smaller copy or a mask, and so not a page. */
const NOT_A_PAGE = 0b101;
const MOST_SUBFILES = 64;

export async function readTiff(reader: Reader, found: RawMetadata): Promise<void> {
  const tiff = await TiffReader.open(reader);
  const tree = await tiff.tree((tag) => isDescriptive(tag) || [XMP, IPTC, PHOTOSHOP].includes(tag));
  const { entries, children } = tree.main;
  const take = (tag: number): Buffer | undefined => {
    const entry = entries.get(tag);
    entries.delete(tag);
    return entry?.bytes;
  };
  const resources = take(PHOTOSHOP);
  found.xmp = take(XMP)?.toString();
  found.iptc = take(IPTC) ?? (resources && iptcOfResources(resources));
  if (entries.size + children.size > 0) found.exif = writeTree(tree);
  if (tiff.lostTags > 0) throw damageError('some tags point outside the file');
}

export async function* extrasOfTiff(reader: Reader): AsyncGenerator<string> {
  const tiff = await TiffReader.open(reader);
  let { next } = await tiff.directory(tiff.firstOffset, () => false);
  for (let i = 0; next !== 0 && next !== tiff.firstOffset && i < MOST_SUBFILES; i++) {
    const main = await tiff.directory(next, (tag) => tag === SUBFILE_TYPE);
    const [flags = 0] = numbersOf({ isLittleEndian: tiff.isLittleEndian, main }, main.entries.get(SUBFILE_TYPE));
    if ((flags & NOT_A_PAGE) === 0) yield 'every page after the first';
    next = main.next;
  }
}

/** The directories go in front of the strips, where a maker note can keep its place. */
export async function addToTiff(file: Buffer, { exif, xmp, iptc, leaveOut }: PreparedMetadata): Promise<Buffer[]> {
  if (file[2] !== 42) {
    leaveOut('the metadata', 'the file is a BigTIFF, of over 4 GB');
    return [file];
  }
  const tree = await (await TiffReader.open(readerOfBytes(file))).tree();
  const { entries, children } = tree.main;
  if (exif) {
    const added = exif.isLittleEndian === tree.isLittleEndian ? exif.main : inOtherByteOrder(exif.main);
    for (const [tag, entry] of added.entries) if (tag !== CHROMA_POSITION) entries.set(tag, entry);
    for (const [tag, child] of added.children) children.set(tag, child);
  }
  if (xmp !== undefined) entries.set(XMP, { type: TYPE.byte, bytes: wrapXmp(xmp) });
  // Photoshop stores the records with this type, so readers expect it.
  if (iptc) entries.set(IPTC, { type: TYPE.long, bytes: Buffer.concat([iptc], 4 * Math.ceil(iptc.length / 4)) });
  const offsets = numbersOf(tree, entries.get(STRIP_OFFSETS), Infinity);
  const start = offsets[0]!;
  const end = offsets.at(-1)! + numbersOf(tree, entries.get(STRIP_SIZES), Infinity).at(-1)!;
  const withStripsAt = (first: number): Buffer => {
    entries.set(
      STRIP_OFFSETS,
      entryOf(
        tree,
        TYPE.long,
        offsets.map((offset) => offset - start + first),
      ),
    );
    return writeTree(tree);
  };
  return [withStripsAt(withStripsAt(0).length), file.subarray(start, end)];
}
