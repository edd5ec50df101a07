import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';

import { Command, CommanderError } from 'commander';

import { isTristimError } from '../core';
import { addAnalyze } from './analyze';
import { addBake } from './bake';
import { addBarcode } from './barcode';
import { addChart } from './chart';
import { addColorize } from './colorize';
import { addCompare } from './compare';
import { addConfig } from './config';
import { addDataset } from './dataset';
import { addDoctor } from './doctor';
import { addEmulate } from './emulate';
import { addGrade } from './grade';
import { addGroup } from './group';
import { addInfo } from './info';
import { addPalette } from './palette';
import { printError, printWarning } from './print';
import { addQueue } from './queue';
import { addRender } from './render';
import { addSegment } from './segment';
import { addExamples, type Session, UsageError } from './session';
import { asWrongUsage } from './usage';
import { addVideo } from './video';
import { addView } from './view';
import { addWorker } from './worker';

const COMMANDS = [
  addGrade,
  addView,
  addInfo,
  addBake,
  addConfig,
  addPalette,
  addAnalyze,
  addSegment,
  addChart,
  addGroup,
  addBarcode,
  addCompare,
  addVideo,
  addDataset,
  addEmulate,
  addColorize,
  addRender,
  addWorker,
  addQueue,
  addDoctor,
];

/** Both lib/cli and the built code are two folders below the package. */
function packageVersion(): string {
  return (JSON.parse(readFileSync(join(__dirname, '..', '..', 'package.json'), 'utf8')) as { version: string }).version;
}

export function createProgram(session: Session): Command {
  const program = new Command('tristim')
    .description('Measure, match and manage colour.')
    .version(packageVersion())
    .showHelpAfterError('Add --help to see the options.')
    .exitOverride();
  for (const add of COMMANDS) add(program, session);
  return addExamples(program, ['tristim grade shot.jpg --match reference.png -o graded.png', 'tristim grade --help']);
}

/**
 * Runs the command line. The exit status is 0 for success, 1 for a failure, 2 for wrong usage, or 128 plus the signal's
 * number.
 */
export async function runProgram(args: string[], signal: AbortSignal): Promise<number> {
  const session: Session = { signal, onWarning: printWarning, failed: false };
  let running: Command | undefined;
  try {
    const program = createProgram(session).hook('preAction', (_program, command) => void (running = command));
    await program.parseAsync(args, { from: 'user' });
    return session.failed ? 1 : 0;
  } catch (error) {
    if (signal.aborted)
      return (
        128 +
        ((constants.signals as Partial<Record<string, number>>)[String(signal.reason)] ?? constants.signals.SIGINT)
      );
    // Commander has printed its own message.
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (!(error instanceof UsageError) && !isTristimError(error)) throw error;
    const wrongUsage = asWrongUsage(error, running);
    printError(wrongUsage ?? error);
    return wrongUsage ? 2 : 1;
  }
}
