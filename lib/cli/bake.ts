import type { Command } from 'commander';

import { bakeFile, type BakeFileOptions } from '../grade';
import { addLutFlags, describeLut } from './lut-flags';
import { printJson, printLine } from './print';
import { addRecipeFlags, parseContext } from './recipe-flags';
import { addExamples, type Session } from './session';

interface BakeFlags extends Omit<BakeFileOptions, 'context'> {
  context?: string[];
  output: string;
  json?: boolean;
}

async function bake(flags: BakeFlags, session: Session): Promise<void> {
  const written = await bakeFile(flags.output, { ...flags, ...session, context: parseContext(flags.context) });
  if (flags.json) printJson(written);
  else printLine(describeLut(written));
}

export function addBake(program: Command, session: Session): void {
  const command = program
    .command('bake')
    .description('Write a transform as a LUT, CLF, CTF, CDL or JSON file, and measure its error')
    .requiredOption('-o, --output <file>', 'the file to write; its extension chooses the format');
  addLutFlags(addRecipeFlags(command))
    .option('--force', 'replace an existing file')
    .option('--json', 'print the result as JSON')
    .action((flags: BakeFlags) => bake(flags, session));
  addExamples(command, [
    'tristim bake --from ACEScct --view "ACES 1.0 SDR" --size 65 -o view.cube',
    'tristim bake --from ACEScg --view "ACES 1.0 SDR" --shaper ACEScct -o linear.cube',
    'tristim bake --cdl shot.cc --lut show.cube -o look.clf',
  ]);
}
