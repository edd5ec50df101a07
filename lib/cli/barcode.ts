import { extname } from 'node:path';

import { type Command, InvalidArgumentError, Option } from 'commander';

import {
  type Barcode,
  createBarcode,
  type CreateBarcodeOptions,
  readBarcode,
  renderBarcode,
  type RenderBarcodeOptions,
} from '../barcode';
import { BARCODE_METRICS, BARCODE_REGIONS, BARCODE_TYPES } from '../barcode/barcode';
import { writeBarcodeSparing } from '../barcode/file';
import { BARCODE_LAYOUTS } from '../barcode/render';
import { checkOutputPath } from '../core/files';
import type { Rect } from '../core/mask';
import { outputFormat, writeImageSparing } from '../io/write';
import { printJson, printLine } from './print';
import { withProgress } from './progress';
import { addExamples, integerFlag, numberFlag, repeatedFlag, type Session, UsageError } from './session';
import { addResultFlags, addSelectionFlags } from './video/flags';

interface BarcodeFlags
  extends CreateBarcodeOptions, Pick<RenderBarcodeOptions, 'layout' | 'framesPerColumn' | 'width' | 'height'> {
  output: string[];
  meta?: string[];
  force?: boolean;
  json?: boolean;
}

// prettier-ignore
const MEASURE_FLAGS = ['type', 'region', 'metric', 'linear', 'letterbox', 'scale', 'seed', 'skip', 'every', 'limit', 'thumbnails'] as const;
const STRIPES_SIZE = { width: 1600, height: 400 };
const SIDE_BOUNDS = { min: 1, max: 16384 };

export function isBarcodeFile(path: string): boolean {
  return extname(path).toLowerCase() === '.json';
}

/** A saved barcode, or that of a video. */
export function barcodeOf(path: string, options: CreateBarcodeOptions): Promise<Barcode> {
  return isBarcodeFile(path) ? readBarcode(path, options) : createBarcode(path, options);
}

function rectFlag(text: string): Rect {
  if (!/^\d+,\d+,[1-9]\d*,[1-9]\d*$/.test(text))
    throw new InvalidArgumentError('It must be x,y,width,height in pixels.');
  const [x, y, width, height] = text.split(',').map(Number) as [number, number, number, number];
  return { x, y, width, height };
}

/** The flags that say how a video becomes a barcode. */
export function addMeasureFlags(command: Command): Command {
  command
    .addOption(new Option('--type <type>', 'of sample (default: color)').choices(BARCODE_TYPES))
    .addOption(new Option('--region <region>', 'of each frame (default: whole-frame)').choices(BARCODE_REGIONS))
    .addOption(new Option('--metric <metric>', 'of that region (default: mean)').choices(BARCODE_METRICS))
    .option('--linear', 'take the mean in linear light')
    .option('--letterbox <x,y,width,height>', 'the picture within its bars (default: found)', rectFlag)
    .option('--no-letterbox', 'measure the bars too')
    .option('--scale <share>', 'rescale frames to this share of their area first', numberFlag({ min: 1e-6, max: 16 }))
    .option('--seed <n>', 'of clustering and GrabCut (default: 0)', integerFlag({ min: 0, max: 2 ** 32 - 1 }))
    .option('--frames-per-column <n>', 'of the folded picture (default: 160)', integerFlag({ min: 1 }));
  return addSelectionFlags(command);
}

/** Where there is no video to measure, these flags would change nothing. */
export function refuseMeasureFlags(flags: CreateBarcodeOptions, inputs: string): void {
  const given = MEASURE_FLAGS.find((name) => flags[name] !== undefined);
  if (given === undefined) return;
  throw new UsageError(`--${flags[given] === false ? 'no-' : ''}${given} is for measuring a video, not for ${inputs}`);
}

function parseNotes(notes: string[] = []): Record<string, string> {
  return Object.fromEntries(
    notes.map((note) => {
      const [, key, text] = /^([^=]+)=(.*)$/s.exec(note) ?? [];
      if (key === undefined) throw new UsageError(`--meta takes KEY=text, got "${note}"`);
      return [key, text!];
    }),
  );
}

async function run(path: string, flags: BarcodeFlags, session: Session): Promise<void> {
  if (isBarcodeFile(path)) refuseMeasureFlags(flags, 'a saved barcode');
  const notes = parseNotes(flags.meta);
  const outputs = [...new Set(flags.output)];
  for (const output of outputs) {
    if (!isBarcodeFile(output)) outputFormat(output);
    await checkOutputPath(output, { force: flags.force, inputs: [path] });
  }
  const options = { ...flags, ...session };
  const barcode = await withProgress('Measuring', (onProgress) => barcodeOf(path, { ...options, onProgress }));
  barcode.metadata = { ...barcode.metadata, ...notes };

  const drawing = { ...(flags.layout === 'stripes' && STRIPES_SIZE), ...options };
  for (const output of outputs) {
    if (isBarcodeFile(output)) await writeBarcodeSparing([path], output, barcode, options);
    else await writeImageSparing([path], output, await renderBarcode(barcode, drawing), options);
  }
  const { samples, letterbox, thumbnails } = barcode;
  if (flags.json) {
    printJson({ outputs, ...barcode, samples: samples.width, thumbnails: thumbnails?.images.length });
    return;
  }
  const { x, y, width, height } = letterbox;
  printLine(`${outputs.join(', ')}: ${samples.width} samples, from ${width}×${height} at ${x},${y}`);
}

export function addBarcode(program: Command, session: Session): void {
  const command = program
    .command('barcode')
    .description('Turn a film into a strip of its colours')
    .argument('<video>', 'or a barcode saved as .json, to draw it again')
    .requiredOption('-o, --output <file>', "a picture, or .json in KALMUS's format; may be repeated", repeatedFlag);
  addMeasureFlags(command)
    .addOption(new Option('--layout <layout>', 'of the picture').choices(BARCODE_LAYOUTS).default('stripes'))
    .option('--width <pixels>', 'of the picture (default: 1600 for stripes)', integerFlag(SIDE_BOUNDS))
    .option('--height <pixels>', 'of the picture (default: 400 for stripes)', integerFlag(SIDE_BOUNDS))
    .option('--thumbnails <seconds>', 'keep a small frame this often in the JSON', numberFlag({ above: 0 }))
    .option('--meta <KEY=text>', 'add a note to the JSON; may be repeated', repeatedFlag);
  addResultFlags(command).action((path: string, flags: BarcodeFlags) => run(path, flags, session));
  addExamples(command, [
    'tristim barcode film.mkv -o film.png -o film.json',
    'tristim barcode film.mkv --region foreground --metric median --every 24 --scale 0.1 -o cast.png',
    'tristim barcode film.json --layout folded -o folded.png',
  ]);
}
