import { StringDecoder } from 'node:string_decoder';

import { checkInteger } from '../core/check';
import { codeOf, createError, messageOf } from '../core/errors';
import { runJob } from '../core/job';
import { beginTask, createPacer, type TaskOptions, throwIfAborted, warn } from '../core/task';
import { formatCdl, type FormatCdlOptions } from './cdl';
import { LARGEST_LUT3D } from './fields';
import { blankIllegalCharacters } from './files/xml';
import { CDL_EXTENSIONS, findWritableFormat, holdsOperations, type LutFormat } from './formats';
import { partsOf } from './normalize';
import { createRequest, type Request, type TransformOptions, withResolved } from './resolve';
import { inputSpaceOf, shaperOf } from './shaper';
import type { CdlTransform, TransformInput } from './types';

export interface ExportOptions extends TransformOptions {
  /**
   * The number of grid points along each side of a baked LUT, from 2 to 129. The default is 33, or 17 for `flame`. CLF
   * and CTF store the exact operations, and are baked only if you set this or `shaper`.
   */
  size?: number;
  /**
   * A shaper lets a baked LUT, which covers 0 to 1, take scene-linear input. Give the name of a log colour space, of
   * which only the curve is used, or a transform that treats each channel separately.
   */
  shaper?: TransformInput | string;
}

const DEFAULT_SIZE = 33;
/** Flame's files do not state their size, and ffmpeg takes it to be this. */
const FLAME_SIZE = 17;
const CURVE_SIZE = 4096;
const BYTES_A_RUN = 1 << 19;
/** Resolve's and Houdini's shapers are sampled evenly in linear light, so shadows need every entry that they allow. */
const SHAPER_SIZES: Readonly<Record<string, number>> = { cube: 65536, lut: 65536, csp: 1024, clf: 65536, ctf: 65536 };

function exportCorrections({ native, config }: Request, format: LutFormat, options: ExportOptions): string {
  const parts = partsOf(native.transform);
  if (parts.some(({ type, direction }) => type !== 'cdl' && (type !== 'group' || direction === 'inverse'))) {
    throw createError('ERR_TRANSFORM', 'a CDL file holds only cdl transforms; export CLF or a LUT instead');
  }
  const corrections = parts.filter(({ type }) => type === 'cdl') as CdlTransform[];
  if (config?.version.startsWith('1.') === true || corrections.some(({ style }) => style === 'asc')) {
    warn(options, 'a CDL file does not say how it clamps, so whatever reads it must be told; CLF would keep that');
  }
  return formatCdl(corrections, { format: format.extension as FormatCdlOptions['format'] });
}

function explainWriteFailure(error: unknown, format: LutFormat): unknown {
  if (codeOf(error) !== 'ERR_TRANSFORM' || format.extension !== 'clf') return error;
  return createError(
    'ERR_TRANSFORM',
    `${messageOf(error)
      .replace(/\s*Use CTF format.*/s, '')
      .trim()} Export CTF, which holds every operation, or give a size to bake it.`,
  );
}

export function warnOfClippedLight({ native, config }: Request, options: TransformOptions): void {
  const src = inputSpaceOf(native.transform);
  if (src !== undefined && config?.isSceneLinear(src))
    warn(options, `${src} is scene-linear, and this LUT clips it at 1; give a shaper (--shaper)`);
}

/** Returns the text of {@link exportTransform} as UTF-8 bytes. */
export async function exportBytes(
  transform: TransformInput,
  format: string,
  options: ExportOptions,
): Promise<Uint8Array> {
  beginTask(options);
  const target = findWritableFormat(format, options.shaper !== undefined);
  const request = await createRequest(transform, options);
  const shaper = await shaperOf(transform, options);
  const task = { signal: options.signal };
  if (CDL_EXTENSIONS.includes(target.extension)) return Buffer.from(exportCorrections(request, target, options));

  const size = checkInteger('size', options.size ?? (target.name === 'flame' ? FLAME_SIZE : DEFAULT_SIZE), {
    min: 2,
    max: LARGEST_LUT3D,
  });
  const shaperSize = target.name === 'iridas_cube' ? undefined : SHAPER_SIZES[target.extension];
  if (shaper !== undefined && shaperSize === undefined) {
    throw createError(
      'ERR_UNSUPPORTED_FORMAT',
      `${target.name} has no place for a shaper; use resolve_cube, csp, lut, clf or ctf`,
    );
  }

  return withResolved(request, task, async ({ handle: resolved, warnings }) => {
    for (const warning of warnings) warn(options, warning);
    if (holdsOperations(target) && shaper === undefined && options.size === undefined) {
      if (partsOf(request.native.transform).some(({ type }) => type === 'extrapolate'))
        warn(
          options,
          `${target.extension.toUpperCase()} cannot extrapolate, so the LUTs in this file clamp colours outside their domains`,
        );
      const xml = await runJob('writeOperations', { resolved, format: target.name }, task).catch((error: unknown) => {
        throw explainWriteFailure(error, target);
      });
      if (await blankIllegalCharacters(xml, task))
        warn(options, 'XML cannot hold the control characters in a name or a description, so they became spaces');
      return xml;
    }
    const bake = { resolved, format: target.name, size, curveSize: CURVE_SIZE, shaperSize: shaperSize ?? 2 };
    if (shaper === undefined) {
      warnOfClippedLight(request, options);
      return runJob('bake', bake, task);
    }
    return withResolved(await createRequest(shaper, options, 'shaper'), task, ({ handle }) =>
      runJob('bake', { ...bake, shaper: handle }, task),
    );
  });
}

/** Decodes UTF-8 in chunks. The largest LUT is 60 MB of text, which would block the event loop if decoded at once. */
export async function decodeInTurns(bytes: Uint8Array, { signal }: TaskOptions): Promise<string> {
  const pace = createPacer(signal);
  const decoder = new StringDecoder();
  let text = '';
  for (let at = 0; at < bytes.length; at += BYTES_A_RUN) {
    text += decoder.write(bytes.subarray(at, at + BYTES_A_RUN));
    await pace();
  }
  throwIfAborted(signal);
  return text + decoder.end();
}

/**
 * Exports a transform as the text of a LUT, CLF, CTF or CDL file, for use in other programs.
 *
 * @param format - An extension, or a name from `lutFormats()`. `clf` and `ctf` store the operations exactly. `cc`,
 *   `ccc` and `cdl` accept only CDL transforms. Other formats are baked by sampling on a grid, and `bakeTransform`
 *   measures their error.
 * @example
 * await writeFile('look.cube', await exportTransform(await fitMatch(shot, reference), 'cube'));
 */
export async function exportTransform(
  transform: TransformInput,
  format: string,
  options: ExportOptions = {},
): Promise<string> {
  return decodeInTurns(await exportBytes(transform, format, options), options);
}
