import { prefixError, isTristimError } from '../../core/errors';
import type { ImageMetadata } from '../../core/metadata';
import { type TaskOptions, warn, type WarningOptions } from '../../core/task';
import { inByteOrder, timingOfDpx } from '../dpx/header';
import type { ImageFormat } from '../formats';
import type { OpenedImage } from '../probe';
import { damageError, type Reader, readerOfBytes, withReader } from '../reader';
import type { RawMetadata } from './blocks';
import { isDescriptive, orientationOf, resolutionOfExif } from './exif';
import { timingOfExr } from './exr';
import { readHeif } from './heif';
import { TiffReader } from './ifd';
import { writeTree } from './ifd-writer';
import { readJpeg } from './jpeg';
import { readPng } from './png';
import { readTiff } from './tiff';
import { readWebp } from './webp';
import { editXmp } from './xmp';

const CONTAINERS: Partial<Record<ImageFormat, (reader: Reader, found: RawMetadata) => Promise<void>>> = {
  jpeg: readJpeg,
  png: readPng,
  webp: readWebp,
  tiff: readTiff,
};

/** The thumbnail is not read, since it shows the picture as it was. */
async function takeExif(block: Buffer, format: ImageFormat, metadata: ImageMetadata): Promise<void> {
  const tiff = await TiffReader.open(readerOfBytes(block));
  const tree = await tiff.tree(isDescriptive);
  metadata.exif = writeTree(tree);
  // Programs keep a PNG's pHYs chunk up to date, but often leave a JPEG's JFIF segment at 72 DPI.
  const stored = (format === 'png' ? metadata.resolution : undefined) ?? resolutionOfExif(tree) ?? metadata.resolution;
  if (stored) metadata.resolution = orientationOf(tree) >= 5 ? { x: stored.y, y: stored.x } : stored;
  if (tiff.lostTags > 0) throw damageError('some tags point outside it');
}

/**
 * Reads a file's metadata. A damaged part is left out with a warning, and a part that is over a size limit is an error.
 */
export async function readMetadata(opened: OpenedImage, options: TaskOptions & WarningOptions): Promise<ImageMetadata> {
  const { source, dpxHeader, exr, file, info } = opened;
  if (exr) return { ...timingOfExr(exr.parts[0]!), ...timingOfExr(exr.parts[exr.layer.part]!) };
  if (dpxHeader) return { ...timingOfDpx(inByteOrder(dpxHeader, 'big')), dpxHeader };
  const subject = typeof source === 'string' ? source : 'the picture';
  const attempt = async (part: string, work: () => Promise<unknown>): Promise<void> => {
    try {
      await work();
    } catch (error) {
      if (!isTristimError(error) || error.code !== 'ERR_IMAGE_DECODE')
        throw prefixError(`the ${part} of ${subject}`, error);
      warn(options, `${subject}: its ${part} is damaged (${error.message}), and what cannot be read is left out`);
    }
  };
  const found: RawMetadata = {};
  const metadata: ImageMetadata = {};
  await attempt('metadata', () => {
    if (info.format === 'heic' || info.format === 'avif') return readHeif(file, options, found);
    return withReader(file, options, async (reader) => CONTAINERS[info.format]?.(reader, found));
  });
  const { exif, xmp, iptc, resolution } = found;
  if (resolution) metadata.resolution = resolution;
  if (iptc?.length) metadata.iptc = Buffer.from(iptc);
  if (exif) await attempt('Exif', () => takeExif(exif, info.format, metadata));
  if (xmp) await attempt('XMP', async () => (metadata.xmp = await editXmp(xmp, () => undefined)));
  return metadata;
}
