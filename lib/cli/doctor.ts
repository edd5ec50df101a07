import type { Command } from 'commander';

import { checkInstallation } from '../tools';
import { printJson, printTable } from './print';
import { addExamples, type Session } from './session';

async function doctor(flags: { json?: boolean }, session: Session): Promise<void> {
  const results = await checkInstallation(session);
  session.failed = results.some(({ status }) => status === 'failed');
  if (flags.json) printJson(results);
  else printTable(results.map(({ name, status, detail }) => [status, name, detail]));
}

export function addDoctor(program: Command, session: Session): void {
  const command = program
    .command('doctor')
    .description('Check the installation, and print what a bug report needs')
    .option('--json', 'print the result as JSON')
    .action((flags: { json?: boolean }) => doctor(flags, session));
  addExamples(command, ['tristim doctor']);
}
