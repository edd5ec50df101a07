import type { Command } from 'commander';

import { type Analysis, analyzeImage, type AnalyzeOptions } from '../tools';
import { countOf, describeImage, keyColors, ratioText } from '../words';
import { printJson, printLine, printTable } from './print';
import { addExamples, type Session } from './session';
import { addPaletteFlags, swatchLines } from './swatches';

type Flags = AnalyzeOptions & { html?: string; json?: boolean };

function printSummary(path: string, analysis: Analysis): void {
  const { pairs, palette, regions, edges } = analysis;
  printLine(`${path}: ${describeImage(analysis)}\n`);
  printTable(keyColors(analysis).map(({ name, hex, place }) => [name, hex, place]));
  process.stdout.write(`\n${swatchLines(palette)}\n`);
  const best = pairs[0];
  if (best) printLine(`Strongest pair: ${best.light} on ${best.dark}, ${ratioText(best.ratio)} (${best.level})`);
  printLine(`${countOf(regions.length, 'region')}, ${countOf(edges.length, 'border')}`);
}

async function analyze(path: string, flags: Flags, session: Session): Promise<void> {
  const analysis = await analyzeImage(path, { ...flags, ...session });
  if (flags.json) {
    printJson(analysis);
    return;
  }
  printSummary(path, analysis);
  if (flags.html !== undefined) printLine(`Report: ${flags.html}`);
}

export function addAnalyze(program: Command, session: Session): void {
  const command = program
    .command('analyze')
    .description("Measure an image's colours, contrast and regions")
    .argument('<image>', 'the image to measure')
    .option('--html <file>', 'also write a report, as one self-contained HTML page');
  addPaletteFlags(command)
    .option('--force', 'replace an existing file')
    .option('--json', 'print every measurement as JSON')
    .action((path: string, flags: Flags) => analyze(path, flags, session));
  addExamples(command, ['tristim analyze photo.jpg --html report.html', 'tristim analyze photo.jpg --json']);
}
