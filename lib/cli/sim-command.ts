// Code shared by the commands of tristim/sim. Their flags have the names of the library's options.
import type { Command } from 'commander';

import { isTristimError, type TaskOptions, type WarningOptions } from '../core';
import type * as Library from '../sim';
import { printJson, printLine } from './print';
import { type AddBar, withProgress } from './progress';
import { type Session, UsageError } from './session';
import { countOf } from './words';

export type Sim = typeof Library;
export type SimFlags<Options = unknown> = Options & { force?: boolean; json?: boolean };

/** Loads tristim/sim on demand, so that other commands start without it. */
export function loadSim(): Promise<Sim> {
  return import('../sim/index.js');
}

/** Neither flag has a default, so without them the library warns of frames that are out of order. */
export function addOrderFlags(command: Command): Command {
  return command
    .option('--sort-by-path', 'take frames in the order of their paths')
    .option('--no-sort-by-path', "take frames in the metadata's order, without a warning");
}

export function addInputFlags(command: Command, defaultPattern?: string): Command {
  const fallback = defaultPattern === undefined ? '' : ` (default: ${defaultPattern})`;
  return addOrderFlags(command)
    .option(
      '--pattern <glob>',
      `read the folder's files that match, in natural order, and ignore its metadata${fallback}`,
    )
    .option('--key <name>', 'which paths of a merged dataset to read, such as depth_file_path');
}

export function addOutputFlags(command: Command): Command {
  return command.option('--force', 'replace existing files').option('--json', 'print the result as JSON');
}

/** Parses a comma-separated flag, which may also be given several times. */
export function listFlag(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((item) => item.trim())];
}

export function describeDataset({ path, frames }: Library.WrittenDataset): string {
  return `${path}: ${countOf(frames, 'frame')}`;
}

const ARGUMENT_CODES = ['ERR_INVALID_TYPE', 'ERR_INVALID_VALUE', 'ERR_OUT_OF_RANGE', 'ERR_UNKNOWN_NAME'];

/** Turns the library's refusal of a flag's value into a usage error that names the flag as it was typed. */
export function asUsageError(error: unknown, flags: object): unknown {
  if (!isTristimError(error) || !(error.isUsage || ARGUMENT_CODES.includes(error.code))) return error;
  const asFlag = (name: string): string =>
    name === 'output' || name in flags ? `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}` : name;
  return new UsageError(error.message.replace(/^\w+(?=[ [])/, asFlag));
}

/** Calls the library under a progress bar, and prints its result. */
export async function runSim<Flags extends SimFlags, Result>(
  label: string,
  { json, ...flags }: Flags,
  { signal, onWarning }: Session,
  call: (sim: Sim, options: Omit<Flags, 'json'> & TaskOptions & WarningOptions, addBar: AddBar) => Promise<Result>,
  describe: (result: Result) => string,
): Promise<void> {
  const sim = await loadSim();
  const result = await withProgress(label, (onProgress, addBar) =>
    call(sim, { ...flags, signal, onWarning, onProgress }, addBar),
  ).catch((error: unknown) => {
    throw asUsageError(error, flags);
  });
  if (json) printJson(result);
  else printLine(describe(result));
}
