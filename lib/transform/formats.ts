import { checkString, describe } from '../core/check';
import { createError } from '../core/errors';
import { ocioCatalog } from './catalog';

export interface LutFormat {
  /** OpenColorIO's name for it, or `'haldclut'`. */
  name: string;
  /** Without the dot. */
  extension: string;
  /** Whether `exportTransform` writes it. All can be read. */
  writable: boolean;
}

export const CDL_EXTENSIONS: readonly string[] = ['cc', 'ccc', 'cdl'];

/** `bakeHaldClut` writes this one, since it is no text. */
const HALD_FORMAT: LutFormat = { name: 'haldclut', extension: 'png', writable: false };

/** The LUT and CDL formats of the linked OpenColorIO, and HaldCLUT pictures. */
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

/** By name or extension. Of the two kinds of `.cube`, only Resolve's has a shaper. */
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

/** Such a file keeps a transform's operations, unless it is asked to bake them. */
export function holdsOperations({ extension }: LutFormat): boolean {
  return extension === 'clf' || extension === 'ctf';
}
