// Recognises, by extension, the image formats that we cannot read.
import { basename, extname } from 'node:path';

import { warn, type WarningOptions } from '../core/task';

const CAMERA_RAW =
  '3fr ari arw cr2 cr3 crw dcr dng erf fff iiq kdc mef mos mrw nef nrw orf pef raf raw rw2 rwl sr2 srf srw x3f';
const OTHERS =
  'apng bmp cin dds dib hdr ico iff j2c j2k jp2 jpf jpx jxl jxr kra mpo ora pam pbm pcx pfm pgm pic pnm ppm psb psd qoi rla sgi sxr tga tx xcf';
const EXTENSIONS = new Set(`${CAMERA_RAW} ${OTHERS}`.split(' ').map((extension) => `.${extension}`));
const MOST_NAMED = 5;

export function isUnreadablePicture(name: string): boolean {
  return EXTENSIONS.has(extname(name).toLowerCase());
}

/** Gives one warning for all such pictures among `paths`. `place` is the folder or the pattern that they come from. */
export function warnOfUnreadable(place: string, paths: readonly string[], options: WarningOptions): void {
  const names = paths.filter(isUnreadablePicture).map((path) => basename(path));
  if (names.length === 0) return;
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  const list = names.slice(0, MOST_NAMED).join(', ') + more;
  warn(options, `${place}: left out ${list}, since their format cannot be read; convert them to PNG, TIFF or EXR`);
}
