// Distinguishes wrong usage from other failures. The library checks the options, and each flag has its option's name.
import type { Command, Option } from 'commander';

import type { TristimError } from '../core';
import { UsageError } from './session';

const ARGUMENT_CODES = ['ERR_INVALID_TYPE', 'ERR_INVALID_VALUE', 'ERR_OUT_OF_RANGE', 'ERR_UNKNOWN_NAME'];

function typedFlagNamed(name: string, command: Command): Option | undefined {
  if (command.getOptionValueSource(name) !== 'cli') return undefined;
  const isNegated = command.getOptionValue(name) === false;
  return command.options.find((option) => option.attributeName() === name && option.negate === isNegated);
}

/**
 * Returns the error to print for wrong usage, or undefined for any other failure. Usage is wrong if the library says
 * so, or if it refuses a flag's value. In that case the option's name at the start of the message is replaced by the
 * flag.
 */
export function asWrongUsage(error: TristimError | UsageError, command: Command | undefined): Error | undefined {
  if (error instanceof UsageError) return error;
  const name = /^\w+(?=[ []|\.\w+ must )/.exec(error.message)?.[0];
  const flag = command && name !== undefined ? typedFlagNamed(name, command) : undefined;
  if (!flag || !ARGUMENT_CODES.includes(error.code)) return error.isUsage ? error : undefined;
  return Object.assign(new Error(error.message.replace(/^\w+/, `--${flag.name()}`)), { code: error.code });
}
