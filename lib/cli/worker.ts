import { once } from 'node:events';

import type { Command } from 'commander';

import { isTristimError } from '../core';
import type { BatchFile } from '../queue';
import { printError, printLine } from './print';
import { addExamples, integerFlag, type Session, UsageError } from './session';

interface WorkerFlags {
  queue: string;
  queueName?: string;
  concurrency?: number;
  stallTimeout?: number;
  json?: boolean;
}

async function work(flags: WorkerFlags, session: Session): Promise<void> {
  const { startWorker } = await import('../queue/index.js');
  const onFile = (file: BatchFile): void => {
    if (flags.json) printLine(JSON.stringify(file));
    else if (file.error) printError(file.error);
    else printLine(file.output);
  };
  const { queue: redis, queueName: name, concurrency, stallTimeout } = flags;
  const worker = await startWorker({ ...session, redis, name, concurrency, stallTimeout, onFile }).catch(
    (error: unknown) => {
      if (!isTristimError(error) || error.code !== 'ERR_INVALID_VALUE') throw error;
      throw new UsageError(error.message.replace(/^redis/, '--queue').replace(/^name/, '--queue-name'));
    },
  );
  if (process.stderr.isTTY) process.stderr.write('Waiting for jobs. Ctrl-C finishes the files in hand, then stops.\n');
  await once(session.signal, 'abort');
  await worker.close();
}

export function addWorker(program: Command, session: Session): void {
  const command = program
    .command('worker')
    .description('Grade the files that `tristim grade --queue` submits, until interrupted')
    .requiredOption('--queue <url>', 'the Redis server, as redis://host:port')
    .option('--queue-name <name>', 'keeps separate farms on one server apart (default: tristim)')
    .option(
      '--concurrency <files>',
      'files at once (default: the thread count, up to 4)',
      integerFlag({ min: 1, max: 1024 }),
    )
    .option(
      '--stall-timeout <ms>',
      "silence after which a worker's files go to others (default: 30000)",
      integerFlag({ min: 200, max: 2 ** 31 - 1 }),
    )
    .option('--json', 'print a line of JSON for each file')
    .action((flags: WorkerFlags) => work(flags, session));
  addExamples(command, ['tristim worker --queue redis://farm:6379']);
}
