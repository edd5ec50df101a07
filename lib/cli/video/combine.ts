import { type Command, Option } from 'commander';

import { gridVideos } from '../../tools';
import { combineVideos, type CombineVideosOptions } from '../../video';
import { withProgress } from '../progress';
import { addExamples, choicesOf, integerFlag, type Session, UsageError } from '../session';
import { addOutputFlags, multipleFlag, type OutputFlags, printWritten } from './flags';

type CombineFlags = OutputFlags & Pick<CombineVideosOptions, 'mode' | 'color' | 'multiple'>;
type GridFlags = CombineFlags & { pattern: string; columns?: number; rows?: number };

const MODES = choicesOf<CombineVideosOptions['mode']>({ shortest: true, static: true, pad: true });

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Parses the inputs, which are either one JSON list of rows or the videos of a single row. */
function rowsOf(inputs: string[]): string[][] {
  if (inputs.length > 1 || !/^\s*\[\s*\[/.test(inputs[0]!)) return [inputs];
  // Python's single quotes are accepted too.
  const json = inputs[0]!.replace(/"(?:[^"\\]|\\.)*"|'([^']*)'/g, (text, quoted?: string) =>
    quoted === undefined ? text : JSON.stringify(quoted),
  );
  const rows = parseJson(json);
  const isRow = (row: unknown): row is string[] => Array.isArray(row) && row.every((path) => typeof path === 'string');
  if (Array.isArray(rows) && rows.every(isRow)) return rows;
  throw new UsageError(`rows of videos are written like [["a.mp4","b.mp4"],["c.mp4"]], got ${inputs[0]!}`);
}

async function combine(inputs: string[], flags: CombineFlags, session: Session): Promise<void> {
  const rows = rowsOf(inputs);
  printWritten(
    flags,
    await withProgress('Combining', (onProgress) =>
      combineVideos(rows, flags.output, { ...flags, ...session, onProgress }),
    ),
  );
}

async function grid(inputs: string[], flags: GridFlags, session: Session): Promise<void> {
  printWritten(
    flags,
    await withProgress('Combining', (onProgress) =>
      gridVideos(inputs, flags.output, { ...flags, ...session, onProgress }),
    ),
  );
}

function addCombineFlags(command: Command): Command {
  const mode =
    'if lengths differ: shortest stops at the first end, static holds the last frame, and pad shows --color (default: shortest)';
  command
    .addOption(new Option('--mode <mode>', mode).choices(MODES))
    .option('--color <colour>', 'the colour for --mode pad, given by name or as #rrggbb (default: white)')
    .option('--multiple <n>', 'round the width and height to a multiple of this (default: 2)', multipleFlag);
  return addOutputFlags(command, 'combined.mp4');
}

export function addCombine(video: Command, session: Session): void {
  const command = video
    .command('combine')
    .description('Place videos side by side, in one row or several')
    .argument('<videos...>', 'the videos of one row, or a JSON list of rows');
  addCombineFlags(command).action((inputs: string[], flags: CombineFlags) => combine(inputs, flags, session));
  addExamples(command, [
    'tristim video combine before.mp4 after.mp4 -o review.mp4',
    `tristim video combine '[["a.mp4","b.mp4"],["c.mp4"]]' --mode pad -o review.mp4`,
  ]);
}

export function addGrid(video: Command, session: Session): void {
  const command = video
    .command('grid')
    .description('Arrange videos in a full grid, by default as square as possible')
    .argument('<inputs...>', 'videos, or a folder of them, taken in natural order')
    .option('--pattern <glob>', 'which files of a folder to read', '*.mp4')
    .option('--width, --columns <n>', 'the number of columns', integerFlag({ min: 1 }))
    .option('--height, --rows <n>', 'the number of rows', integerFlag({ min: 1 }));
  addCombineFlags(command).action((inputs: string[], flags: GridFlags) => grid(inputs, flags, session));
  addExamples(command, ['tristim video grid takes --columns 3 -o takes.mp4']);
}
