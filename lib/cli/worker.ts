import { once } from 'node:events';

import type { Command } from 'commander';

import type { BatchFile } from '../queue';
import { printError, printLine } from './print';
import { addQueueFlags, type QueueFlags, withQueueFlags } from './queue';
import { addExamples, integerFlag, repeatedFlag, type Session } from './session';

interface WorkerFlags extends QueueFlags {
  allowFiles?: string[];
  concurrency?: number;
  stallTimeout?: number;
}

async function work(flags: WorkerFlags, session: Session): Promise<void> {
  const { startWorker } = await import('../queue/index.js');
  const onFile = (file: BatchFile): void => {
    if (flags.json) printLine(JSON.stringify(file));
    else if (file.error) printError(file.error);
    else printLine(file.output);
  };
  const { allowFiles, concurrency, stallTimeout } = flags;
  const worker = await withQueueFlags(flags, session, (options) =>
    startWorker({ ...options, allowFiles, concurrency, stallTimeout, onFile }),
  );
  if (process.stderr.isTTY) process.stderr.write('Waiting for jobs. Ctrl-C finishes the current files, then stops.\n');
  await once(session.signal, 'abort');
  await worker.close();
}

export function addWorker(program: Command, session: Session): void {
  const command = addQueueFlags(program.command('worker'))
    .description('Grade the files that `tristim grade --queue` submits, until interrupted')
    .option('--allow-files <folder>', 'let jobs read and write only in this folder; may be repeated', repeatedFlag)
    .option(
      '--concurrency <files>',
      'the number of files to process at once (default: the thread count, up to 4)',
      integerFlag({ min: 1, max: 1024 }),
    )
    .option(
      '--stall-timeout <ms>',
      'how long a worker may be unresponsive before its files go to other workers (default: 30000)',
      integerFlag({ min: 200, max: 2 ** 31 - 1 }),
    )
    .option('--json', 'print a line of JSON for each file')
    .action((flags: WorkerFlags) => work(flags, session));
  addExamples(command, ['tristim worker --queue redis://farm:6379 --allow-files /shared']);
}
