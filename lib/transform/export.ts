import type { NativeTransform } from '../../typings/transform';
import { checkInteger } from '../core/check';
import { codeOf, createError, messageOf } from '../core/errors';
import { runJob } from '../core/job';
import { beginTask, throwIfAborted, warn } from '../core/task';
import { formatCdl, type FormatCdlOptions } from './cdl';
import { LARGEST_LUT3D } from './fields';
import { CDL_EXTENSIONS, findWritableFormat, type LutFormat } from './formats';
import { asOneTransform } from './invert';
import { normalizeTransform, partsOf } from './normalize';
import { createRequest, type TransformOptions, withResolved } from './resolve';
import type { CdlTransform, TransformInput } from './types';

export interface ExportOptions extends TransformOptions {
  /**
   * Nodes along each side of a baked LUT, from 2 to 129; by default 33. CLF and CTF hold the operations themselves, and
   * are baked only if this or `shaper` is given.
   */
  size?: number;
  /**
   * A baked LUT covers input from 0 to 1. For scene-linear input, a shaper first brings a wider range into that: a transform
   * that treats each channel by itself, or the name of a log colour space with the input's primaries.
   */
  shaper?: TransformInput | string;
}

const DEFAULT_SIZE = 33;
const CURVE_SIZE = 4096;
/** Resolve's and Houdini's shapers are sampled evenly in linear light, so shadows need every entry that they allow. */
const SHAPER_SIZES: Readonly<Record<string, number>> = { cube: 65536, lut: 65536, csp: 1024, clf: 65536, ctf: 65536 };

function holdsOperations({ extension }: LutFormat): boolean {
  return extension === 'clf' || extension === 'ctf';
}

/** A shaper named by its colour space starts from the one that the transform does. */
export function shaperOf(transform: TransformInput, { shaper }: ExportOptions): TransformInput | undefined {
  if (typeof shaper !== 'string') return shaper;
  const first = partsOf(normalizeTransform(transform)).find(({ type }) =>
    ['colorSpace', 'look', 'display'].includes(type),
  );
  const src = (first?.direction === 'inverse' ? first.dst : first?.src) as string | undefined;
  return { type: 'colorSpace', src: src ?? 'scene_linear', dst: shaper };
}

function asCorrections(transform: NativeTransform): CdlTransform[] {
  const parts = partsOf(transform);
  if (parts.some(({ type, direction }) => type !== 'cdl' && (type !== 'group' || direction === 'inverse'))) {
    throw createError('ERR_TRANSFORM', 'a CDL file holds only cdl transforms; export CLF or a LUT instead');
  }
  return parts.filter(({ type }) => type === 'cdl') as CdlTransform[];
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

/**
 * Writes a transform as the text of a file for other tools.
 *
 * @param format - An extension or a name from `lutFormats()`. `clf` and `ctf` keep the operations without loss. `cc`, `ccc`
 * and `cdl` take CDLs, one correction each. The rest are baked: sampled on a grid, whose error `bakeTransform` measures.
 * @example
 * await writeFile('look.cube', await exportTransform(await fitMatch(shot, reference), 'cube'));
 */
export async function exportTransform(
  transform: TransformInput,
  format: string,
  options: ExportOptions = {},
): Promise<string> {
  beginTask(options);
  const shaper = shaperOf(transform, options);
  const target = findWritableFormat(format, shaper !== undefined);
  const task = { signal: options.signal };
  if (CDL_EXTENSIONS.includes(target.extension)) {
    return formatCdl(asCorrections(normalizeTransform(asOneTransform(transform))), {
      format: target.extension as FormatCdlOptions['format'],
    });
  }

  const size = checkInteger('size', options.size ?? DEFAULT_SIZE, { min: 2, max: LARGEST_LUT3D });
  const shaperSize = target.name === 'iridas_cube' ? undefined : SHAPER_SIZES[target.extension];
  if (shaper !== undefined && shaperSize === undefined) {
    throw createError(
      'ERR_UNSUPPORTED_FORMAT',
      `${target.name} has no place for a shaper; use resolve_cube, csp, lut, clf or ctf`,
    );
  }

  const text = await withResolved(
    await createRequest(transform, options),
    task,
    async ({ handle: resolved, warnings }) => {
      for (const warning of warnings) warn(options, warning);
      if (holdsOperations(target) && shaper === undefined && options.size === undefined) {
        return runJob('writeOperations', { resolved, format: target.name }, task).catch((error: unknown) => {
          throw explainWriteFailure(error, target);
        });
      }
      const bake = { resolved, format: target.name, size, curveSize: CURVE_SIZE, shaperSize: shaperSize ?? 2 };
      if (shaper === undefined) return runJob('bake', bake, task);
      return withResolved(await createRequest(shaper, options, 'shaper'), task, ({ handle }) =>
        runJob('bake', { ...bake, shaper: handle }, task),
      );
    },
  );
  throwIfAborted(options.signal);
  return text;
}
