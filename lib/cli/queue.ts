import type { Command } from 'commander';

import { isTristimError } from '../core';
import type { QueueOptions } from '../queue';
import { printJson, printLine, printTable } from './print';
import { addExamples, type Session, UsageError } from './session';
import { countOf } from './words';

export interface QueueFlags {
  queue: string;
  queueName?: string;
  json?: boolean;
}

export function addQueueFlags(command: Command): Command {
  return command
    .requiredOption('--queue <url>', 'the Redis server, as redis://host:port')
    .option(
      '--queue-name <name>',
      "the queue's name, so that several groups of workers can share one server (default: tristim)",
    );
}

/** Calls the library, mapping `--queue` and `--queue-name` to its options `redis` and `name`. */
export async function withQueueFlags<Result>(
  flags: QueueFlags,
  session: Session,
  call: (options: QueueOptions & Session) => Promise<Result>,
): Promise<Result> {
  try {
    return await call({ ...session, redis: flags.queue, name: flags.queueName });
  } catch (error) {
    if (!isTristimError(error) || error.code !== 'ERR_INVALID_VALUE') throw error;
    throw new UsageError(error.message.replace(/^redis/, '--queue').replace(/^name/, '--queue-name'));
  }
}

async function showStatus(flags: QueueFlags, session: Session): Promise<void> {
  const status = await withQueueFlags(flags, session, (await import('../queue/index.js')).queueStatus);
  if (flags.json) {
    printJson(status);
    return;
  }
  const { failures, ...counts } = status;
  printTable(Object.entries<number | undefined>(counts).map(([name, count]) => [name, String(count ?? 'not known')]));
  for (const { input, error } of failures)
    printLine(`failed: ${error.message.includes(input) ? '' : `${input}: `}${error.message}`);
}

async function cancel(flags: QueueFlags, session: Session): Promise<void> {
  const result = await withQueueFlags(flags, session, (await import('../queue/index.js')).cancelQueue);
  if (flags.json) printJson(result);
  else printLine(`Cancelled ${countOf(result.cancelled, 'job')}`);
}

export function addQueue(program: Command, session: Session): void {
  const parent = program.command('queue').description('Show or cancel the jobs of `tristim grade --queue`');
  const add = (name: string, description: string, action: typeof cancel): void => {
    const command = addQueueFlags(parent.command(name).description(description))
      .option('--json', 'print the result as JSON')
      .action((flags: QueueFlags) => action(flags, session));
    addExamples(command, [`tristim queue ${name} --queue redis://farm:6379`]);
  };
  add('status', "Count a queue's workers and jobs, and list its latest failures", showStatus);
  add('cancel', 'Cancel every unfinished job, including those that are running', cancel);
  addExamples(parent, ['tristim queue status --queue redis://farm:6379']);
}
