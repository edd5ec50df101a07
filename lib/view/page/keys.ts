import { byId, element, textElement } from './dom';

/** A line of the help. Each key is named as `KeyboardEvent.key` names it, with letters in upper case. */
export type Shortcut = [description: string, actions: Record<string, () => unknown>];

const KEY_LABELS: Readonly<Record<string, string>> = {
  ArrowLeft: '←',
  ArrowRight: '→',
  ArrowUp: '↑',
  ArrowDown: '↓',
  ' ': 'Space',
};
/** These keys do what their neighbours do, on other layouts and in other viewers. */
const SYNONYMS: Readonly<Record<string, string>> = { '=': '+', _: '-', PageUp: 'ArrowUp', PageDown: 'ArrowDown' };

function nameOf({ key, shiftKey }: KeyboardEvent): string {
  if (shiftKey && key.startsWith('Arrow')) return `Shift ${key}`;
  return SYNONYMS[key] ?? (key.length === 1 ? key.toUpperCase() : key);
}

/** Returns true if the focused control has its own use for the key. */
function isTaken({ target, key }: KeyboardEvent): boolean {
  if (target instanceof HTMLSelectElement) return true;
  if (target instanceof HTMLInputElement) return /^(?:Arrow|Page|Home|End)/.test(key);
  return target instanceof HTMLButtonElement && key === ' ';
}

export function watchKeys(shortcuts: Shortcut[]): void {
  const help = element('keys', HTMLDialogElement);
  const all: Shortcut[] = [...shortcuts, ['This list', { '?': () => help.showModal() }]];
  const actions = new Map(all.flatMap(([, each]) => Object.entries(each)));
  for (const [description, each] of all) {
    const keys = document.createElement('dt');
    const labels = Object.keys(each).map((name) => name.replace(/Arrow\w+|^ $/, (key) => KEY_LABELS[key]!));
    keys.append(...labels.map((label) => textElement('kbd', label)));
    help.querySelector('dl')!.append(keys, textElement('dd', description));
  }
  byId('show-keys').addEventListener('click', () => help.showModal());

  let usesPointer = false;
  document.addEventListener('pointerdown', () => (usesPointer = true));
  // A control that was clicked gives the focus back, so that the shortcuts keep working.
  const giveFocusBack = (): void => {
    if (usesPointer && !help.open) byId('stage').focus({ preventScroll: true });
  };
  document.addEventListener('change', giveFocusBack);
  for (const button of document.querySelectorAll('button')) button.addEventListener('click', giveFocusBack);

  document.addEventListener('keydown', (event) => {
    usesPointer = false;
    // Many layouts type brackets and the backslash with AltGr or Option, which report as Ctrl and Alt.
    const isSymbol = event.altKey && /^[[\]\\]$/.test(event.key);
    const isBrowsers = (event.ctrlKey || event.metaKey || event.altKey) && !isSymbol;
    if (help.open || event.defaultPrevented || isBrowsers) return;
    if (event.key === 'Escape') byId('stage').focus();
    const action = isTaken(event) ? undefined : actions.get(nameOf(event));
    if (!action) return;
    event.preventDefault();
    action();
  });
}
