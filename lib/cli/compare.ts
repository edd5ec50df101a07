import type { Command } from 'commander';

import {
  type Barcode,
  type BarcodeScores,
  compareBarcodes,
  type CompareBarcodesOptions,
  type CreateBarcodeOptions,
} from '../barcode';
import { crossCorrelation, localCrossCorrelation, nrmseSimilarity, ssimSimilarity } from '../compare';
import { convertImage } from '../core/convert';
import { hasAlpha, type Image, isGray } from '../core/image';
import { stage, type TaskOptions } from '../core/task';
import { readImage } from '../io';
import { formatFromExtension } from '../io/formats';
import { addMeasureFlags, barcodeOf, isBarcodeFile, refuseMeasureFlags } from './barcode';
import { printJson, printTable } from './print';
import { withProgress } from './progress';
import { addExamples, integerFlag, type Session, UsageError } from './session';

type CompareFlags = CreateBarcodeOptions & CompareBarcodesOptions & { windowSize?: number; json?: boolean };

const LABELS: Record<keyof BarcodeScores, string> = {
  nrmse: 'NRMSE similarity',
  ssim: 'SSIM similarity',
  crossCorrelation: 'Cross-correlation',
  localCrossCorrelation: 'Local cross-correlation',
  alignGlobal: 'Needleman-Wunsch',
  alignLocal: 'Smith-Waterman',
};

async function compareImages(
  paths: string[],
  { windowSize }: CompareFlags,
  session: Session,
): Promise<Partial<BarcodeScores>> {
  let [a, b] = [await readImage(paths[0]!, session), await readImage(paths[1]!, session)];
  if (isGray(a) !== isGray(b)) [a, b] = [await withColor(a, session), await withColor(b, session)];
  return {
    nrmse: await nrmseSimilarity(a, b, session),
    ssim: await ssimSimilarity(a, b, { ...session, windowSize }),
    crossCorrelation: await crossCorrelation(a, b, session),
    localCrossCorrelation: await localCrossCorrelation(a, b, session),
  };
}

function withColor(image: Image, { signal }: Session): Promise<Image> {
  return convertImage(image, { signal, channels: hasAlpha(image) ? 4 : 3 });
}

/** A video that is compared with a saved barcode is measured as that was, unless the flags say otherwise. */
async function compareFilms(paths: string[], flags: CompareFlags & TaskOptions): Promise<BarcodeScores> {
  const savedPath = paths.find(isBarcodeFile);
  const saved = savedPath === undefined ? undefined : await barcodeOf(savedPath, flags);
  const method = saved && {
    type: saved.type,
    region: saved.region,
    metric: saved.metric,
    linear: saved.linear && !flags.metric,
  };
  const barcodes: Barcode[] = [];
  for (const [i, path] of paths.entries()) {
    const options = { ...method, ...flags, ...stage(flags, 0.49 * i, 0.49 * (i + 1)) };
    barcodes.push(path === savedPath ? saved! : await barcodeOf(path, options));
  }
  return compareBarcodes(barcodes[0]!, barcodes[1]!, { ...flags, ...stage(flags, 0.98, 1) });
}

async function compare(paths: string[], flags: CompareFlags, session: Session): Promise<void> {
  const images = paths.filter((path) => formatFromExtension(path) !== undefined).length;
  if (images === 1)
    throw new UsageError('compare two images, or two of videos and saved barcodes, but not one of each');
  if (images === 0 && flags.windowSize !== undefined) throw new UsageError('--window-size is for images');
  if (images === 2) refuseMeasureFlags(flags, 'images');
  if (paths.every(isBarcodeFile)) refuseMeasureFlags(flags, 'saved barcodes');
  const scores =
    images === 2
      ? await compareImages(paths, flags, session)
      : await withProgress('Comparing', (onProgress) => compareFilms(paths, { ...flags, ...session, onProgress }));
  if (flags.json) printJson(scores);
  else
    printTable(
      Object.entries(scores).map(([name, score]) => [
        LABELS[name as keyof BarcodeScores],
        score.toFixed(4).padStart(7),
      ]),
    );
}

export function addCompare(program: Command, session: Session): void {
  const command = program
    .command('compare')
    .summary('Score how alike two images or two films are')
    .description(
      'Score how alike two images are, or two films by their barcodes. Every score is 1 for identical inputs.',
    )
    .argument('<a>', 'an image, a video, or a barcode saved as .json')
    .argument('<b>')
    .option('--window-size <pixels>', "of SSIM's window, for images; odd (default: 7)", integerFlag({ min: 3 }));
  addMeasureFlags(command)
    .option('--json', 'print the result as JSON')
    .action((a: string, b: string, flags: CompareFlags) => compare([a, b], flags, session));
  addExamples(command, [
    'tristim compare original.png compressed.jpg',
    'tristim compare theatrical.mkv extended.json --json',
  ]);
}
