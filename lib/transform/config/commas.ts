import { createError } from '../../core/errors';
import { lineAt } from '../../core/text';
import { DECIMAL_COMMA, isNumber } from '../files/numbers';
import type { Edit, YamlNode } from './yaml';

/** How many numbers each list of a config may hold. */
const LIST_LENGTHS: Readonly<Record<string, readonly number[]>> = {
  allocationvars: [2, 3],
  vars: [2, 3],
  luma: [3],
  matrix: [16],
  slope: [3],
  power: [3],
  value: [4],
  gamma: [4],
  rgb: [3],
  log_side_slope: [3],
  log_side_offset: [3],
  lin_side_slope: [3],
  lin_side_offset: [3],
  lin_side_break: [3],
  linear_slope: [3],
};

function allowedLengths(key: string, parent: YamlNode): readonly number[] {
  if (key === 'offset') return parent.tag?.name === 'CDLTransform' ? [3] : [4];
  return Object.hasOwn(LIST_LENGTHS, key) ? LIST_LENGTHS[key]! : [];
}

function mendList(text: string, list: YamlNode, lengths: readonly number[], label: string): Edit[] {
  const source = text.slice(list.start, text.indexOf(']', list.start) + 1);
  const groups = source
    .slice(1, -1)
    .trim()
    .split(/\s*,\s+/);
  // These lists may have any length, so a mixture of spaced and unspaced commas always has two readings.
  if (/^(control_points|slopes|params)$/.test(list.key ?? '') && groups.some(isNumber))
    lengths = [groups.length, list.children.length];
  const readsAsDecimals =
    groups.some((group) => DECIMAL_COMMA.test(group)) &&
    groups.every((group) => isNumber(group) || DECIMAL_COMMA.test(group));
  if (!readsAsDecimals || !lengths.includes(groups.length)) return [];
  if (lengths.includes(list.children.length)) {
    const readings = `${list.children.length} numbers, or ${groups.length} with a decimal comma`;
    throw createError(
      'ERR_CONFIG',
      `${label}:${lineAt(text, list.start)}: ${source} could be ${readings}; use decimal points, and a space after each comma`,
    );
  }
  return [{ start: list.start, end: list.start + source.length, text: source.replace(/(?<=\d),(?=\d)/g, '.') }];
}

/**
 * Finds the commas that can only be decimal points, and returns edits that replace them. YAML would read `sat: 1,25` as
 * 1 and a stray key.
 */
export function mendDecimalCommas(text: string, nodes: readonly YamlNode[], label: string): Edit[] {
  return nodes.flatMap((parent) =>
    parent.children.flatMap((node): Edit[] => {
      if (node.key === undefined) return [];
      if (text[node.start] === '[') {
        return mendList(text, node, allowedLengths(node.key, parent), label);
      }
      // Outside transforms, and for these keys within them, such a value is text.
      const isNumeric =
        (parent.tag?.name.endsWith('Transform') ?? parent.inFlow) &&
        !/^(name|src|dst|cccid|looks|description)$/.test(node.key);
      const number = isNumeric
        ? /^[-+]?\d+,\d+(?:[eE][-+]?\d+)?(?=[ \t]*(?:[,}#\n]|$))/.exec(text.slice(node.start, node.start + 64))?.[0]
        : undefined;
      return number === undefined
        ? []
        : [{ start: node.start, end: node.start + number.length, text: number.replace(',', '.') }];
    }),
  );
}
