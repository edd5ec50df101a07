import type { OcioCatalog } from '../../typings/transform';
import { createError, type TristimError } from '../core/errors';
import { callNative } from '../core/job';

let catalog: OcioCatalog | undefined;

/** Returns the features of the linked OpenColorIO. */
export function ocioCatalog(): OcioCatalog {
  return (catalog ??= callNative('ocioCatalog', {}));
}

export function hasBuiltin(style: string): boolean {
  return ocioCatalog().builtins.some((known) => known.toLowerCase() === style.toLowerCase());
}

export function needsNewerOcio(what: string): TristimError {
  return createError(
    'ERR_UNSUPPORTED_TRANSFORM',
    `${what} needs a newer OpenColorIO than the 2.${ocioCatalog().minorVersion} that tristim was built with. Install OpenColorIO 2.5, ` +
      'then rebuild against it: CMAKE_PREFIX_PATH=<its prefix> npm rebuild tristim --build-from-source',
  );
}

export function needsTruelight(): TristimError {
  return createError(
    'ERR_UNSUPPORTED_TRANSFORM',
    "a Truelight transform needs FilmLight's closed SDK. Export it from Truelight as a .cub file, and use that as a file transform",
  );
}
