import { usageError } from '../core/errors';

const ON_BY_DEFAULT = ['adaptive', 'letterbox'];

/** Returns the first of these options that is set. A switch that is set to its default does not count. */
export function firstGiven<Options extends object>(
  options: Options,
  names: readonly (keyof Options & string)[],
): string | undefined {
  return names.find((name) => options[name] !== undefined && options[name] !== ON_BY_DEFAULT.includes(name));
}

/** Throws if any of these options is set, since it would have no effect. */
export function refuseOptions<Options extends object>(
  options: Options,
  names: readonly (keyof Options & string)[],
  reason: string,
): void {
  const given = firstGiven(options, names);
  if (given !== undefined) throw usageError(`${given} ${reason}`);
}
