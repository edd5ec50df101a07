import { usageError } from '../core/errors';

const ON_BY_DEFAULT = ['adaptive', 'letterbox'];

/** The first of these options that asks for something. A switch that is left as it is by default does not. */
export function firstGiven<Options extends object>(
  options: Options,
  names: readonly (keyof Options & string)[],
): string | undefined {
  return names.find((name) => options[name] !== undefined && options[name] !== ON_BY_DEFAULT.includes(name));
}

/** Refuses any of these options. They would change nothing, and the caller should know. */
export function refuseOptions<Options extends object>(
  options: Options,
  names: readonly (keyof Options & string)[],
  reason: string,
): void {
  const given = firstGiven(options, names);
  if (given !== undefined) throw usageError(`${given} ${reason}`);
}
