import { checkInteger, unknownName } from '../core/check';
import { beginTask, type TaskOptions, type WarningOptions } from '../core/task';

export interface SeedOptions {
  /**
   * The random seed, a whole number from 0 to 2⁵³ − 1. The default is 2147483647. A seed gives the same bytes with any
   * thread count.
   */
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

/**
 * Works like `beginTask`, but also refuses unknown options, since a misspelt one would silently emulate a different
 * sensor.
 */
export function beginSimTask<Options extends TaskOptions>(
  options: Options,
  known: readonly (keyof Options & string)[],
): void {
  beginTask(options);
  checkKeys('option', options, [...known, 'signal', 'onProgress', 'onWarning']);
}

/** Returns the options that the steps of a task inherit from it. */
export function inheritedOptions({
  signal,
  onWarning,
}: TaskOptions & WarningOptions): Pick<TaskOptions, 'signal'> & WarningOptions {
  return { signal, onWarning };
}
