import { createError, isTristimError } from '../../core/errors';
import type { ImageMetadata } from '../../core/metadata';
import { warn, type WarningOptions } from '../../core/task';
import { asBuffer, readerOfBytes } from '../reader';
import { type PreparedMetadata, withoutExifPrefix } from './blocks';
import { correctExif, isDescriptive, resolutionOfExif, setResolution } from './exif';
import { addExrTiming } from './exr';
import type { PictureFacts } from './facts';
import { emptyDirectory, TiffReader, type TagTree } from './ifd';
import { addToJpeg } from './jpeg';
import { addToPng } from './png';
import { addToTiff } from './tiff';
import { addToWebp } from './webp';
import { correctionFor, editXmp } from './xmp';

const CONTAINERS = { jpeg: addToJpeg, png: addToPng, webp: addToWebp, tiff: addToTiff };

const PHOTO_PARTS = { exif: 'Exif', xmp: 'XMP', iptc: 'IPTC', resolution: 'resolution' };
const FILM_PARTS = { timecode: 'timecode', frameRate: 'frame rate' };

function join(pieces: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}

/** Reports damaged metadata as a bad argument. Reading drops damaged blocks, so the caller must have made this one. */
async function blameCallerForDamage<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!isTristimError(error) || error.code !== 'ERR_IMAGE_DECODE') throw error;
    throw createError('ERR_INVALID_VALUE', `image.metadata.${name} is damaged (${error.message})`);
  }
}

async function prepareExif(block: Uint8Array | undefined, facts: PictureFacts): Promise<TagTree | undefined> {
  const hasNoOtherPlace = facts.resolution !== undefined && (facts.format === 'webp' || facts.format === 'tiff');
  if (!block && !hasNoOtherPlace) return undefined;
  const tree = block
    ? await (await TiffReader.open(readerOfBytes(withoutExifPrefix(asBuffer(block))))).tree(isDescriptive)
    : { isLittleEndian: true, main: emptyDirectory() };
  correctExif(tree, facts);
  if (hasNoOtherPlace || resolutionOfExif(tree)) setResolution(tree, facts.resolution);
  return tree;
}

function warnOfPartsNotHeld(metadata: ImageMetadata, { format }: PictureFacts, options: WarningOptions): void {
  const parts = {
    ...(format in CONTAINERS ? FILM_PARTS : PHOTO_PARTS),
    ...(format !== 'dpx' && { dpxHeader: 'DPX header' }),
  };
  const lost = Object.entries(parts).filter(([key]) => metadata[key as keyof ImageMetadata] !== undefined);
  if (lost.length > 0)
    warn(options, `${format} files have no place for this metadata: ${lost.map(([, name]) => name).join(', ')}`);
}

/** Adds metadata to a file that one of our encoders has just made. It may modify `file`. */
export async function addMetadata(
  file: Uint8Array<ArrayBuffer>,
  metadata: ImageMetadata,
  facts: PictureFacts,
  options: WarningOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  const { format } = facts;
  const { exif, xmp, iptc, resolution } = metadata;
  warnOfPartsNotHeld(metadata, facts, options);
  if (format === 'dpx') return file;
  if (format === 'exr') return join(addExrTiming(asBuffer(file), metadata));
  if ((exif ?? xmp ?? iptc ?? resolution) === undefined) return file;
  const prepared: PreparedMetadata = {
    exif: await blameCallerForDamage('exif', () => prepareExif(exif, facts)),
    xmp: xmp === undefined ? undefined : await blameCallerForDamage('xmp', () => editXmp(xmp, correctionFor(facts))),
    iptc: iptc && asBuffer(iptc),
    resolution,
    leaveOut: (what, why) => warn(options, `${what} is left out, because ${why}`),
  };
  return join(await CONTAINERS[format](asBuffer(file), prepared, facts));
}
