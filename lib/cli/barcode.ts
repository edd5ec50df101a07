import { resolve } from 'node:path';

import { type Command, Option } from 'commander';

import { exportBarcode, type ExportBarcodeOptions } from '../tools';
import { addMeasureFlags } from './barcode-flags';
import { printJson, printLine } from './print';
import { withProgress } from './progress';
import { addExamples, choicesOf, integerFlag, numberFlag, repeatedFlag, type Session, UsageError } from './session';
import { addResultFlags } from './video/flags';
import { countOf } from './words';

interface BarcodeFlags extends Omit<ExportBarcodeOptions, 'meta'> {
  output: string[];
  meta?: string[];
  json?: boolean;
}

const LAYOUTS = choicesOf<ExportBarcodeOptions['layout']>({ folded: true, stripes: true });
const SIDE_BOUNDS = { min: 1, max: 16384 };

function parseNotes(notes: string[]): Record<string, string> {
  return Object.fromEntries(
    notes.map((note) => {
      const [, key, text] = /^([^=]+)=(.*)$/s.exec(note) ?? [];
      if (key === undefined) throw new UsageError(`--meta takes KEY=text, got "${note}"`);
      return [key, text!];
    }),
  );
}

async function run(path: string, flags: BarcodeFlags, session: Session): Promise<void> {
  const meta = flags.meta && parseNotes(flags.meta);
  const barcode = await withProgress('Measuring', (onProgress) =>
    exportBarcode(path, flags.output, { ...flags, ...session, meta, onProgress }),
  );
  const outputs = [...new Map(flags.output.map((output) => [resolve(output), output])).values()];
  const { samples, letterbox, thumbnails } = barcode;
  if (flags.json) {
    printJson({ outputs, ...barcode, samples: samples.width, thumbnails: thumbnails?.images.length });
    return;
  }
  const { x, y, width, height } = letterbox;
  printLine(`${outputs.join(', ')}: ${countOf(samples.width, 'sample')}, from ${width}×${height} at ${x},${y}`);
}

export function addBarcode(program: Command, session: Session): void {
  const command: Command = program
    .command('barcode')
    .description('Make a movie barcode: a strip that shows the colour of each frame')
    .argument('<video>', 'a video, a sequence such as shot.####.exr, or a barcode saved as .json')
    .requiredOption(
      '-o, --output <file>',
      "an image to write, or a .json file in KALMUS's format; may be repeated",
      repeatedFlag,
    );
  addResultFlags(command);
  addMeasureFlags(command.optionsGroup('Measuring:'))
    .optionsGroup('Image output:')
    .addOption(
      new Option('--layout <layout>', 'draw a stripe for each frame, or fold the frames into columns')
        .choices(LAYOUTS)
        .default('stripes'),
    )
    .option(
      '--frames-per-column <n>',
      'frames in each column of the folded layout (default: 160)',
      integerFlag({ min: 1 }),
    )
    .option('--width <pixels>', "the image's width (default: 1600 for stripes)", integerFlag(SIDE_BOUNDS))
    .option('--height <pixels>', "the image's height (default: 400 for stripes)", integerFlag(SIDE_BOUNDS))
    .optionsGroup('JSON output:')
    .option('--thumbnails <seconds>', 'store a thumbnail at this interval', numberFlag({ above: 0 }))
    .option('--meta <KEY=text>', 'store a note in the file; may be repeated', repeatedFlag)
    .action((path: string, flags: BarcodeFlags) => {
      const layout = command.getOptionValueSource('layout') === 'default' ? undefined : flags.layout;
      return run(path, { ...flags, layout }, session);
    });
  addExamples(command, [
    'tristim barcode film.mkv -o film.png -o film.json',
    'tristim barcode film.mkv --region foreground --metric median --every 24 --scale 0.1 -o cast.png',
    'tristim barcode film.json --layout folded -o folded.png',
  ]);
}
