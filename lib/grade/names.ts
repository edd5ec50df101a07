import { basename, extname } from 'node:path';

import { formatFromExtension, isWritable } from '../io/formats';

export const OUTPUT_EXTENSIONS = ['png', 'jpg', 'jpeg', 'webp', 'tif', 'tiff', 'exr', 'dpx'] as const;

/** Returns a picture's name in an output folder. A format that cannot be written becomes PNG. */
export function pictureName(input: string, extension: string | undefined): string {
  const own = formatFromExtension(input);
  const changed = extension ?? (isWritable(own) ? undefined : 'png');
  return changed === undefined ? basename(input) : `${basename(input, extname(input))}.${changed}`;
}
