import type { GradePlan, PlannedFile, PlannedLayer, PlannedTags } from '../../grade';
import { printLine } from '../print';

function describeTags({ icc, cicp, srgbChunk, colorInteropID, video }: PlannedTags): string {
  const words = [];
  if (cicp) words.push(`cICP ${cicp.join(', ')}`);
  if (icc !== undefined) words.push(`ICC profile: ${icc}`);
  if (srgbChunk) words.push('sRGB chunk');
  if (colorInteropID !== undefined) words.push(`colorInteropID ${colorInteropID}`);
  if (video) words.push(`primaries ${video.primaries}, transfer ${video.transfer}`);
  return words.join('; ') || 'none';
}

const ACTIONS = { grade: 'every step', convert: 'the conversion only', copy: 'copied' };

function printLayers(layers: PlannedLayer[], mainSpace: string): void {
  const groups = new Map<string, string[]>();
  for (const { name, holdsData, colorSpace = mainSpace, action } of layers) {
    const kind = colorSpace === mainSpace ? 'colour layers' : `layers in ${colorSpace}`;
    const heading = `${holdsData ? 'data layers' : kind}, ${ACTIONS[action]}`;
    groups.set(heading, [...(groups.get(heading) ?? []), name]);
  }
  for (const [heading, names] of groups) printLine(`  ${heading}: ${names.join(', ')}`);
}

function printFile({
  input,
  output,
  colorSpace = '',
  reason = '',
  steps = [],
  outputColorSpace,
  tags = {},
  layers = [],
}: PlannedFile): void {
  printLine(input);
  printLine(`  colour space: ${colorSpace} (${reason})`);
  if (steps.length === 0) printLine('  steps: none');
  for (const [index, { description }] of steps.entries()) printLine(`  step ${index + 1}: ${description}`);
  printLayers(layers, colorSpace);
  if (output === undefined) return;
  printLine(`  output: ${output}${outputColorSpace === undefined ? '' : `, in ${outputColorSpace}`}`);
  printLine(`  tags: ${describeTags(tags)}`);
}

export function printPlan(plan: GradePlan): void {
  for (const file of plan.files) if (!file.error) printFile(file);
  if (plan.export) printLine(`export: ${plan.export.path}`);
}
