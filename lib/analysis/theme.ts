import { readableTextColor } from '../color';
import { depthOf, type ImageInput } from '../core/image';
import { runJob } from '../core/job';
import { hexOf, type Swatch } from './palette';
import { beginStatistic, colorOf, type StatisticOptions } from './selection';

/** One colour of a theme. Its `share` is the fraction of the pixels that look like it, so two shares may overlap. */
export interface ThemeSwatch extends Swatch {
  /**
   * A readable text colour for this background: `'#000000'` or `'#ffffff'`. It always meets WCAG AA's contrast of
   * 4.5:1.
   */
  text: string;
}

/**
 * A picture's colours, by their roles in a design. Each occurs in the picture. A role is null if no colour suits it.
 */
export interface Theme {
  /** The colour of the picture's subject, ignoring a plain backdrop. It is null only if no pixel is visible. */
  main: ThemeSwatch | null;
  /** A vivid colour with a different hue from `main`. It may cover very little of the picture. */
  accent: ThemeSwatch | null;
  vibrant: ThemeSwatch | null;
  darkVibrant: ThemeSwatch | null;
  lightVibrant: ThemeSwatch | null;
  muted: ThemeSwatch | null;
  darkMuted: ThemeSwatch | null;
  lightMuted: ThemeSwatch | null;
}

/** Returns the theme of an sRGB image. */
export async function themeOf(image: ImageInput, options: StatisticOptions): Promise<Theme> {
  const selection = beginStatistic(image, options);
  const found = await runJob('extractTheme', selection, options);
  const swatchFor = (role: keyof Theme): ThemeSwatch | null => {
    if (!found[role]) return null;
    const { color, share } = found[role];
    const hex = hexOf(color, depthOf(selection.image));
    return { color: colorOf(selection.image, color), hex, share, text: readableTextColor(hex) };
  };
  return {
    main: swatchFor('main'),
    accent: swatchFor('accent'),
    vibrant: swatchFor('vibrant'),
    darkVibrant: swatchFor('darkVibrant'),
    lightVibrant: swatchFor('lightVibrant'),
    muted: swatchFor('muted'),
    darkMuted: swatchFor('darkMuted'),
    lightMuted: swatchFor('lightMuted'),
  };
}

/** Lists the roles that have a swatch, in order, with names such as `dark-vibrant`. */
export function filledRoles(theme: Theme): [string, ThemeSwatch][] {
  return (Object.entries(theme) as [string, ThemeSwatch | null][]).flatMap(([role, swatch]) =>
    swatch ? [[role.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`), swatch]] : [],
  );
}
