// A CTF can refer to other files, which OpenColorIO would open unexamined. This finds every such path first.
import { lineAt, lineCounter } from '../../core/text';
import { parseError } from './numbers';

/** The `path` attribute of a `Reference` element. */
export interface Reference {
  src: string;
  line: number;
  /** Where the attribute's value lies, without its quotes. */
  start: number;
  end: number;
}

/**
 * Matches each piece of markup that is a reference or could hide one. XML allows `<` nowhere else, so this agrees with
 * any parser. OpenColorIO ignores the case of names, and since 2.5 also their prefixes.
 */
const MARKUP =
  /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<\?[^]*?(?:\?>|$)|(<!DOCTYPE[^<]*)|(<(?:[^ \t\n<>]*:)?Reference\s[^<]*)/gi;
const PLAIN_DOCTYPE = /^<!DOCTYPE(?:[^"'[>]|"[^"]*"|'[^']*')*>/i;
const ATTRIBUTE = /[ \t\n]([^ \t\n=]+)[ \t\n]*=[ \t\n]*(?:"([^"]*)"|'([^']*)')/g;
const LONGEST_TAG = 65536;
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function unescapeXml(text: string): string {
  return text.replace(/&(?:(amp|lt|gt|quot|apos)|#(x[\da-fA-F]+|\d+));/g, (whole, name?: string, digits?: string) => {
    if (name !== undefined) return ENTITIES[name]!;
    const code = Number(`0${digits!}`);
    return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

/** Takes the bytes of any XML file as Latin-1, since OpenColorIO tries its CTF parser on a file of any name. */
export function findReferences(label: string, text: string): Reference[] {
  const references: Reference[] = [];
  const lineOf = lineCounter(text);
  for (const { 1: doctype, 2: tag, index } of text.matchAll(MARKUP)) {
    if (doctype !== undefined && !PLAIN_DOCTYPE.test(doctype.slice(0, LONGEST_TAG)))
      throw parseError(label, lineAt(text, index), 'a DOCTYPE with declarations of its own is not read; remove it');
    if (tag === undefined) continue;
    for (const attribute of tag.matchAll(ATTRIBUTE)) {
      if (!/(?:^|:)path$/i.test(attribute[1]!)) continue;
      const value = attribute[2] ?? attribute[3]!;
      const end = index + attribute.index + attribute[0].length - 1;
      const src = unescapeXml(Buffer.from(value, 'latin1').toString());
      references.push({ src, line: lineOf(end), start: end - value.length, end });
    }
  }
  return references;
}

/** Returns the content with each reference pointing at the path given for it. */
export function redirectReferences(content: Uint8Array, references: readonly Reference[], paths: string[]): Uint8Array {
  const pieces = references.flatMap(({ start }, index) => [
    content.subarray(references[index - 1]?.end ?? 0, start),
    Buffer.from(paths[index]!.replace(/[&<>"'\t\n\r]/g, (found) => `&#${found.charCodeAt(0)};`)),
  ]);
  return Buffer.concat([...pieces, content.subarray(references.at(-1)?.end ?? 0)]);
}
