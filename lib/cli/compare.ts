import { type Command, InvalidArgumentError } from 'commander';

import type { BarcodeScores } from '../barcode';
import { compareFiles, type CompareFilesOptions } from '../tools';
import { addMeasureFlags } from './barcode-flags';
import { printJson, printTable } from './print';
import { withProgress } from './progress';
import { addExamples, integerFlag, type Session } from './session';

type Flags = CompareFilesOptions & { json?: boolean };

const LABELS: Record<keyof BarcodeScores, string> = {
  nrmseSimilarity: 'NRMSE similarity',
  ssimSimilarity: 'SSIM similarity',
  crossCorrelation: 'Cross-correlation',
  localCrossCorrelation: 'Local cross-correlation',
  alignGlobal: 'Needleman-Wunsch',
  alignLocal: 'Smith-Waterman',
};

async function compare(a: string, b: string, flags: Flags, session: Session): Promise<void> {
  const scores = await withProgress('Comparing', (onProgress) =>
    compareFiles(a, b, { ...flags, ...session, onProgress }),
  );
  const row = ([name, value]: [string, number]): string[] => [
    LABELS[name as keyof BarcodeScores],
    value.toFixed(4).padStart(7),
  ];
  if (flags.json) printJson(scores);
  else printTable(Object.entries(scores).map(row));
}

function windowSizeFlag(text: string): number {
  const size = integerFlag({ min: 3, max: 1023 })(text);
  if (size % 2 === 0) throw new InvalidArgumentError('It must be odd.');
  return size;
}

export function addCompare(program: Command, session: Session): void {
  const command = program
    .command('compare')
    .summary('Score how alike two images or two films are')
    .description(
      'Score how alike two images are, or two films by their barcodes. Every score is 1 for identical inputs.',
    )
    .argument('<a>', 'an image, a video, or a barcode saved as .json')
    .argument('<b>', 'an image of the same size, or another video or barcode')
    .option('--json', 'print the result as JSON')
    .optionsGroup('Images:')
    .option('--window-size <pixels>', 'the side of the SSIM window; must be odd (default: 7)', windowSizeFlag)
    .optionsGroup('Films:');
  addMeasureFlags(command)
    .option(
      '--frames-per-column <n>',
      'frames in each column of the folded barcodes that are compared (default: 160)',
      integerFlag({ min: 1 }),
    )
    .action((a: string, b: string, flags: Flags) => compare(a, b, flags, session));
  addExamples(command, [
    'tristim compare original.png compressed.jpg',
    'tristim compare theatrical.mkv extended.json --json',
  ]);
}
