// OpenColorIO hands a file that one of its parsers refuses to all of the others, and several of them copy a word into a
// small buffer unchecked, or allocate whatever a header claims. So these rules hold for a file of any format.
// Text is taken here as Latin-1, in which a character is a byte.
import { createError } from '../../core/errors';
import { lineAt } from '../../core/text';
import { LARGEST_LUT3D, LONGEST_LUT1D } from '../fields';
import { MOST_TRANSFORMS } from '../normalize';
import { isNumber, parseError } from './numbers';

const LONGEST_WORD = 63;
const LONGEST_LINE = 4 * 1024 * 1024;
const DEEPEST_XML = 64;
const MOST_MARKUP_LINES = 4096;
const MOST_ATTRIBUTES = 256;
const MOST_ICC_TAGS = 1024;
const ICC_HEADER_BYTES = 132;
const DISCREET_LINE_BYTES = 200;

/** The characters that C treats as white space. */
const BLANK = String.raw`[ \t\n\v\f\r]`;
const LETTER = String.raw`[^ \t\n\v\f\r]`;
const LONG_WORD = new RegExp(`(?<!${LETTER})${LETTER}{${LONGEST_WORD + 1},}`, 'g');
/** Matches the first line that Discreet's parser does not skip. */
const FIRST_LINE = /(?<![^\n])(?![ \t]*#)[ \t\v\f\r]*[^ \t\n\v\f\r\0][^\n]*/;
/** That parser copies whatever follows a word and two whole numbers into a buffer of 16 bytes. */
const DISCREET_OVERRUN = new RegExp(
  String.raw`^${BLANK}*${LETTER}+${BLANK}+[-+]?\d+(?!\d)${BLANK}*[-+]?\d+(?!\d)${BLANK}*${LETTER}{16}`,
);

function discreetOverrun(text: string): RegExpExecArray | undefined {
  const line = FIRST_LINE.exec(text);
  return line && line[0].length < DISCREET_LINE_BYTES && DISCREET_OVERRUN.test(line[0]) ? line : undefined;
}

function isBlank(code: number): boolean {
  return code === 32 || (code >= 9 && code <= 13);
}

/** Looks back from every 64th byte to the nearest blank, which is ten times as quick as the pattern. */
function hasLongWord(text: string): boolean {
  for (let blank = -1; blank + LONGEST_WORD + 1 < text.length;) {
    let at = blank + LONGEST_WORD + 1;
    while (at > blank && !isBlank(text.charCodeAt(at))) at--;
    if (at === blank) return true;
    blank = at;
  }
  return false;
}

function shortened(word: string): string {
  if (isNumber(word) && Number.isFinite(Number(word))) return String(Number(word));
  // What is left of the word must not pass for a number.
  return word.replace(/^[-+.\d]/, '?').slice(0, LONGEST_WORD);
}

/** The `.spi1d` parser looks for its header on every line of a file. Returns true if it would overrun a buffer. */
function spi1dOverrun(text: string): boolean {
  for (const [line] of text.matchAll(/(?<![^\n])From[^\n]*/g)) if (hasLongWord(line.slice(4))) return true;
  const data = text.includes('\nComponents') ? text.indexOf('\n{') : -1;
  return data !== -1 && hasLongWord(text.slice(data));
}

/** Refuses a line so long that examining it would be slow. */
export function checkLineLengths(label: string, text: string): void {
  for (let start = 0; start + LONGEST_LINE < text.length;) {
    const next = text.lastIndexOf('\n', start + LONGEST_LINE) + 1;
    if (next <= start)
      throw createError(
        'ERR_LIMIT',
        `${label}:${lineAt(text, start)}: this line is over the limit of ${LONGEST_LINE} characters`,
      );
    start = next;
  }
}

/**
 * Makes a line-based format safe for those parsers. It shortens long numbers to their significant digits, and truncates
 * long words.
 */
export function defuseLines(text: string): string {
  const short = hasLongWord(text) ? text.replace(LONG_WORD, shortened) : text;
  const line = discreetOverrun(short);
  if (!line) return short;
  // That parser gives up at a line longer than its buffer, and the others ignore the spaces.
  const end = line.index + line[0].length;
  return short.slice(0, end) + ' '.repeat(DISCREET_LINE_BYTES) + short.slice(end);
}

function checkDimensions(label: string, text: string, tag: string, offset: number): void {
  for (const [, double, single] of tag.matchAll(/\sdim\s*=\s*(?:"([^"]*)"|'([^']*)')/gi)) {
    const sizes = (double ?? single!)
      .trim()
      .split(/[\s,]+/)
      .map(Number);
    if (!sizes.every((size) => size >= 0)) throw parseError(label, lineAt(text, offset), 'dim must hold whole numbers');
    const count = sizes.reduce((product, size) => product * Math.max(size, 1), 1);
    if (count > 3 * LARGEST_LUT3D ** 3 || sizes.some((size) => size > LONGEST_LUT1D)) {
      const limits = `${LARGEST_LUT3D} nodes a side, or ${LONGEST_LUT1D} entries`;
      throw createError('ERR_LIMIT', `${label}:${lineAt(text, offset)}: this table is over the limit of ${limits}`);
    }
  }
}

const XML_MARKUP = /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<\?[^]*?(?:\?>|$)|<[^<]*/g;

/** Returns the tag that starts the text, which ends at the first `>` outside quotes. */
function leadingTag(text: string): string {
  for (const { 0: found, index } of text.matchAll(/"[^"]*"?|'[^']*'?|>/g))
    if (found === '>') return text.slice(0, index + 1);
  return text;
}

function checkXmlSize(label: string, text: string): void {
  const refuse = (offset: number, reason: string): never => {
    throw createError('ERR_LIMIT', `${label}:${lineAt(text, offset)}: ${reason}`);
  };
  let [depth, operations] = [0, 0];
  for (const { 0: found, index } of text.matchAll(XML_MARKUP)) {
    const isElement = !/^<[!?]/.test(found);
    const markup = isElement ? leadingTag(found) : found;
    // OpenColorIO feeds its XML parser by the line, which reads unfinished markup again each time.
    if (markup.length > MOST_MARKUP_LINES && markup.split('\n', MOST_MARKUP_LINES + 1).length > MOST_MARKUP_LINES)
      refuse(index, `this tag or comment is over the limit of ${MOST_MARKUP_LINES} lines`);
    if (!isElement) continue;
    if (markup.length > MOST_ATTRIBUTES && (markup.match(/=\s*["']/g)?.length ?? 0) > MOST_ATTRIBUTES)
      refuse(index, `this tag is over the limit of ${MOST_ATTRIBUTES} attributes`);
    if (markup.startsWith('</')) depth--;
    else if (!markup.endsWith('/>') && ++depth > DEEPEST_XML)
      refuse(index, `elements are nested more than ${DEEPEST_XML} deep`);
    if (/\sinBitDepth\s*=/i.test(markup) && ++operations > MOST_TRANSFORMS)
      refuse(index, `it holds more than ${MOST_TRANSFORMS} operations`);
    checkDimensions(label, text, markup, index);
  }
}

/**
 * Makes XML safe for those parsers. The parsers of other formats stop at its first line, provided that it starts with
 * short words.
 */
export function defuseXml(label: string, given: string): string {
  checkXmlSize(label, given);
  // That parser knows its keywords only at the very start of a line.
  const text = spi1dOverrun(given) ? given.replace(/\n(?=From|Components)/g, '\n ') : given;
  if (!hasLongWord(FIRST_LINE.exec(text)![0]) && !discreetOverrun(text)) return text;
  return `<?xml version="1.0" encoding="UTF-8"?> ${text.replace(/^<\?xml\s[^>]*\?>/, (found) => found.replace(/[^\n]/g, ''))}`;
}

/** Returns the most entries that a tag claims to hold. OpenColorIO allocates them before checking that they exist. */
function claimedCount(bytes: Buffer, offset: number): number {
  const numberAt = (at: number): number => (at + 4 <= bytes.length ? bytes.readUInt32BE(at) : 0);
  const type = bytes.toString('latin1', offset, offset + 4);
  if (!['curv', 'desc', 'mluc'].includes(type)) return 0;
  let most = numberAt(offset + 8);
  // Each of these records gives the length of a text.
  const records = type === 'mluc' ? Math.min(most, MOST_ICC_TAGS) : 0;
  for (let i = 0; i < records; i++) most = Math.max(most, numberAt(offset + 20 + 12 * i));
  return type === 'mluc' && numberAt(offset + 8) > records ? Infinity : most;
}

/**
 * Checks any content that has an ICC profile's signature. OpenColorIO checks only the signature, and trusts the rest.
 */
export function checkIccProfile(label: string, bytes: Buffer): void {
  const refuse = (reason: string): never => {
    throw createError('ERR_LUT_PARSE', `${label}: this ICC profile ${reason}`);
  };
  if (bytes.length < ICC_HEADER_BYTES) refuse('is cut short');
  const count = bytes.readUInt32BE(ICC_HEADER_BYTES - 4);
  const tableEnd = ICC_HEADER_BYTES + 12 * count;
  if (count > MOST_ICC_TAGS || tableEnd > bytes.length) refuse('claims more tags than it holds');
  for (let at = ICC_HEADER_BYTES; at < tableEnd; at += 12) {
    const offset = bytes.readUInt32BE(at + 4);
    if (offset + Math.max(bytes.readUInt32BE(at + 8), claimedCount(bytes, offset)) > bytes.length)
      refuse('is cut short');
  }
  const text = bytes.toString('latin1');
  if (text.includes('ProcessList') || discreetOverrun(text) || spi1dOverrun(text))
    refuse('holds text that could be taken for a LUT of another format');
}
