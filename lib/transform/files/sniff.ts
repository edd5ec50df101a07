import { decodeText } from '../../core/text';
import { detectFormat } from '../../io/detect';
import { formatFromExtension } from '../../io/formats';

const HEAD_BYTES = 16384;

/** A pattern that identifies each format near the start of its text. The first match wins. */
const SIGNS: readonly (readonly [extension: string, sign: RegExp])[] = [
  ['clf', /<(?:\w+:)?ProcessList\s[^<>]*compCLFversion/i],
  ['ctf', /<(?:\w+:)?ProcessList[\s>]/],
  ['cdl', /<ColorDecisionList[\s>]/],
  ['ccc', /<ColorCorrectionCollection[\s>]/],
  ['cc', /<ColorCorrection[\s>]/],
  ['look', /<look[\s>]/],
  ['cube', /^[ \t]*LUT_[13]D_SIZE\s/im],
  ['csp', /^[ \t]*CSPLUTV100/im],
  ['spi3d', /^[ \t]*SPILUT/im],
  ['spi1d', /^[ \t]*Components[ \t]+\d/im],
  ['cub', /^# Truelight Cube/im],
  ['vf', /^#Inventor/im],
  ['m3d', /^[ \t]*channel:?[ \t]+3d/im],
  ['lut', /^[ \t]*LUT:/im],
  ['3dl', /^[ \t]*\d+(?:[ \t]+\d+){3,}[ \t]*\n\s*\d+[ \t]+\d+[ \t]+\d+[ \t]*$/m],
];

export function hasIccSignature(bytes: Buffer): boolean {
  return bytes.toString('latin1', 36, 40) === 'acsp';
}

/** A profile starts with its size, whose first byte is 0. Text could have the signature too. */
export function isIccProfile(bytes: Buffer): boolean {
  return bytes[0] === 0 && hasIccSignature(bytes);
}

/** Returns the extension that suits a LUT's content, or undefined if the format is not recognised. */
export function sniffExtension(bytes: Buffer): string | undefined {
  if (isIccProfile(bytes)) return 'icc';
  const picture = formatFromExtension(`a.${detectFormat(bytes)}`);
  if (picture !== undefined) return picture;
  const head = decodeText(bytes.subarray(0, HEAD_BYTES));
  return SIGNS.find(([, sign]) => sign.test(head))?.[0];
}
