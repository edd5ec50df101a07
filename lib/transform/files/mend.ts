import { isUtf8 } from 'node:buffer';
import { extname } from 'node:path';

import { createError } from '../../core/errors';
import { readBytes } from '../../core/files';
import type { TaskOptions } from '../../core/task';
import { decodeText, MAX_TEXT_BYTES } from '../../core/text';
import { mendCube } from './cube';
import { findReferences, type Reference } from './references';
import { isIccProfile } from './sniff';
import { mendTable } from './table';
import { ignoredElements, mendXml } from './xml';

export interface LutSource {
  /** The file's path, or only a name if `bytes` are given. */
  label: string;
  bytes?: Uint8Array;
}

export interface MendedFile {
  /** What OpenColorIO should read instead; undefined when the file will do as it is. */
  content: Uint8Array | undefined;
  warnings: string[];
  /** The other files that `content` refers to. */
  references: Reference[];
}

async function mendText(
  path: string,
  text: string,
  warnings: string[],
  signal: AbortSignal | undefined,
): Promise<string> {
  const extension = extname(path).toLowerCase();
  const head = text.slice(0, 4096);
  if (/^\s*</.test(text)) {
    warnings.push(...ignoredElements(path, text));
    return mendXml(path, text);
  }
  // OpenColorIO tries every format on a file whose extension misleads, such as look.cube.txt.
  if (extension === '.cube' || (extension !== '.itx' && /^\s*LUT_[13]D_SIZE\s/im.test(head)))
    return mendCube(path, text, warnings, signal);
  return mendTable(path, text, extension, signal);
}

/** Reads a LUT or CDL file as people save it. Throws, naming the line, where it is wrong or could mean two things. */
export async function mendFile(source: LutSource, alwaysCopy: boolean, task: TaskOptions = {}): Promise<MendedFile> {
  const { label, bytes: given } = source;
  const bytes = given
    ? Buffer.from(given.buffer, given.byteOffset, given.length)
    : await readBytes(label, MAX_TEXT_BYTES, task);
  const warnings: string[] = [];
  // OpenColorIO takes `$` and `%` in a path for context variables that it cannot resolve.
  const needsCopy = alwaysCopy || given !== undefined || /[$%]/.test(label);
  if (isIccProfile(bytes)) {
    if (bytes.includes('ProcessList'))
      throw createError('ERR_LUT_PARSE', `${label}: an ICC profile may not hold a CTF`);
    return { content: needsCopy ? bytes : undefined, warnings, references: [] };
  }

  const text = decodeText(bytes);
  if (!/\S/.test(text)) throw createError('ERR_LUT_PARSE', `${label}: the file is empty`);
  // An XML parser would take such text for UTF-16, and could find in it what we did not.
  if (text.slice(0, 2).includes('\0')) throw createError('ERR_LUT_PARSE', `${label}: this is in no LUT format`);
  const mended = await mendText(label, text, warnings, task.signal);
  const references = findReferences(label, mended);
  // Decoding UTF-8 only ever takes bytes away, so the same length means the same text, bar lone carriage returns.
  const isPlain = isUtf8(bytes) && Buffer.byteLength(text) === bytes.length && !bytes.includes('\r');
  const willDo = isPlain && mended === text && !needsCopy && references.length === 0;
  return { content: willDo ? undefined : new TextEncoder().encode(mended), warnings, references };
}
