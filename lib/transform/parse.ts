import { extname } from 'node:path';
import { types } from 'node:util';

import type { NativeTransform } from '../../typings/transform';
import type { AccessOptions } from '../core/access';
import { badArgument, checkString, describe } from '../core/check';
import { prefixError, codeOf, createError, isTristimError } from '../core/errors';
import { runJob } from '../core/job';
import { beginTask, createPacer, type TaskOptions, throwIfAborted, warn, type WarningOptions } from '../core/task';
import { MAX_TEXT_BYTES } from '../core/text';
import { sniffExtension } from './files/sniff';
import { lutFormats } from './formats';
import { normalizeTransform } from './normalize';
import { createRequest, withResolved } from './resolve';
import type { CdlStyle, Interpolation, Transform } from './types';

export interface ParseLutOptions extends TaskOptions, WarningOptions {
  /**
   * The LUT's format, as an extension, a name from `lutFormats()`, or the file's name. By default it is detected from
   * the content.
   */
  format?: string;
  /**
   * How a 3D LUT is interpolated. The default is `'tetrahedral'`. A CLF or CTF that states its own method overrides
   * this.
   */
  interpolation?: Interpolation;
  /** Which correction of a `.ccc` or `.cdl` to use, by its id or its index from 0. */
  cccId?: string | number;
  /** Whether a CDL clamps to 0–1. The default is `'noClamp'`. */
  cdlStyle?: CdlStyle;
  /** The folders whose files a CTF may refer to. The default is `false`, which allows none. */
  allowFiles?: AccessOptions['allowFiles'];
}

const VALUES_A_RUN = 16384;

function bytesOf(content: unknown): Buffer {
  if (typeof content !== 'string' && !types.isUint8Array(content) && !types.isArrayBuffer(content))
    throw badArgument('ERR_INVALID_TYPE', 'content', 'the text or the bytes of a LUT', content);
  const size = Buffer.byteLength(content);
  if (size > MAX_TEXT_BYTES)
    throw createError('ERR_LIMIT', `the LUT's ${size} bytes are over the limit of ${MAX_TEXT_BYTES}`);
  if (typeof content === 'string') return Buffer.from(content);
  return types.isUint8Array(content) ? Buffer.from(content.buffer, content.byteOffset, size) : Buffer.from(content);
}

/** Returns a file name for the content. The name appears in messages and tells OpenColorIO the format. */
function nameFor(bytes: Buffer, format: unknown): string {
  if (format === undefined) {
    const extension = sniffExtension(bytes);
    return extension === undefined ? 'LUT' : `LUT.${extension}`;
  }
  const given = checkString('format', format);
  const wanted = given.toLowerCase().replace(/^\./, '');
  const formats = lutFormats();
  const found = formats.find(({ name, extension }) => wanted === name.toLowerCase() || wanted === extension);
  if (found) return `LUT.${found.extension}`;
  if (extname(given) !== '') return given.replace(/^[^]*[/\\]/, '');
  const extensions = [...new Set(formats.map(({ extension }) => extension))].join(', ');
  throw createError('ERR_UNKNOWN_NAME', `there is no LUT format ${describe(given)}; the formats are ${extensions}`);
}

/**
 * Converts the tables to plain arrays, because JSON would write a typed array as an object with a key for each number.
 */
async function makeTablesPlain(operations: NativeTransform[], { signal }: TaskOptions): Promise<void> {
  const pace = createPacer(signal);
  for (const operation of operations) {
    const table = operation.values as Float32Array | undefined;
    if (!table) continue;
    const plain = (operation.values = new Array<number>(table.length));
    for (let start = 0; start < table.length; start += VALUES_A_RUN) {
      const end = Math.min(start + VALUES_A_RUN, table.length);
      for (let i = start; i < end; i++) plain[i] = table[i]!;
      await pace();
    }
  }
}

/** OpenColorIO accepts a few values that a transform may not hold, such as an infinite number in a matrix. */
function checkOperations(name: string, transform: unknown): void {
  try {
    normalizeTransform(transform);
  } catch (error) {
    if (!isTristimError(error) || codeOf(error) === 'ERR_LIMIT') throw prefixError(name, error);
    throw createError('ERR_LUT_PARSE', `${name}: ${error.message}`);
  }
}

/**
 * Parses a LUT from its text or bytes, in any format that `lutFormats()` lists.
 *
 * The result contains the tables and operations themselves, so it refers to no file and can be saved as JSON. No file
 * is read unless `allowFiles` permits it, so this is the function to use for uploaded LUTs.
 *
 * @example
 * const look = await parseLut(await readFile('show.cube'));
 * const graded = await applyTransform(photo, look);
 */
export async function parseLut(
  content: string | Uint8Array | ArrayBuffer,
  options: ParseLutOptions = {},
): Promise<Transform> {
  beginTask(options);
  const { signal, interpolation = 'tetrahedral', cccId, cdlStyle } = options;
  const bytes = bytesOf(content);
  const name = nameFor(bytes, options.format);
  const file: Transform = { type: 'file', src: name, interpolation, cccId, cdlStyle };
  const request = await createRequest(file, { signal, allowFiles: options.allowFiles ?? false }, 'options');
  const operations = await withResolved({ ...request, content: { name, bytes } }, options, (resolved) => {
    for (const warning of resolved.warnings) warn(options, warning);
    return runJob('describeOperations', { resolved: resolved.handle }, { signal });
  });
  const transform = operations.length === 1 ? operations[0]! : { type: 'group', transforms: operations };
  checkOperations(name, transform);
  await makeTablesPlain(operations, options);
  throwIfAborted(signal);
  return transform as Transform;
}
