import { type Command, InvalidArgumentError, Option } from 'commander';

import { paletteToCss, type Swatch, type Theme } from '../analysis';
import { extractTheme, measurePalette, type MeasurePaletteOptions } from '../tools';
import { printJson } from './print';
import { addExamples, type Session } from './session';
import { addPaletteFlags, swatchLines, themeLines } from './swatches';

interface Flags extends MeasurePaletteOptions {
  theme?: boolean;
  css?: boolean;
  prefix: string;
  json?: boolean;
}

function linesOf(colors: Swatch[] | Theme): string {
  return Array.isArray(colors) ? swatchLines(colors) : themeLines(colors);
}

async function palette(path: string, flags: Flags, session: Session): Promise<void> {
  const colors = await (flags.theme ? extractTheme : measurePalette)(path, { ...flags, ...session });
  if (linesOf(colors) === '') session.onWarning(`${path} is fully transparent`);
  if (flags.json) printJson(colors);
  else process.stdout.write(flags.css ? paletteToCss(colors, flags) : linesOf(colors));
}

function cssName(text: string): string {
  if (!/^[\w-]+$/.test(text)) throw new InvalidArgumentError('It must be letters, digits, hyphens and underscores.');
  return text;
}

export function addPalette(program: Command, session: Session): void {
  const command = program
    .command('palette')
    .description("List an image's main colours")
    .argument('<image>', 'the image to take colours from');
  addPaletteFlags(command)
    .addOption(
      new Option('--theme', 'pick a main colour, an accent and six named swatches').conflicts(['colors', 'space']),
    )
    .addOption(new Option('--css', 'print CSS variables, with a readable text colour for each').conflicts('json'))
    .addOption(
      new Option('--prefix <name>', "the prefix of the CSS variables' names")
        .argParser(cssName)
        .default('color')
        .implies({ css: true })
        .conflicts('json'),
    )
    .option('--json', 'print the swatches as JSON')
    .option('-o, --output <file>', 'also write the swatches to an image, as a strip')
    .option('--force', 'replace an existing file')
    .action((path: string, flags: Flags) => palette(path, flags, session));
  addExamples(command, [
    'tristim palette photo.jpg',
    'tristim palette cover.png -n 5 --css > theme.css',
    'tristim palette photo.jpg --theme --css',
    'tristim palette photo.jpg --space oklab -o strip.png',
  ]);
}
