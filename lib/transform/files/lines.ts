import { createPacer } from '../../core/task';

export interface LineVisitor {
  /** A sticky pattern for a run of lines that need no attention, each with its line end. */
  clean: RegExp;
  onClean?: (count: number, line: number) => void;
  /** Returns the repaired line. */
  mend: (text: string, line: number) => string;
}

/**
 * Repairs a LUT's text line by line, yielding to the event loop since it may be many megabytes. Returns the same string
 * if no line changed.
 */
export async function mendLines(
  text: string,
  { clean, onClean, mend }: LineVisitor,
  signal: AbortSignal | undefined,
): Promise<string> {
  const pace = createPacer(signal);
  const pieces: string[] = [];
  let copied = 0;
  for (let at = 0, line = 1; at < text.length;) {
    clean.lastIndex = at;
    if (clean.test(text)) {
      let count = 0;
      for (const end = clean.lastIndex; at < end; at = text.indexOf('\n', at) + 1) count++;
      onClean?.(count, line);
      line += count;
    } else {
      const found = text.indexOf('\n', at);
      const end = found === -1 ? text.length : found;
      const before = text.slice(at, end);
      const after = mend(before, line++);
      if (after !== before) {
        pieces.push(text.slice(copied, at), after);
        copied = end;
      }
      at = end + 1;
    }
    const turn = pace();
    if (turn) await turn;
  }
  return pieces.length === 0 ? text : pieces.join('') + text.slice(copied);
}
