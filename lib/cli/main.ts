#!/usr/bin/env node
import { runProgram } from './program';

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const interruption = new AbortController();
// The first signal lets the work remove its temporary files; a second one ends the process at once.
for (const name of ['SIGINT', 'SIGTERM'] as const) process.once(name, () => interruption.abort(name));

void runProgram(process.argv.slice(2), interruption.signal).then((status) => {
  process.exitCode = status;
});
