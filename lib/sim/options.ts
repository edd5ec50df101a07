import { checkInteger, unknownName } from '../core/check';
import { beginTask, type TaskOptions, type WarningOptions } from '../core/task';

export interface SeedOptions {
  /** A whole number from 0 to 2⁵³ − 1; by default 2147483647. It gives the same bytes at any thread count. */
  seed?: number;
}

export function checkSeed(seed: unknown = 2147483647, name: string = 'seed'): number {
  return checkInteger(name, seed, { min: 0 });
}

export function checkKeys(kind: string, record: object, known: readonly string[]): void {
  for (const [key, value] of Object.entries(record)) {
    if (value !== undefined && !known.includes(key)) throw unknownName(kind, key, known);
  }
}

/** As `beginTask`, and refuses unknown options: a misspelt parameter would silently give another sensor. */
export function beginSimTask<Options extends TaskOptions>(
  options: Options,
  known: readonly (keyof Options & string)[],
): void {
  beginTask(options);
  checkKeys('option', options, [...known, 'signal', 'onProgress', 'onWarning']);
}

/** What the steps of a task inherit from it. */
export function inherited({
  signal,
  onWarning,
}: TaskOptions & WarningOptions): Pick<TaskOptions, 'signal'> & WarningOptions {
  return { signal, onWarning };
}
