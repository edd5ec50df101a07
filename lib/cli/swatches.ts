// The palette flags that several commands share, and the printing of swatches.
import { type Command, Option } from 'commander';

import type { PaletteOptions, Swatch, Theme, ThemeSwatch } from '../analysis';
import { hexToRgb } from '../color';
import { choicesOf, integerFlag } from './session';
import { percent } from './words';

const BAR_WIDTH = 40;

export function addPaletteFlags(command: Command): Command {
  return command
    .option('-n, --colors <count>', 'the most colours to extract', integerFlag({ min: 1, max: 1024 }), 8)
    .addOption(
      new Option('--space <name>', 'the colour space in which colours are compared')
        .choices(choicesOf<PaletteOptions['space']>({ srgb: true, oklab: true }))
        .default('srgb'),
    );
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

function terminalColorBits(): number {
  return process.stdout.isTTY ? process.stdout.getColorDepth() : 1;
}

/** Formats a line for each swatch, with a bar in its colour if the terminal has enough colours. */
export function swatchLines(swatches: readonly Swatch[], colorBits: number = terminalColorBits()): string {
  const bar = ({ hex, share }: Swatch): string => paint('█'.repeat(2 + Math.round(share * BAR_WIDTH)), hex, colorBits);
  return swatches
    .map((swatch) => `${swatch.hex} ${percent(swatch.share).padStart(6)}${colorBits >= 8 ? `  ${bar(swatch)}` : ''}\n`)
    .join('');
}

/** Formats a line for each role that has a swatch. */
export function themeLines(theme: Theme): string {
  const roles = Object.entries(theme) as [string, ThemeSwatch | null][];
  const width = Math.max(...roles.map(([role]) => role.length));
  return roles.map(([role, swatch]) => (swatch ? `${role.padEnd(width)}  ${swatchLines([swatch])}` : '')).join('');
}
