import { readableTextColor } from '../color';
import { badArgument, checkRecord, checkString, isRecord } from '../core/check';
import type { Swatch } from './palette';
import { filledRoles, type Theme } from './theme';

export interface PaletteCssOptions {
  /** The prefix of each variable's name, made of letters, digits, hyphens and underscores. The default is `'color'`. */
  prefix?: string;
}

function namedSwatches(palette: unknown): [string, unknown][] {
  if (Array.isArray(palette)) return palette.map((swatch, i) => [String(i + 1), swatch]);
  if (isRecord(palette) && 'main' in palette) return filledRoles(palette as unknown as Theme);
  throw badArgument('ERR_INVALID_TYPE', 'palette', 'a list of swatches or a theme', palette);
}

/** A palette may come from stored JSON, so only names and colours are allowed into the style sheet. */
function checkText(name: string, value: unknown, pattern: RegExp, wanted: string): string {
  const text = checkString(name, value);
  if (!pattern.test(text)) throw badArgument('ERR_INVALID_VALUE', name, wanted, value);
  return text;
}

function checkName(name: string, value: unknown): string {
  return checkText(name, value, /^[\w-]+$/, 'letters, digits, hyphens and underscores');
}

/**
 * Formats a palette or a theme as CSS custom properties on `:root`, such as `--color-1` or `--color-dark-vibrant`. Each
 * has a matching `-text` property, with a text colour that is readable on it. A theme's null roles are left out.
 *
 * @example
 * const css = paletteToCss(await extractPalette(photo, { colors: 5 }), { prefix: 'cover' });
 */
export function paletteToCss(palette: readonly Swatch[] | Theme, options: PaletteCssOptions = {}): string {
  const prefix = checkName('prefix', checkRecord('options', options).prefix ?? 'color');
  const lines = namedSwatches(palette).map(([name, swatch]) => {
    const variable = `--${prefix}-${checkName("a theme's role", name)}`;
    const hex = checkText(
      `swatch ${name}'s hex`,
      checkRecord(`swatch ${name}`, swatch).hex,
      /^#[\da-f]{6}$/i,
      '#rrggbb',
    );
    return `  ${variable}: ${hex};\n  ${variable}-text: ${readableTextColor(hex)};\n`;
  });
  return `:root {\n${lines.join('')}}\n`;
}
