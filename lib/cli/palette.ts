import { type Command, InvalidArgumentError, Option } from 'commander';

import { extractPalette, MOST_COLORS, PALETTE_SPACES, type PaletteOptions, type Swatch } from '../analysis/palette';
import { hexToRgb, readableTextColor } from '../color';
import { createError } from '../core/errors';
import { createImage, type Image } from '../core/image';
import { writeImageSparing } from '../io/write';
import { readPicture } from './picture';
import { printJson } from './print';
import { addExamples, integerFlag, type Session } from './session';

const STRIP = { width: 800, height: 100, leastBand: 4 };
const BAR_WIDTH = 40;

export type PaletteFlags = Required<Pick<PaletteOptions, 'colors' | 'space'>>;

interface Flags extends PaletteFlags {
  css?: boolean;
  prefix: string;
  json?: boolean;
  output?: string;
  force?: boolean;
}

export function percent(share: number): string {
  return share > 0 && share < 0.0005 ? '<0.1%' : `${(100 * share).toFixed(1)}%`;
}

/** Bands as wide as the shares, though never too thin to see. */
export function drawStrip(swatches: readonly Swatch[]): Image {
  const width = Math.max(STRIP.width, 2 * STRIP.leastBand * swatches.length);
  const strip = createImage({ width, height: STRIP.height, channels: 3, depth: 'uint8' });
  let [x, end] = [0, 0];
  for (const { hex, share } of swatches) {
    end += STRIP.leastBand + share * (width - STRIP.leastBand * swatches.length);
    for (const rgb = hexToRgb(hex); x < Math.round(end); x++) strip.data.set(rgb, 3 * x);
  }
  for (let y = 1; y < strip.height; y++) strip.data.copyWithin(3 * width * y, 0, 3 * width);
  return strip;
}

function cssVariables(swatches: readonly Swatch[], prefix: string): string {
  const lines = swatches.map(
    ({ hex }, i) => `  --${prefix}-${i + 1}: ${hex};\n  --${prefix}-${i + 1}-text: ${readableTextColor(hex)};\n`,
  );
  return `:root {\n${lines.join('')}}\n`;
}

/** Terminals without 24-bit colour get the nearest of their 6×6×6 cube. */
function paint(text: string, hex: string, colorBits: number): string {
  const rgb = hexToRgb(hex);
  const cube = rgb.reduce(
    (index, value) => 6 * index + (value < 48 ? 0 : Math.max(1, Math.round((value - 55) / 40))),
    0,
  );
  return `\x1b[38;${colorBits >= 24 ? `2;${rgb.join(';')}` : `5;${16 + cube}`}m${text}\x1b[39m`;
}

/** A line for each swatch, with a bar in its colour if the terminal has enough colours. */
export function swatchLines(
  swatches: readonly Swatch[],
  colorBits: number = process.stdout.isTTY ? process.stdout.getColorDepth() : 1,
): string {
  const bar = ({ hex, share }: Swatch): string => paint('█'.repeat(2 + Math.round(share * BAR_WIDTH)), hex, colorBits);
  return swatches
    .map((swatch) => `${swatch.hex} ${percent(swatch.share).padStart(6)}${colorBits >= 8 ? `  ${bar(swatch)}` : ''}\n`)
    .join('');
}

async function palette(path: string, flags: Flags, session: Session): Promise<void> {
  const { picture } = await readPicture(path, session);
  const swatches = await extractPalette(picture, {
    colors: flags.colors,
    space: flags.space,
    ...session,
  });
  if (flags.output !== undefined) {
    if (swatches.length === 0)
      throw createError('ERR_NO_PIXELS', `${path} is fully transparent, so there is no strip to draw`);
    await writeImageSparing([path], flags.output, drawStrip(swatches), { force: flags.force, ...session });
  }
  if (swatches.length === 0) session.onWarning(`${path} is fully transparent`);
  if (flags.json) printJson(swatches);
  else process.stdout.write(flags.css ? cssVariables(swatches, flags.prefix) : swatchLines(swatches));
}

function cssName(text: string): string {
  if (!/^[\w-]+$/.test(text)) throw new InvalidArgumentError('It must be letters, digits, hyphens and underscores.');
  return text;
}

export function addPaletteFlags(command: Command): Command {
  return command
    .option('-n, --colors <count>', 'the most colours in the palette', integerFlag({ min: 1, max: MOST_COLORS }), 8)
    .addOption(
      new Option('--space <name>', "where the palette's error is measured").choices(PALETTE_SPACES).default('srgb'),
    );
}

export function addPalette(program: Command, session: Session): void {
  const command = program.command('palette').description("List an image's main colours").argument('<image>');
  addPaletteFlags(command)
    .addOption(new Option('--css', 'print CSS variables, with a readable text colour for each').conflicts('json'))
    .addOption(
      new Option('--prefix <name>', 'of the CSS variables')
        .argParser(cssName)
        .default('color')
        .implies({ css: true })
        .conflicts('json'),
    )
    .option('--json', 'print the swatches as JSON')
    .option('-o, --output <file>', 'also draw them as a strip')
    .option('--force', 'replace an existing file')
    .action((path: string, flags: Flags) => palette(path, flags, session));
  addExamples(command, [
    'tristim palette photo.jpg',
    'tristim palette cover.png -n 5 --css > theme.css',
    'tristim palette photo.jpg --space oklab -o strip.png',
  ]);
}
