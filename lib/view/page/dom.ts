// All text reaches the page through `textContent` or `value`, so a file's name can never become markup.

export function element<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${id}`);
  return found;
}

export function byId(id: string): HTMLElement {
  return element(id, HTMLElement);
}

export function textElement(tag: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text });
}

export function onClick(id: string, listener: () => unknown): void {
  byId(id).addEventListener('click', () => void listener());
}

/** Marks the one button of a group that has this value. */
export function markChosen(groupId: string, value: string): void {
  for (const button of byId(groupId).querySelectorAll('button')) button.ariaPressed = String(button.value === value);
}

export function onChoice(groupId: string, listener: (value: string) => void): void {
  for (const button of byId(groupId).querySelectorAll('button'))
    button.addEventListener('click', () => listener(button.value));
}

export function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function showError(error: unknown): void {
  Object.assign(byId('error'), {
    hidden: error === undefined,
    textContent: error === undefined ? '' : messageOf(error),
  });
}

let toastTimer: number | undefined;

/** A longer message stays for longer. */
export function toast(message: string): void {
  byId('toast').textContent = message;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (byId('toast').textContent = ''), 2000 + 50 * message.length);
}

/** Returns a function that asks for `work` to run before the next repaint. It runs once, however often it is asked for. */
export function oncePerRepaint(work: () => void): () => void {
  let isAsked = false;
  return () => {
    if (isAsked) return;
    isAsked = true;
    requestAnimationFrame(() => {
      isAsked = false;
      work();
    });
  };
}
