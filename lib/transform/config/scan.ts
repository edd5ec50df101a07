import { lineCounter } from '../../core/text';
import { mendDecimalCommas } from './commas';
import { type Edit, scanYaml, type Span, type YamlNode } from './yaml';

/** A transform of a kind that the linked OpenColorIO might not parse. */
export interface DoubtfulTransform {
  /** The transform's YAML tag, such as `BuiltinTransform`. */
  type: string;
  style: string;
  params: number[];
  isInverse: boolean;
  tag: Span;
  body: Span;
}

export interface ScannedConfig {
  doubtful: DoubtfulTransform[];
  /** The edits that turn decimal commas into points. Each has a warning. */
  commas: Edit[];
  warnings: string[];
}

const DOUBTFUL_TYPES = /^(?:Truelight|Builtin|FixedFunction|GradingHueCurve)Transform$/;

function fieldOf(node: YamlNode, key: string): string {
  return node.children.find((child) => child.key === key)?.scalar ?? '';
}

/** Finds everything that may have to be edited to adapt a config. */
export function scanConfig(text: string, label: string): ScannedConfig {
  const nodes = scanYaml(text, label);
  const doubtful = nodes.flatMap((node): DoubtfulTransform[] => {
    if (!node.tag || !DOUBTFUL_TYPES.test(node.tag.name)) return [];
    const { name: type, ...tag } = node.tag;
    const isInverse = fieldOf(node, 'direction').toLowerCase() === 'inverse';
    const params =
      node.children.find(({ key }) => key === 'params')?.children.map(({ scalar }) => Number(scalar)) ?? [];
    return [
      { type, style: fieldOf(node, 'style'), params, isInverse, tag, body: { start: node.start, end: node.end } },
    ];
  });
  const commas = mendDecimalCommas(text, nodes, label).sort((a, b) => a.start - b.start);
  const lineOf = lineCounter(text);
  const warnings = commas.map(
    (edit) => `line ${lineOf(edit.start)}: ${text.slice(edit.start, edit.end)} is read as ${edit.text}`,
  );
  return { doubtful, commas, warnings };
}
