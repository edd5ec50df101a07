import { extname } from 'node:path';

import { createError } from '../../core/errors';
import { readBytes } from '../../core/files';
import type { TaskOptions } from '../../core/task';
import { decodeText, MAX_TEXT_BYTES } from '../../core/text';
import { mendCube } from './cube';
import { checkIccProfile, checkLineLengths, defuseLines, defuseXml } from './hazards';
import { findReferences, type Reference } from './references';
import { hasIccSignature, isIccProfile } from './sniff';
import { mendTable } from './table';
import { ignoredElements, mendXml } from './xml';

export interface LutSource {
  /** The file's path, or only a name if `bytes` are given. */
  label: string;
  bytes?: Uint8Array;
}

export interface MendedFile {
  /** The content that OpenColorIO should read instead, or undefined if the file can be used as it is. */
  content: Uint8Array | undefined;
  warnings: string[];
  /** The other files that `content` refers to. */
  references: Reference[];
}

async function mendLinesOf(path: string, given: string, signal: AbortSignal | undefined): Promise<string> {
  checkLineLengths(path, given);
  // The patterns that examine a line would be slow on a very long run of blanks.
  const text = given.replace(/[^\S\n]{256,}/g, ' ');
  const extension = extname(path).toLowerCase();
  // OpenColorIO tries every format on a file whose extension misleads, such as look.cube.txt.
  if (extension === '.cube' || (extension !== '.itx' && /^[ \t]*LUT_[13]D_SIZE\s/im.test(text.slice(0, 4096))))
    return mendCube(path, text, signal);
  return mendTable(path, text, extension, signal);
}

/** Reads a LUT or CDL file, and repairs common quirks. If a line is wrong or ambiguous, the error names it. */
export async function mendFile(source: LutSource, alwaysCopy: boolean, task: TaskOptions = {}): Promise<MendedFile> {
  const { label, bytes: given } = source;
  const bytes = given
    ? Buffer.from(given.buffer, given.byteOffset, given.length)
    : await readBytes(label, MAX_TEXT_BYTES, task);
  const warnings: string[] = [];
  // OpenColorIO takes `$` and `%` in a path for context variables that it cannot resolve.
  const needsCopy = alwaysCopy || given !== undefined || /[$%]/.test(label);
  if (isIccProfile(bytes)) {
    checkIccProfile(label, bytes);
    return { content: needsCopy ? bytes : undefined, warnings, references: [] };
  }

  const text = decodeText(bytes);
  if (!/\S/.test(text)) throw createError('ERR_LUT_PARSE', `${label}: the file is empty`);
  // An XML parser would take such text for UTF-16, and could find in it what we did not.
  if (text.slice(0, 2).includes('\0'))
    throw createError('ERR_LUT_PARSE', `${label}: this file is not in any LUT format`);
  const isXml = /^\s*</.test(text);
  if (isXml) warnings.push(...ignoredElements(label, text));
  const mended = isXml ? mendXml(label, text) : await mendLinesOf(label, text, task.signal);
  const raw = Buffer.from(mended).toString('latin1');
  const defused = isXml ? defuseXml(label, raw) : defuseLines(raw);
  const content = Buffer.alloc(defused.length, defused, 'latin1');
  if (hasIccSignature(content)) checkIccProfile(label, content);
  const references = isXml ? findReferences(label, defused) : [];
  const willDo = !needsCopy && references.length === 0 && content.equals(bytes);
  return { content: willDo ? undefined : content, warnings, references };
}
