import type { NativeFile } from '../../../typings/io';
import { runJob } from '../../core/job';
import type { TaskOptions } from '../../core/task';
import { asBuffer, type Reader } from '../reader';
import { type RawMetadata, GAIN_MAP, LATER_FRAMES, withoutExifPrefix } from './blocks';

export async function readHeif(file: NativeFile, { signal }: TaskOptions, found: RawMetadata): Promise<void> {
  const { exifItem, xmp } = await runJob('readHeifMetadata', file, { signal });
  const item = asBuffer(exifItem);
  if (item.length > 4) found.exif = withoutExifPrefix(item.subarray(4 + item.readUInt32BE()));
  if (xmp.length > 0) found.xmp = asBuffer(xmp).toString();
}

/** Versions of libheif differ in what they report about gain maps and tracks, so this reads the boxes directly. */
export async function* extrasOfHeif(reader: Reader, file: NativeFile, { signal }: TaskOptions): AsyncGenerator<string> {
  let hasGainMap = false;
  for (let at = 0, size = 8; size >= 8 && at + 8 <= reader.size; at += size) {
    const head = await reader.read(at, 8);
    size = head.readUInt32BE();
    const type = head.toString('latin1', 4);
    if (type === 'moov') yield LATER_FRAMES;
    // Apple's gain map is an auxiliary picture, and that of ISO 21496 belongs to an item of the type `tmap`.
    if (type === 'meta')
      hasGainMap = /aux:hdrgainmap|infe.{8,10}tmap/s.test((await reader.read(at, size)).toString('latin1'));
  }
  if (hasGainMap) yield GAIN_MAP;
  else if ((await runJob('readHeifMetadata', file, { signal })).pictureCount > 1)
    yield 'every picture but the main one';
}
