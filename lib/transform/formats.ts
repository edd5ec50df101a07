import { checkString, describe } from '../core/check';
import { createError } from '../core/errors';
import { ocioCatalog } from './catalog';

export interface LutFormat {
  /** OpenColorIO's name for the format, or `'haldclut'`. */
  name: string;
  /** The file extension, without the dot. */
  extension: string;
  /** True if `exportTransform` can write the format. Every format can be read. */
  writable: boolean;
}

export const CDL_EXTENSIONS: readonly string[] = ['cc', 'ccc', 'cdl'];

/** This format is an image and not text, so `bakeHaldClut` writes it. */
const HALD_FORMAT: LutFormat = { name: 'haldclut', extension: 'png', writable: false };

/** Lists the supported LUT and CDL formats: those of the linked OpenColorIO, and HaldCLUT images. */
export function lutFormats(): LutFormat[] {
  const { readable, bakeable } = ocioCatalog();
  const formats = readable.map(({ name, extension }) => ({
    name,
    extension,
    writable: bakeable.includes(name) || CDL_EXTENSIONS.includes(extension),
  }));
  return [...formats, { ...HALD_FORMAT }];
}

export function isHaldFormat(format: string): boolean {
  return format === HALD_FORMAT.name || format === HALD_FORMAT.extension;
}

/** Finds a format by name or extension. Of the two kinds of `.cube`, only Resolve's has a shaper. */
export function findWritableFormat(format: unknown, hasShaper: boolean): LutFormat {
  const given = checkString('format', format).toLowerCase().replace(/^\./, '');
  const wanted = given === 'cube' && hasShaper ? 'resolve_cube' : given;
  const formats = lutFormats();
  const matches = formats.filter(({ name, extension }) => wanted === name.toLowerCase() || wanted === extension);
  const found = matches.find(({ writable }) => writable);
  if (found) return found;
  if (isHaldFormat(given))
    throw createError('ERR_UNSUPPORTED_FORMAT', 'a HaldCLUT is a picture and not text; write it with bakeHaldClut');
  const writable = formats.filter(({ writable }) => writable);
  const advice = `write one of ${[...new Set(writable.map(({ extension }) => extension))].join(', ')}`;
  if (matches.length === 0)
    throw createError('ERR_UNKNOWN_NAME', `there is no LUT format ${describe(given)}; ${advice}`);
  throw createError('ERR_UNSUPPORTED_FORMAT', `${given} can be read but not written; ${advice}`);
}

/** Returns true for the formats that can store a transform's operations without baking them. */
export function holdsOperations({ extension }: LutFormat): boolean {
  return extension === 'clf' || extension === 'ctf';
}
