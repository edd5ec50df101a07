// Checks the options that say how an EXR's layers are told apart and how a file is compressed.
import { checkChoice, checkList, checkString } from '../core/check';
import { usageError } from '../core/errors';
import type { Compression, WritableFormat } from '../io';
import { ABILITIES } from '../io/formats';
import type { LayerKinds } from '../io/layers';

type StorageOptions = LayerKinds & { compression?: Compression };

/** Checks these options, and returns them without any others. */
export function checkStorageOptions(options: StorageOptions): StorageOptions {
  if (options.compression !== undefined) checkChoice('compression', options.compression, ABILITIES.exr.compressions);
  for (const name of ['dataLayers', 'colorLayers'] as const)
    checkList(name, options[name] ?? []).forEach((pattern, i) => checkString(`${name}[${i}]`, pattern));
  const { compression, dataLayers, colorLayers } = options;
  return { compression, dataLayers, colorLayers };
}

/** A format that has no choice of compression ignores the option, so that it can be given for a folder of mixed files. */
export function checkCompressionFor(
  output: string,
  format: WritableFormat,
  compression: Compression | undefined,
): void {
  const { compressions } = ABILITIES[format];
  if (compression === undefined || compressions.length === 0 || compressions.includes(compression)) return;
  throw usageError(
    `${output} cannot be compressed with ${compression}; give --compression ${compressions.join(' or ')}`,
  );
}
