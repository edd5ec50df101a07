import { lineAt } from '../../core/text';
import { DECIMAL_COMMA, NumberReader } from './numbers';

const NUMERIC_ELEMENT =
  /(<(Slope|Offset|Power|Saturation|(?:min|max)(?:In|Out)Value)(?:\s[^<>]*)?>)([^<]*[,;\u2212][^<]*)(?=<\/)/g;
const ARRAY = /(<Array\s[^<>]*?dim="([\d\s]+)"[^<>]*>)([^<]*)/g;
const PARAMETER_ELEMENT = /<\w*Params\s[^<>]*>/g;
const BARE_AMPERSAND =
  /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)/g;

/** In CLF a comma may also separate numbers, so it is a decimal point only if that gives the declared count. */
function mendArray(dimensions: string, body: string): string {
  if (!body.includes(',')) return body;
  const words = body.trim().split(/\s+/);
  const sizes = dimensions.trim().split(/\s+/).map(Number);
  // Old matrices declare a third size, which is their channel count.
  const count = (sizes.length === 3 ? sizes.slice(0, 2) : sizes).reduce((product, size) => product * size, 1);
  return words.length === count && words.every((word) => !word.includes(',') || DECIMAL_COMMA.test(word))
    ? body.replaceAll(',', '.')
    : body;
}

/** Some tools write a CDL with the element names of an EDL. OpenColorIO passes over those, so other programs do too. */
export function ignoredElements(path: string, text: string): string[] {
  return Array.from(text.matchAll(/<ASC_(SOP|SAT)[\s>]/g), ({ index, 1: kind }) => {
    const proper = kind === 'SOP' ? 'SOPNode' : 'SatNode';
    return `${path}:${lineAt(text, index)}: ASC_${kind!} is no element of a CDL and is ignored; rename it ${proper} to apply it`;
  });
}

/** For CDL, CLF and CTF text that is about to be written as UTF-8. Lines keep their numbers. */
export function mendXml(path: string, text: string): string {
  const numbers = new NumberReader(path, text);
  return text
    .replace(/^(\s+)(<\?xml\s[^>]*\?>)/, (_, space: string, declaration: string) => declaration + space)
    .replace(/^(<\?xml\s[^>]*?encoding\s*=\s*["'])(?!utf-8["'])[^"']*/i, '$1UTF-8')
    .replace(BARE_AMPERSAND, (found) => (found === '&' ? '&amp;' : found))
    .replace(NUMERIC_ELEMENT, (_, tag: string, name: string, body: string, offset: number, whole: string) => {
      const count = /^(?:Slope|Offset|Power)$/.test(name) ? 3 : 1;
      return tag + numbers.read(body, lineAt(whole, offset), count).join(' ') + body.replace(/[^\n]/g, '');
    })
    .replace(ARRAY, (_, tag: string, dimensions: string, body: string) => tag + mendArray(dimensions, body))
    .replace(PARAMETER_ELEMENT, (tag) => tag.replace(/(=\s*["'][-+]?\d+),(?=\d+["'])/g, '$1.'));
}
