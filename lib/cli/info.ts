import type { Command } from 'commander';

import type { LayerKinds } from '../io';
import { describeFiles, type DescribedLayer, type DescribedPart, type ExrWindow, type FileDescription } from '../tools';
import { addLayerKindFlags } from './layer-flags';
import { printError, printJson, printLine, printTable } from './print';
import { parseContext } from './recipe-flags';
import { addExamples, repeatedFlag, type Session } from './session';
import { countOf } from './words';

interface InfoFlags extends LayerKinds {
  config?: string;
  context?: string[];
  json?: boolean;
}

function brief(value: number): string {
  return String(Number(value.toFixed(3)));
}

function formatWindow({ x, y, width, height }: ExrWindow): string {
  return `${width}×${height} at ${x}, ${y}`;
}

function formatRun({ first, last }: { first: number; last: number }): string {
  return first === last ? String(first) : `${first}-${last}`;
}

function formatStorage({ compression, tiles, isDeep }: DescribedPart): string {
  const words = [compression];
  if (tiles) words.push(`${tiles.width}×${tiles.height} tiles`);
  if (tiles && tiles.levels !== 'one') words.push(tiles.levels);
  if (isDeep) words.push('deep');
  return words.join(', ');
}

function layerRow({ name, channels, colorSpace }: DescribedLayer): string[] {
  const suffixes = channels.map((channel) => channel.name.slice(channel.name.lastIndexOf('.') + 1));
  const types = [...new Set(channels.map(({ type }) => type))];
  return [name || '(no name)', suffixes.join(' '), types.join(' and '), colorSpace ? `colour, ${colorSpace}` : 'data'];
}

function printFile(file: FileDescription): void {
  const { range, channels, pixelAspect, fps, duration, parts = [], layers = [] } = file;
  const only = parts.length === 1 ? parts[0] : undefined;
  const rows = {
    format: `${file.format} ${file.kind}`,
    size: `${file.width}×${file.height}`,
    depth: `${file.bits}-bit${file.isFloat ? ' float' : ''}${channels ? `, ${countOf(channels, 'channel')}` : ''}`,
    'colour space': `${file.colorSpace} (${file.reason})`,
    frames: file.frames?.toString(),
    range: range && formatRun(range),
    missing: range && (range.missing.map(formatRun).join(', ') || 'none'),
    duration: duration === undefined ? undefined : `${brief(duration)} s`,
    fps: fps === undefined ? undefined : brief(fps),
    timecode: file.timecode,
    'pixel aspect': pixelAspect === undefined ? undefined : brief(pixelAspect),
    compression: only ? formatStorage(only) : file.compression,
    'pixel format': file.pixelFormat,
    'data window': only && formatWindow(only.dataWindow),
    'display window': parts[0] && formatWindow(parts[0].displayWindow),
  };
  printLine(file.path);
  printTable(
    Object.entries(rows).flatMap(([name, value]) => (value === undefined ? [] : [[name, value]])),
    '  ',
  );
  if (parts.length > 1) {
    printLine('  parts');
    printTable(
      parts.map((part) => [part.name, formatWindow(part.dataWindow), formatStorage(part)]),
      '    ',
    );
  }
  if (layers.length === 0) return;
  printLine('  layers');
  printTable(layers.map(layerRow), '    ');
}

async function info(paths: string[], { json, context, ...flags }: InfoFlags, session: Session): Promise<void> {
  const files = await describeFiles(paths, { ...flags, ...session, context: parseContext(context) });
  if (json) printJson(files);
  for (const file of files) {
    if (file.error) {
      printError(file.error);
      session.failed = true;
    } else if (!json) {
      printFile(file);
    }
  }
}

export function addInfo(program: Command, session: Session): void {
  const command = program
    .command('info')
    .summary('Describe pictures, sequences and videos')
    .description("Print each input's size, depth, layers and windows, and its colour space with the reason for it.")
    .argument('<inputs...>', 'pictures, videos, folders of them, patterns, or sequences such as "shot.####.exr"')
    .option('--config <file>', 'an OpenColorIO config (default: $OCIO, or else the embedded one)')
    .option('--context <NAME=value>', 'set a context variable; may be repeated', repeatedFlag);
  addLayerKindFlags(command)
    .option('--json', 'print the result as JSON')
    .action((paths: string[], flags: InfoFlags) => info(paths, flags, session));
  addExamples(command, ['tristim info render.exr clip.mp4', 'tristim info shots/ --json']);
}
