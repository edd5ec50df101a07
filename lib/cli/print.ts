import { isTristimError } from '../core';

/** A file's name, or text from inside one, must not be able to steer the terminal. */
function harmless(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f]/g, '\ufffd');
}

/** Clears any progress bars first; they draw themselves again. */
function printAside(text: string): void {
  process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[J' : ''}${harmless(text)}\n`);
}

export function printLine(text: string = ''): void {
  process.stdout.write(`${process.stdout.isTTY ? '\r\x1b[K' : ''}${harmless(text)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, undefined, 2)}\n`);
}

/** Rows with their columns lined up. */
export function printTable(rows: string[][], indent: string = ''): void {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const widths = rows[0]?.map((_, column) => widthOf(column)) ?? [];
  for (const row of rows)
    printLine(
      indent +
        row
          .map((cell, column) => cell.padEnd(widths[column] ?? 0))
          .join('  ')
          .trimEnd(),
    );
}

const warned = new Set<string>();

/** Once for each message, however many files of a batch bring it up. */
export function printWarning(message: string): void {
  if (!warned.has(message)) printAside(`warning: ${message}`);
  warned.add(message);
}

export function messageOf(error: unknown): string {
  return String((error as { message?: unknown } | null | undefined)?.message ?? error);
}

export function printError(error: unknown): void {
  printAside(`error: ${messageOf(error)}${isTristimError(error) ? ` [${error.code}]` : ''}`);
}
