// The menus and sliders of the grade.
import type { Clip, Overview, Settings } from '../protocol';
import { byId, element } from './dom';

type MenuName = 'layer' | 'from' | 'look' | 'display' | 'view';
type SliderName = 'exposure' | 'strength' | 'lutStrength';

const MENUS: readonly MenuName[] = ['layer', 'from', 'look', 'display', 'view'];
const NEUTRAL: Readonly<Record<SliderName, number>> = { exposure: 0, strength: 1, lutStrength: 1 };
const SLIDERS = Object.keys(NEUTRAL) as SliderName[];

function reveal(id: string, isShown: boolean): void {
  byId(id).parentElement!.hidden = !isShown;
}

/** The first entry leaves the setting out. A value from the command line is listed even if it is an alias. */
function fillMenu(name: MenuName, unset: string, names: readonly string[], chosen: string | undefined): void {
  const menu = element(name, HTMLSelectElement);
  const values = chosen === undefined || names.includes(chosen) ? names : [...names, chosen];
  const labels = [unset, ...values.map((value) => value || 'None')];
  // Replacing the entries would close a menu that is open while frames play.
  if (labels.join('\n') !== Array.from(menu.options, (option) => option.textContent).join('\n'))
    menu.replaceChildren(...labels.map((label, i) => new Option(label, values[i - 1] ?? '')));
  menu.selectedIndex = chosen === undefined ? 0 : values.indexOf(chosen) + 1;
}

function describeSlider(name: SliderName, value: number): string {
  if (name !== 'exposure') return `${Math.round(100 * value)}%`;
  return `${value < 0 ? '−' : '+'}${Math.abs(value).toFixed(2)}`;
}

export function viewsOf({ displays }: Overview, display: string | undefined): string[] {
  const found =
    display === undefined ? displays[0] : displays.find(({ name }) => name.toLowerCase() === display.toLowerCase());
  return found?.views ?? [];
}

export function showControls(overview: Overview, clip: Clip, settings: Settings): void {
  const { colorSpaces, looks, displays, to } = overview;
  const displayNames = displays.map(({ name }) => name);
  const views = viewsOf(overview, settings.display);
  const isRendered = (settings.display ?? settings.view) !== undefined;
  const automatic = to === undefined ? 'Automatic' : `None (to ${to})`;
  const unset = (first: string | undefined): string => (isRendered ? `${first ?? 'None'} (default)` : automatic);
  fillMenu('layer', 'Main picture', clip.layers, settings.layer);
  fillMenu('from', 'Automatic', colorSpaces, settings.from);
  fillMenu('look', 'Default', looks, settings.look);
  fillMenu('display', unset(displayNames[0]), displayNames, settings.display);
  fillMenu('view', unset(views[0]), views, settings.view);
  reveal('layer', clip.layers.length > 0);
  reveal('strength', overview.hasMatch);
  reveal('lutStrength', overview.hasLut);

  for (const name of SLIDERS) {
    const value = settings[name] ?? NEUTRAL[name];
    const text = describeSlider(name, value);
    Object.assign(element(name, HTMLInputElement), { value: String(value), ariaValueText: text });
    byId(`${name}-value`).textContent = text;
  }
}

export function watchControls(onChange: (change: Settings) => void): void {
  for (const name of MENUS) {
    const menu = element(name, HTMLSelectElement);
    menu.addEventListener('change', () => onChange({ [name]: menu.selectedIndex === 0 ? undefined : menu.value }));
  }
  for (const name of SLIDERS) {
    const slider = element(name, HTMLInputElement);
    slider.addEventListener('input', () => onChange({ [name]: slider.valueAsNumber }));
    slider.addEventListener('dblclick', () => onChange({ [name]: NEUTRAL[name] }));
  }
}
