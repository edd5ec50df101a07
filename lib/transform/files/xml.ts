import { createPacer, type TaskOptions } from '../../core/task';
import { lineAt, lineCounter } from '../../core/text';
import { DECIMAL_COMMA, NumberReader } from './numbers';

const NUMERIC_ELEMENT = /(<(Slope|Offset|Power|Saturation|(?:min|max)(?:In|Out)Value)(?:\s[^<>]*)?>)([^<]*)/g;
const ARRAY = /(<Array\s[^<>]*>)([^<]*)/g;
const PARAMETER_ELEMENT = /<\w*Params\s[^<>]*>/g;
const BARE_AMPERSAND =
  /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)/g;

/** In CLF a comma may also separate numbers, so it is a decimal point only if that gives the declared count. */
function mendArray(tag: string, body: string): string {
  const dimensions = /dim="([\d\s]+)"/.exec(tag)?.[1];
  if (dimensions === undefined || !body.includes(',')) return body;
  const words = body.trim().split(/\s+/);
  const sizes = dimensions.trim().split(/\s+/).map(Number);
  // Old matrices declare a third size, which is their channel count.
  const count = (sizes.length === 3 ? sizes.slice(0, 2) : sizes).reduce((product, size) => product * size, 1);
  return words.length === count && words.every((word) => !word.includes(',') || DECIMAL_COMMA.test(word))
    ? body.replaceAll(',', '.')
    : body;
}

/**
 * Returns warnings for a CDL that uses an EDL's element names. OpenColorIO ignores those elements, so other programs do
 * too.
 */
export function ignoredElements(path: string, text: string): string[] {
  return Object.entries({ ASC_SOP: 'SOPNode', ASC_SAT: 'SatNode' }).flatMap(([name, proper]) => {
    const first = text.search(new RegExp(String.raw`<${name}[\s>]`));
    if (first === -1) return [];
    return `${path}:${lineAt(text, first)}: ${name} is not an element of a CDL and is ignored; rename it ${proper} to apply it`;
  });
}

/** Repairs CDL, CLF or CTF text that is about to be written as UTF-8. Line numbers do not change. */
export function mendXml(path: string, text: string): string {
  const numbers = new NumberReader(path, text);
  const escaped = text
    .replace(/^(\s+)(<\?xml\s[^>]*\?>)/, (_, space: string, declaration: string) => declaration + space)
    .replace(/^(<\?xml\s[^>]*?encoding\s*=\s*["'])(?!utf-8["'])[^"']*/i, '$1UTF-8')
    .replace(BARE_AMPERSAND, (found) => (found === '&' ? '&amp;' : found));
  const lineOf = lineCounter(escaped);
  return escaped
    .replace(NUMERIC_ELEMENT, (whole, tag: string, name: string, body: string, offset: number) => {
      if (!/[,;\u2212]/.test(body) || !escaped.startsWith('</', offset + whole.length)) return whole;
      const count = /^(?:Slope|Offset|Power)$/.test(name) ? 3 : 1;
      return tag + numbers.read(body, lineOf(offset), count).join(' ') + body.replace(/[^\n]/g, '');
    })
    .replace(ARRAY, (_, tag: string, body: string) => tag + mendArray(tag, body))
    .replace(PARAMETER_ELEMENT, (tag) => tag.replace(/(=\s*["'][-+]?\d+),(?=\d+["'])/g, '$1.'));
}

/** XML cannot represent these: two noncharacters, and every control character except tab, line feed and return. */
const ILLEGAL_CODES = [...Array(32).keys(), 0xfffe, 0xffff].filter((code) => ![9, 10, 13].includes(code));

/**
 * Replaces those characters with spaces, in place, since OpenColorIO writes names and descriptions unchecked. Returns
 * true if it found any.
 */
export async function blankIllegalCharacters(xml: Uint8Array, { signal }: TaskOptions): Promise<boolean> {
  const pace = createPacer(signal);
  const bytes = Buffer.from(xml.buffer, xml.byteOffset, xml.length);
  let isChanged = false;
  for (const code of ILLEGAL_CODES) {
    const character = Buffer.from(String.fromCharCode(code));
    for (let at = bytes.indexOf(character); at !== -1; at = bytes.indexOf(character, at)) {
      bytes.fill(' ', at, at + character.length);
      isChanged = true;
    }
    await pace();
  }
  return isChanged;
}
