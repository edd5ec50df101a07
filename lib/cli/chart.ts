import type { Command } from 'commander';

import { type ChartReport, measureChart, type MeasureChartOptions } from '../tools';
import { chartOption, cornersOption } from './card-flags';
import { printJson, printLine, printTable } from './print';
import { addExamples, type Session } from './session';

interface Flags extends MeasureChartOptions {
  json?: boolean;
}

function errorText(error: number | undefined): string {
  return error === undefined || Number.isNaN(error) ? '' : error.toFixed(1).padStart(5);
}

function printReport({ type, corners, pixelsPerCm, patches, before, after, leaveOneOut }: ChartReport): void {
  printLine(`${type}, with corners "${corners.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(' ')}"`);
  if (pixelsPerCm !== undefined) printLine(`${pixelsPerCm.toFixed(1)} pixels per centimetre`);
  printLine();
  printTable([
    ['Patch', 'Centre', ...(after ? ['ΔE before', 'ΔE after'] : [])],
    ...patches.map((patch) => [
      patch.name,
      `${Math.round(patch.x)},${Math.round(patch.y)}`,
      ...(after ? [errorText(patch.before), errorText(patch.after)] : []),
      patch.spoiled ?? '',
    ]),
  ]);
  if (!before || !after || !leaveOneOut) return;
  printLine();
  const rows = Object.entries({ 'Before correction': before, 'After correction': after, 'Leave-one-out': leaveOneOut });
  printTable([
    ['CIEDE2000', ' Mean', '  Max'],
    ...rows.map(([title, { mean, max }]) => [title, errorText(mean), errorText(max)]),
  ]);
}

export function addChart(program: Command, session: Session): void {
  const command = program
    .command('chart')
    .summary("Find a colour card, and list each patch's error")
    .description(
      "Find the largest colour card in a picture, and list each patch's error (CIEDE2000) before and after correction. " +
        'To correct the picture, use grade --chart.',
    )
    .argument('<image>', 'a photograph that shows a colour card')
    .addOption(chartOption('the values to compare with, by default the published values of the detected card'))
    .addOption(cornersOption())
    .option('-o, --output <file>', "also write an image that marks the card and each patch's error after correction")
    .option('--force', 'replace an existing file')
    .option('--json', 'print the result as JSON')
    .action(async (path: string, flags: Flags) => {
      const report = await measureChart(path, { ...flags, ...session });
      (flags.json ? printJson : printReport)(report);
    });
  addExamples(command, [
    'tristim chart shots/a.png -o overlay.png',
    'tristim chart shots/a.png --chart colorchecker24-before-2014 --json',
  ]);
}
