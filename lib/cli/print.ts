import { isTristimError } from '../core';

/** Replaces control characters, so that a file's name or content cannot send escape codes to the terminal. */
function withoutControlCodes(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f]/g, '\ufffd');
}

/** Prints a line on stderr. It first clears any progress bars, which then redraw themselves. */
function printToStderr(text: string): void {
  process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[J' : ''}${withoutControlCodes(text)}\n`);
}

export function printLine(text: string = ''): void {
  process.stdout.write(`${process.stdout.isTTY ? '\r\x1b[K' : ''}${withoutControlCodes(text)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, undefined, 2)}\n`);
}

/** Prints rows with their columns aligned. */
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

/** Prints each distinct warning once, however many files of a batch cause it. */
export function printWarning(message: string): void {
  if (!warned.has(message)) printToStderr(`warning: ${message}`);
  warned.add(message);
}

export function messageOf(error: unknown): string {
  return String((error as { message?: unknown } | null | undefined)?.message ?? error);
}

export function printError(error: unknown): void {
  printToStderr(`error: ${messageOf(error)}${isTristimError(error) ? ` [${error.code}]` : ''}`);
}
